package deadassign

import (
	"go/ast"
	"regexp"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// isMarker reports whether step sets an error on purpose, to be seen only if what follows panics. A nil loses none.
func isMarker(fn *flow.Func, step *flow.Step) bool {
	return code.IsNil(fn.Info, step.Value) ||
		madeOnTheSpot(fn, step.Value) && (step.Branch == nil || fn.Recovering(step) || besideItsDefer(fn, step))
}

// besideItsDefer reports whether the branch that sets the error also defers the code that reads it.
func besideItsDefer(fn *flow.Func, step *flow.Step) bool {
	for stmt := range code.Own[*ast.DeferStmt](step.Branch) {
		if code.Mentions(fn.Info, stmt, step.Var) {
			return true
		}
	}
	return false
}

// madeOnTheSpot reports whether e is a new error, or a sentinel, with no failure that was received here inside it.
func madeOnTheSpot(fn *flow.Func, e ast.Expr) bool {
	if !isConstructed(fn, e) {
		return false
	}
	for part := range code.Own[ast.Expr](e) {
		isReceived := code.IsNode[*ast.CallExpr](part) || fn.ReadAt(part) != nil
		if part != e && isReceived && fn.IsError(part) && !isConstructed(fn, part) {
			return false
		}
	}
	return true
}

// Constructors that may return nil, such as those that wrap or join, are known by their names alone.
var constructor = regexp.MustCompile(`Errorf?$|^Wrap|^Join$`)

func isConstructed(fn *flow.Func, e ast.Expr) bool {
	if read := fn.ReadAt(e); read != nil {
		origins := read.Origins()
		return len(origins) == 1 && origins[0].Dominates(read) && madeOnTheSpot(fn, origins[0].Value)
	}
	if call := code.Call(e); call != nil && constructor.MatchString(code.ShortName(call)) {
		return len(call.Args) > 0
	}
	return fn.Facts.NeverNil(e)
}
