package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// mayBeNil reports whether the method of t may be called on a nil pointer and answer that with an error, as a file's
// Close does. Any other method panics on nil, with the fix as without it.
func (j *Judge) mayBeNil(t release) bool {
	seen := map[types.Object]bool{}
	var mayBeNil func(e ast.Expr) bool
	mayBeNil = func(e ast.Expr) bool {
		e = code.Unconvert(j.Info, e)
		v, held := code.Local(j.Info, e), j.Info.TypeOf(e)
		if results, ok := held.(*types.Tuple); ok {
			held = results.At(0).Type()
		}
		if v != nil && (types.IsInterface(held) || code.Covers(t.stmt, v.Pos()) && v.Kind() == types.ParamVar) {
			if seen[v] {
				return false
			}
			seen[v] = true
			return slices.ContainsFunc(j.SourcesOf(v), func(source ast.Expr) bool {
				if assign, ok := j.Parent[source].(*ast.AssignStmt); ok && len(assign.Lhs) > len(assign.Rhs) {
					return j.acceptsNil(j.Info.TypeOf(source).(*types.Tuple).At(0).Type(), t.method) && !j.isOpened(e, t)
				}
				return mayBeNil(source)
			})
		}
		return j.acceptsNil(held, t.method) && !j.isOpened(e, t)
	}
	return mayBeNil(t.value)
}

func (j *Judge) acceptsNil(t types.Type, method string) bool {
	member, _, _ := types.LookupFieldOrMethod(t, true, nil, method)
	fn, ok := member.(*types.Func)
	return ok && code.Is[*types.Pointer](t) && j.Facts.Of(fn).Receiver.Fate.Has(summary.NilAware)
}

// isOpened reports whether the variable e is held, from a call of the standard library, when t is deferred.
func (j *Judge) isOpened(e ast.Expr, t release) bool {
	sources := j.SourcesOf(code.Local(j.Info, e))
	if len(sources) == 0 {
		return false
	}
	call := code.Call(sources[len(sources)-1])
	return call != nil && scope.IsStandard(typeutil.Callee(j.Info, call)) && j.isHeldAt(Release{Acquired: call, Value: e}, j.StepOf(t.stmt)) &&
		code.ReturnsError(j.Info, call) && len(sources) == 1
}
