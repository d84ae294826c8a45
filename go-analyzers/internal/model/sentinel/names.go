package sentinel

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

// compared are the other errors of the standard library that callers are known to compare with ==.
var compared = []string{
	"context.Canceled", "context.DeadlineExceeded", "database/sql.ErrNoRows", "bufio.ErrBufferFull", "bufio.ErrTooLong",
	"flag.ErrHelp", "net/http.ErrServerClosed", "net/http.ErrNoCookie", "net/http.ErrMissingFile",
	"net/http.ErrUseLastResponse", "os.ErrNotExist", "os.ErrExist", "io/fs.ErrNotExist", "io/fs.ErrExist",
}

// readers are how the names of the methods of readers and iterators start.
var readers = []string{"read", "next", "recv", "receive", "decode", "scan"}

// EndOfInput is the sentinel of a reader or an iterator.
const EndOfInput = "io.EOF"

// Named returns the name of obj if it is an error that callers may compare, and otherwise "".
func Named(obj types.Object) string {
	if obj.Pkg() == nil {
		return ""
	}
	name := code.Name(obj)
	if sentinels[name] || slices.Contains(compared, name) || !code.InStandardLibrary(obj.Pkg()) && code.ImplementsError(obj.Type()) && isPublic(obj) {
		return obj.Pkg().Name() + "." + obj.Name()
	}
	return ""
}

// isPublic reports whether other packages can tell the error: by its name, or by a predicate such as IsNotFound.
func isPublic(obj types.Object) bool {
	return obj.Exported() || slices.ContainsFunc(obj.Pkg().Scope().Names(), func(name string) bool { return strings.HasPrefix(name, "Is") })
}

// OfType returns the name of t if it is a type of error that callers may assert, and otherwise "".
func OfType(t types.Type) string {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || types.IsInterface(t) || code.InStandardLibrary(named.Obj().Pkg()) || !named.Obj().Exported() {
		return ""
	}
	return named.Obj().Pkg().Name() + "." + named.Obj().Name()
}

// StoredIn returns the sentinel that an error in a field of t may be: a reader or an iterator keeps its end there.
func StoredIn(t types.Type) string {
	for _, method := range []string{"Read", "Next", "Recv", "Decode"} {
		if code.HasMethod(t, method) {
			return EndOfInput
		}
	}
	return ""
}

// ReadsToEnd reports whether call takes the end of its reader for a success.
func ReadsToEnd(info *types.Info, call *ast.CallExpr) bool {
	return slices.Contains([]string{"io.Copy", "io.CopyBuffer", "io.ReadAll"}, code.CalleeName(info, call))
}

// Promised returns the sentinel that the contract of the callee names, or "". The name of one that is unseen tells
// whether it is a reader or an iterator.
func Promised(info *types.Info, call *ast.CallExpr, unseen bool) string {
	name, short := code.CalleeName(info, call), strings.ToLower(code.ShortName(call))
	short = short[strings.LastIndex(short, ".")+1:]
	callee := typeutil.StaticCallee(info, call)
	switch {
	case name == "context.Context.Err":
		return "context.Canceled"
	case callee != nil && callee.Exported() && name == "os."+callee.Name() && name != "os.NewSyscallError":
		return "the error of " + name // os.IsNotExist and its like do not unwrap
	case strings.HasPrefix(name, "fmt.") && strings.Contains(short, "scan"):
		return EndOfInput // it comes back by a panic
	case unseen && slices.ContainsFunc(readers, func(prefix string) bool { return strings.HasPrefix(short, prefix) }):
		return EndOfInput
	}
	return ""
}
