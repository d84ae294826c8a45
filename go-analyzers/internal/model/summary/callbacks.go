package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

func (fn *function) inferCallbacks() {
	for i := range fn.sig.Params().Len() {
		if param := fn.sig.Params().At(i); code.Is[*types.Signature](param.Type()) && fn.onlyCalls(param) {
			fn.param(i).OnlyCalled = true
		}
	}
}

// onlyCalls reports whether each mention of callback calls it, outside any literal and any go statement.
func (fn *function) onlyCalls(callback *types.Var) bool {
	calls, mentions := 0, 0
	for n := range code.Own[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.GoStmt:
			if code.Local(fn.info, n.Call.Fun) == callback {
				return false
			}
		case *ast.CallExpr:
			if code.Local(fn.info, n.Fun) == callback {
				calls++
			}
		}
	}
	for v := range code.Locals(fn.info, fn.body) {
		if v == callback {
			mentions++
		}
	}
	return calls > 0 && calls == mentions
}
