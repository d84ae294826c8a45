package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// inferSwallowing finds whether a function from an error to an error may give nil for a failure.
func (fn *function) inferSwallowing() {
	if fn.sig.Results().Len() != 1 || !code.IsError(fn.sig.Results().At(0).Type()) {
		return
	}
	for param := range fn.sig.Params().Variables() {
		if !code.IsError(param.Type()) {
			continue
		}
		guard.Walker[bool]{
			Assume: func(isNil bool, cond ast.Expr, truth bool) bool {
				x, tested := code.NilTest(fn.info, cond, truth)
				return isNil || tested && code.Local(fn.info, x) == param
			},
			Visit: func(isNil bool, n ast.Node) {
				if ret, ok := n.(*ast.ReturnStmt); ok && !isNil {
					fn.out.Swallows = fn.out.Swallows || len(ret.Results) == 0 || !fn.KeepsFailure(ret.Results[0], param)
				}
				for a := range code.Assignments(n) {
					if code.Local(fn.info, a.Target) == param && !isNil {
						fn.out.Swallows = fn.out.Swallows || !fn.KeepsFailure(a.Value, param)
					}
				}
			},
		}.Walk(false, fn.body.List)
		return
	}
}

// KeepsFailure reports whether e is not nil where the error v is not.
func (in *Facts) KeepsFailure(e ast.Expr, v *types.Var) bool {
	if code.Local(in.info, e) == v || in.NeverNil(e) {
		return true
	}
	call := code.Call(e)
	isFailure := func(arg ast.Expr) bool { return code.ImplementsError(in.info.TypeOf(arg)) && in.KeepsFailure(arg, v) }
	if call == nil || !code.IsError(in.info.TypeOf(call)) || !slices.ContainsFunc(call.Args, isFailure) {
		return false
	}
	callee := in.Callee(call)
	return callee != nil && !callee.Swallows
}
