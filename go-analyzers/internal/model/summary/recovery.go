package summary

import (
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// inferOnlyRecovers finds out whether the function does nothing unless its recover returns a value.
func (fn *function) inferOnlyRecovers() {
	if !fn.out.Recovers {
		return
	}
	isRecover := func(e ast.Expr) bool {
		if sources := fn.sources()[code.Local(fn.info, e)]; len(sources) == 1 {
			e = sources[0].Value
		}
		return code.IsRecover(fn.info, e)
	}
	fn.out.OnlyRecovers = true
	guard.Walker[bool]{
		Assume: func(panicking bool, cond ast.Expr, truth bool) bool {
			x, isNil := code.NilTest(fn.info, cond, truth)
			return panicking || x != nil && !isNil && isRecover(x)
		},
		Visit: func(panicking bool, n ast.Node) {
			if panicking {
				return
			}
			for call := range code.All[*ast.CallExpr](n) {
				fn.out.OnlyRecovers = fn.out.OnlyRecovers && code.IsRecover(fn.info, call)
			}
			for a := range code.Assignments(n) {
				fn.out.OnlyRecovers = fn.out.OnlyRecovers && (code.Local(fn.info, a.Target) != nil || code.IsBlank(a.Target))
			}
			switch n.(type) {
			case *ast.SendStmt, *ast.IncDecStmt:
				fn.out.OnlyRecovers = false
			}
		},
	}.Walk(false, fn.body.List)
}
