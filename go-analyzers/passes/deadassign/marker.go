package deadassign

import (
	"go/ast"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// isMarker reports whether step sets an error on purpose, to be seen only if what follows panics.
func isMarker(fn *flow.Func, step *flow.Step) bool {
	if step.Value == nil {
		return false
	}
	if code.IsNil(fn.Info, step.Value) {
		return true // no error is lost
	}
	return madeOnTheSpot(fn, step.Value) && (step.Branch == nil || fn.Recovering(step) || besideItsDefer(fn, step))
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
		_, isCall := part.(*ast.CallExpr)
		isReceived := isCall || fn.ReadAt(part) != nil
		if part != e && isReceived && code.IsError(fn.Info.TypeOf(part)) && !isConstructed(fn, part) {
			return false
		}
	}
	return true
}

func isConstructed(fn *flow.Func, e ast.Expr) bool {
	if read := fn.ReadAt(e); read != nil {
		origins := read.Origins()
		return len(origins) == 1 && origins[0].Value != nil && origins[0].Dominates(read) && madeOnTheSpot(fn, origins[0].Value)
	}
	if call := code.Call(e); call != nil {
		// Constructors that may return nil, such as those that wrap or join, are known by their names alone.
		name := code.ShortName(call)
		if strings.HasSuffix(name, "Error") || strings.HasSuffix(name, "Errorf") || strings.HasPrefix(name, "Wrap") || name == "Join" {
			return len(call.Args) > 0
		}
	}
	return fn.Facts.NeverNil(e)
}
