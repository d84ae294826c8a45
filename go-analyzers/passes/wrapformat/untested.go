package wrapformat

import (
	"go/ast"
	"go/token"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
)

// wrapsWithoutTest finds where d wraps the result of fn whether or not it is nil, so that success becomes failure.
func wrapsWithoutTest(fn *flow.Func, d *flow.Defer) (f finding.Finding, ok bool) {
	if fn.Result == nil {
		return f, false
	}
	at := wrapInHelper(fn, d.Stmt.Call)
	if d.Literal != nil {
		at = wrapInLiteral(fn, d.Literal)
	}
	if at == nil {
		return f, false
	}
	success := slices.IndexFunc(fn.Returns, func(ret *flow.Step) bool {
		_, state := fn.Outcome(ret)
		return state != flow.NonNil && d.Step.Reaches(ret)
	})
	if success < 0 {
		return f, false
	}
	f = finding.At(at, "this wraps %s even when it is nil, so %s fails every time", fn.Result.Name(), fn.Name())
	f.Relate(fn.Returns[success].Node, "a success here becomes a failure")
	f.Losses = []token.Pos{at.Pos()}
	return f, true
}

func wrapInHelper(fn *flow.Func, call *ast.CallExpr) ast.Node {
	for i, arg := range code.Arguments(fn.Info, call) {
		if code.Local(fn.Info, code.Addressed(arg)) == fn.Result && fn.Facts.Callee(call).Param(i).WrapsNil {
			return call
		}
	}
	return nil
}

func wrapInLiteral(fn, lit *flow.Func) (at ast.Node) {
	if !lit.Writes(fn.Result) {
		return nil
	}
	for _, n := range guard.Unconditional(lit.Body) {
		for _, a := range code.Assignments(n) {
			if code.Local(fn.Info, a.Target) == fn.Result && a.Value != nil && fn.Facts.NeverNil(a.Value) && holdsUntested(lit, a.Value, fn) {
				at = n
			}
		}
	}
	return at
}

// holdsUntested reports whether value reads the result of fn as lit has found it, with no test or write before.
func holdsUntested(lit *flow.Func, value ast.Expr, fn *flow.Func) bool {
	for id := range code.Own[*ast.Ident](value) {
		if read := lit.ReadAt(id); read != nil && read.Var == fn.Result && read.Prev[0].Kind == flow.Entry {
			return true
		}
	}
	return false
}
