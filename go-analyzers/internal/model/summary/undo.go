package summary

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

// undoes reports whether the returned function e is the setting that the call replaced, or only puts such back.
func (fn *function) undoes(e ast.Expr) bool {
	lit := code.Literal(e)
	if lit == nil {
		return fn.called(e).Undoes || fn.setsFromParameter(e)
	}
	for _, stmt := range lit.Body.List {
		if _, ok := stmt.(*ast.AssignStmt); !ok && !fn.locksOrCallsItself(stmt) {
			return false
		}
		for _, a := range code.Assignments(stmt) {
			if !fn.setsFromParameter(a.Target) {
				return false
			}
		}
	}
	return slices.ContainsFunc(lit.Body.List, func(stmt ast.Stmt) bool { return !isLocking(code.SoleCall(stmt)) })
}

func (fn *function) locksOrCallsItself(stmt ast.Stmt) bool {
	call := code.SoleCall(stmt)
	if call == nil {
		return false
	}
	decl := fn.decls[typeutil.StaticCallee(fn.info, call)]
	return isLocking(call) || decl != nil && decl.Body == fn.Body
}

func isLocking(call *ast.CallExpr) bool {
	return call != nil && (code.ShortName(call) == "Lock" || code.ShortName(call) == "Unlock")
}

// setsFromParameter reports whether the function stores one of its parameters in place.
func (fn *function) setsFromParameter(place ast.Expr) bool {
	sets := func(a code.Assignment) bool {
		return fn.paramIndex(a.Value) >= 0 && code.Same(fn.info, a.Target, place)
	}
	return code.Any(code.Own[ast.Node](fn.Body), func(n ast.Node) bool { return slices.ContainsFunc(code.Assignments(n), sets) })
}
