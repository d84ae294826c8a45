package sentinel

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// EndOfInput is the sentinel of a reader or an iterator.
const EndOfInput = "io.EOF"

// Named returns the name of obj if it is an error that callers may compare, and otherwise "".
func Named(obj types.Object) string {
	if obj.Pkg() == nil {
		return ""
	}
	name := code.Name(obj)
	if known.Bare[name] || known.Compared[name] || !isStandard(obj.Pkg()) && code.ImplementsError(obj.Type()) && isPublic(obj) {
		return obj.Pkg().Name() + "." + obj.Name()
	}
	return ""
}

// isPublic reports whether other packages can tell the error: by its name, or by a predicate such as IsNotFound.
func isPublic(obj types.Object) bool {
	isPredicate := func(name string) bool { return strings.HasPrefix(name, "Is") }
	return obj.Exported() || slices.ContainsFunc(obj.Pkg().Scope().Names(), isPredicate)
}

// OfType returns the name of t if it is a type of error that callers may assert, and otherwise "".
func OfType(t types.Type) string {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || types.IsInterface(t) || isStandard(named.Obj().Pkg()) || !named.Obj().Exported() {
		return ""
	}
	return named.Obj().Pkg().Name() + "." + named.Obj().Name()
}

// StoredIn returns the sentinel that an error in a field of t may be: a reader or an iterator keeps its end there.
func StoredIn(t types.Type) string {
	for method := range known.Iterates {
		if code.HasMethod(t, method) {
			return EndOfInput
		}
	}
	return ""
}

// Promised returns the sentinel that the contract of the callee names, or "".
func Promised(info *types.Info, call *ast.CallExpr) string {
	name, short := code.CalleeName(info, call), code.ShortName(call)
	callee := typeutil.StaticCallee(info, call)
	switch {
	case name == "context.Context.Err":
		return "context.Canceled"
	case callee != nil && callee.Exported() && name == "os."+callee.Name() && name != "os.NewSyscallError":
		return "the error of " + name // os.IsNotExist and its like do not unwrap
	case callee != nil && callee.Pkg() != nil && known.Networking[callee.Pkg().Path()] && code.ReturnsError(info, call):
		return "the error of " + name // nor does err.(net.Error)
	case strings.HasPrefix(name, "fmt.") && strings.Contains(strings.ToLower(short), "scan"):
		return EndOfInput // it comes back by a panic
	}
	return ""
}

func isStandard(pkg *types.Package) bool {
	return trace.IsStandard(pkg) || strings.HasPrefix(pkg.Path(), "internal/") || strings.HasPrefix(pkg.Path(), "vendor/")
}
