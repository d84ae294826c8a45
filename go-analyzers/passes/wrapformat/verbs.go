package wrapformat

import (
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// suits reports whether fmt may be able to print a value of type t with the verb letter.
func suits(letter rune, t types.Type) bool {
	switch {
	case letter == 'v' || letter == 'T':
		return true
	case types.IsInterface(t):
		// The value could be of any type, but one that is passed as an error is no number.
		return !code.IsError(t) || strings.ContainsRune("sqxXwp", letter)
	case letter == 'w':
		return code.ImplementsError(t)
	case letter == '*':
		basic, ok := t.Underlying().(*types.Basic)
		return ok && basic.Info()&types.IsInteger != 0
	case letter == 'p' && !code.HasMethod(t, "Format"):
		return isReference(t)
	}
	return prints(letter, t, true, map[types.Type]bool{})
}

func isReference(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature:
		return true
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	}
	return false
}

const (
	textVerbs    = "sqxX"
	integerVerbs = "bcdoOxXU"
	floatVerbs   = "beEfFgGxX"
	addressVerbs = "bdoxX"
)

// prints follows fmt into the parts of a value. top is true for the operand itself.
func prints(letter rune, t types.Type, top bool, seen map[types.Type]bool) bool {
	among := func(verbs string) bool { return strings.ContainsRune(verbs, letter) }
	if seen[t] || types.IsInterface(t) || code.HasMethod(t, "Format") || code.TypeName(t) == "reflect.Value" {
		return true
	}
	if among(textVerbs) && (code.HasMethod(t, "Error") || code.HasMethod(t, "String")) {
		return true
	}
	seen[t] = true
	switch t := t.Underlying().(type) {
	case *types.Basic:
		info := t.Info()
		return info&types.IsBoolean != 0 && letter == 't' ||
			info&types.IsInteger != 0 && among(integerVerbs) ||
			(t.Kind() == types.Rune || t.Kind() == types.Byte) && letter == 'q' ||
			info&(types.IsFloat|types.IsComplex) != 0 && among(floatVerbs) ||
			info&types.IsString != 0 && among(textVerbs) ||
			t.Kind() == types.UnsafePointer && among(addressVerbs)
	case *types.Map:
		return prints(letter, t.Key(), false, seen) && prints(letter, t.Elem(), false, seen)
	case *types.Struct:
		for field := range t.Fields() {
			if !prints(letter, field.Type(), false, seen) {
				return false
			}
		}
		return true
	case *types.Pointer:
		switch t.Elem().Underlying().(type) {
		case *types.Struct, *types.Slice, *types.Array, *types.Map:
			if top {
				return prints(letter, t.Elem(), false, seen)
			}
		}
	case *types.Slice, *types.Array:
		element := code.Elem(t)
		isBytes := types.Identical(element.Underlying(), types.Typ[types.Byte])
		return isBytes && among(textVerbs) || prints(letter, element, false, seen)
	}
	return among(addressVerbs)
}
