package losterror

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// builtAndDropped reports the calls of d that do nothing but build an error, which nothing receives.
func (fn *function) builtAndDropped(d *flow.Defer) {
	check := func(stmt ast.Stmt) {
		call := code.SoleCall(stmt)
		if call != nil && fn.Facts.OnlyBuilds(call) && (len(fn.errorsIn(call)) > 0 || fn.Facts.NeverNil(call)) {
			fn.reportf(stmt, "%s only builds an error, and nothing receives it; assign it to the named result",
				code.ShortName(call))
		}
	}
	if d.Literal != nil {
		for stmt := range code.Own[*ast.ExprStmt](d.Literal.Body) {
			check(stmt)
		}
	} else if !slices.ContainsFunc(d.Stmt.Call.Args, fn.isNilVariable) { // which staleerror reports
		check(d.Stmt)
	}
}

// isNilVariable reports whether e is an error variable that is certainly nil.
func (fn *function) isNilVariable(e ast.Expr) bool {
	return fn.ReadAt(e) != nil && fn.StateOf(e) == flow.Nil
}

// errorsIn returns the arguments of call that are errors.
func (fn *function) errorsIn(call *ast.CallExpr) []ast.Expr {
	return slices.DeleteFunc(slices.Clone(call.Args), func(arg ast.Expr) bool { return !fn.IsError(arg) })
}

// returnedToNobody reports the failures that the literal of d returns.
func (fn *function) returnedToNobody(d *flow.Defer) {
	lit := d.Literal
	if lit.Result == nil || code.Literal(d.Stmt.Call.Fun) == nil {
		return
	}
	for _, ret := range lit.Returns {
		value, state := lit.Outcome(ret)
		if v := code.Local(lit.Info, value); state.MayFail() && (v == nil || !fn.IsResult(v)) {
			f := fn.reportf(ret.Node, "this error is lost: defer discards what a function returns")
			f.Relate(lit.ResultSyntax(), "the result of the function literal, not of %s", fn.Name())
			f.Minor = lit.OnlyClosesReaders(value, nil)
		}
	}
}
