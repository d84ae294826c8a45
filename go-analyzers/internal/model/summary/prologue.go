package summary

import (
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
)

// inferPrologue finds whether a function that returns a function does nothing but prepare it.
func (fn *function) inferPrologue() {
	if fn.Returns == nil {
		return
	}
	readsClock := false
	for n := range code.Own[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt, *ast.IncDecStmt, *ast.SelectStmt, *ast.RangeStmt:
			return
		case *ast.UnaryExpr:
			if code.Addressed(n) == nil && fn.info.Types[n].Value == nil {
				return
			}
		case *ast.CallExpr:
			name := code.CalleeName(fn.info, n)
			readsClock = readsClock || name == "time.Now"
			if name == "time.Now" || isPure(name) || fn.info.Types[n.Fun].IsType() {
				continue
			}
			if callee := fn.callee(n); callee == nil || !callee.OnlyPrepares {
				return
			}
		}
		for a := range code.Assignments(n) {
			if code.Root(fn.info, a.Target) == nil {
				return
			}
		}
	}
	fn.OnlyPrepares, fn.Stopwatch = true, readsClock
}
