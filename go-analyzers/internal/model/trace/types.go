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
	passes := func(method *types.Func) bool { return test(method.Name()) }
	if named, ok := types.Unalias(t).(*types.Named); ok && code.Any(named.Origin().Methods(), passes) {
		return true
	}
	if methods, ok := code.As[*types.Interface](t); ok {
		return code.Any(methods.Methods(), passes)
	}
	fields, ok := code.As[*types.Struct](t)
	return ok && nesting > 0 && code.Any(fields.Fields(), func(field *types.Var) bool {
		return field.Embedded() && hasMethod(field.Type(), test, nesting-1)
	})
}

// CanEnd reports whether a value of type t is a function, or has a method that by convention releases or completes it.
func CanEnd(t types.Type) bool {
	const ends = known.Ends | known.Flush | known.Sync
	isEnd := func(name string) bool { return known.Methods[name].Has(ends) }
	return t != nil && (code.Is[*types.Signature](t) || hasMethod(t, isEnd, maxDepth))
}

// IsPlain reports whether t is an interface, such as io.Reader, that gives no way to release the value in it.
func IsPlain(t types.Type) bool {
	methods, ok := code.As[*types.Interface](t)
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
	switch elem := code.Elem(t); {
	case t == nil, code.Is[*types.Basic](t), code.IsError(t):
		return false
	case code.Is[*types.Chan](t):
		return true
	case elem != nil && !code.Is[*types.Pointer](t):
		return (code.Elem(elem) == nil || code.Is[*types.Pointer](elem)) && Follows(elem)
	case code.Is[*types.Pointer](elem), code.Is[*types.Interface](elem):
		return CanEnd(elem)
	}
	return types.IsInterface(t) || CanEnd(t) || IsLive(t) || code.HasField(t, 2, isPart)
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

// isPart reports whether a field of type t is a resource or a stream, or a list of them. A function is mostly a hook.
func isPart(t types.Type) bool {
	if list, ok := code.As[*types.Slice](t); ok {
		t = list.Elem()
	}
	if code.Is[*types.Signature](t) {
		return strings.HasPrefix(code.TypeName(t), "context.")
	}
	streams := func(name string) bool { return name == "Read" || name == "Write" }
	return !code.Is[*types.Basic](t) && (CanEnd(t) || types.IsInterface(t) && hasMethod(t, streams, 0))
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
	return write != nil && write.Signature().Params().Len() == 1 && write.Signature().Results().Len() == 2 &&
		types.Identical(write.Signature().Params().At(0).Type(), types.NewSlice(types.Typ[types.Byte]))
}

// HoldsBack reports whether t is a writer of the standard library that keeps data until its Flush or Close.
func HoldsBack(t types.Type) bool { return known.HoldsBack[code.TypeName(t)] }

// IsStandardType reports whether t is a type of the standard library, or points to one.
func IsStandardType(t types.Type) bool {
	top, _, _ := strings.Cut(strings.ReplaceAll(code.TypeName(t), ".", "/"), "/")
	return known.Standard[top]
}
