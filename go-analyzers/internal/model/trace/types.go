package trace

import (
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// hasMethod reports whether t, or a pointer to it, has a method whose name passes the test.
func hasMethod(t types.Type, test func(name string) bool, nesting int) bool {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		for method := range named.Origin().Methods() {
			if test(method.Name()) {
				return true
			}
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for method := range t.Methods() {
			if test(method.Name()) {
				return true
			}
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Embedded() && nesting > 0 && hasMethod(field.Type(), test, nesting-1) {
				return true
			}
		}
	}
	return false
}

// CanEnd reports whether a value of type t is a function, or has a method that by convention releases or completes it.
func CanEnd(t types.Type) bool {
	const ends = known.Ends | known.Flush | known.Sync
	isEnd := func(name string) bool { return known.Methods[name].Has(ends) }
	return t != nil && (code.Is[*types.Signature](t) || hasMethod(t, isEnd, maxDepth))
}

// IsPlain reports whether t is an interface, such as io.Reader, that gives no way to release the value in it.
func IsPlain(t types.Type) bool {
	if t == nil {
		return false
	}
	methods, ok := t.Underlying().(*types.Interface)
	return ok && !methods.Empty() && !CanEnd(t)
}

// IsLive reports whether a value of type t may go on working on what it was made from.
func IsLive(t types.Type) bool {
	if t == nil || code.Is[*types.Basic](t) {
		return false
	}
	if code.Is[*types.Signature](t) || code.Is[*types.Chan](t) {
		return true
	}
	if !hasMethod(t, func(name string) bool { return known.Streaming[name] }, maxDepth) {
		return code.Is[*types.Pointer](t) && known.Carriers[code.TypeName(t)]
	}
	name := code.TypeName(t)
	return !strings.HasPrefix(name, "bytes.") && !strings.HasPrefix(name, "strings.") && !code.ImplementsError(t)
}

// Follows reports whether a value of type t can be a resource, or hold one.
func Follows(t types.Type) bool {
	if t == nil || code.Is[*types.Basic](t) || code.IsError(t) {
		return false
	}
	if code.Is[*types.Chan](t) {
		return true
	}
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok && (code.Is[*types.Pointer](pointer.Elem()) || types.IsInterface(pointer.Elem())) {
		return CanEnd(pointer.Elem())
	}
	if list, ok := t.Underlying().(interface{ Elem() types.Type }); ok && !code.Is[*types.Pointer](t) {
		_, isNested := list.Elem().Underlying().(interface{ Elem() types.Type })
		return (!isNested || code.Is[*types.Pointer](list.Elem())) && Follows(list.Elem())
	}
	return types.IsInterface(t) || CanEnd(t) || IsLive(t) || hasPart(t, 2)
}

// Follows is the function of that name, for a type that is likely to come up again.
func (p *Package) Follows(t types.Type) bool {
	if p.follows == nil {
		p.follows = map[types.Type]bool{}
	}
	if _, ok := p.follows[t]; !ok {
		p.follows[t] = Follows(t)
	}
	return p.follows[t]
}

// hasPart reports whether t is a struct, or points to one, with a field that is a resource or a stream.
func hasPart(t types.Type, nesting int) bool {
	fields := code.StructOf(t)
	if fields == nil || nesting == 0 {
		return false
	}
	for field := range fields.Fields() {
		t := field.Type()
		if list, ok := t.Underlying().(*types.Slice); ok {
			t = list.Elem()
		}
		if code.Is[*types.Basic](t) || code.Is[*types.Chan](t) {
			continue
		}
		if code.Is[*types.Signature](t) && !strings.HasPrefix(code.TypeName(t), "context.") {
			continue // mostly a hook
		}
		streams := func(name string) bool { return name == "Read" || name == "Write" }
		if CanEnd(t) || types.IsInterface(t) && hasMethod(t, streams, 0) || hasPart(t, nesting-1) {
			return true
		}
	}
	return false
}

func takesWrites(t types.Type) bool {
	return code.HasMethod(t, "Write") || code.HasMethod(t, "WriteAt") || code.HasMethod(t, "WriteString")
}

func givesReads(t types.Type) bool { return code.HasMethod(t, "Read") || code.HasMethod(t, "ReadAt") }

// IsStandard reports whether pkg, which may be nil, is in the standard library.
func IsStandard(pkg *types.Package) bool { return known.Standard[topFolder(pkg)] }

// IsInMemory reports whether it is one whose functions acquire nothing.
func IsInMemory(pkg *types.Package) bool { return known.InMemory[topFolder(pkg)] }

func topFolder(pkg *types.Package) string {
	if pkg == nil {
		return ""
	}
	top, _, _ := strings.Cut(pkg.Path(), "/")
	return top
}

// IsWriteOnly reports whether t is an io.WriteCloser and no io.Reader. What also reads is mostly a connection, whose
// Close writes nothing.
func IsWriteOnly(t types.Type) bool {
	return IsWriter(t) && code.HasMethod(t, "Close") && !code.HasMethod(t, "Read")
}

// IsWriter reports whether t has the method of io.Writer.
func IsWriter(t types.Type) bool {
	write := code.MethodOf(t, "Write")
	if write == nil || write.Signature().Params().Len() != 1 || write.Signature().Results().Len() != 2 {
		return false
	}
	return types.Identical(write.Signature().Params().At(0).Type(), types.NewSlice(types.Typ[types.Byte]))
}

// HoldsBack reports whether t is a writer of the standard library that keeps data until its Flush or Close.
func HoldsBack(t types.Type) bool { return known.HoldsBack[code.TypeName(t)] }

// IsStandardType reports whether t is a type of the standard library, or points to one.
func IsStandardType(t types.Type) bool {
	top, _, _ := strings.Cut(strings.ReplaceAll(code.TypeName(t), ".", "/"), "/")
	return known.Standard[top]
}
