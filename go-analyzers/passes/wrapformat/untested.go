package wrapformat

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
)

// wrapsWithoutTest reports where d wraps the result of fn whether or not it is nil, so that success becomes failure.
func wrapsWithoutTest(pass *finding.Pass, fn *flow.Func, d *flow.Defer) {
	at := untestedWrap(fn, d)
	if at == nil {
		return
	}
	maySucceed := func(ret *flow.Step) bool {
		_, state := fn.Outcome(ret)
		return state != flow.NonNil
	}
	if success := fn.ReturnAfter(d, maySucceed); success != nil {
		f := pass.Reportf(at, "this wraps %s even when it is nil, so %s fails every time", fn.Result.Name(), fn.Name())
		f.Relate(success.Node, "a success here becomes a failure")
		f.LostAt(at.Pos())
	}
}

// untestedWrap returns the statement or the call by which d wraps the result as it finds it, or nil.
func untestedWrap(fn *flow.Func, d *flow.Defer) ast.Node {
	if lit := d.Literal; lit != nil {
		for _, step := range lit.StepsOf(fn.Result) {
			wraps := fn.Facts.NeverNil(step.Value) && code.Mentions(fn.Info, step.Value, fn.Result)
			if wraps && step.Prev[0].Kind == flow.Entry && slices.Contains(guard.Unconditional(lit.Body), ast.Node(step.Stmt)) {
				return step.Stmt
			}
		}
		return nil
	}
	for i, arg := range code.Arguments(fn.Info, d.Stmt.Call) {
		v := code.Local(fn.Info, code.Addressed(arg))
		if v != nil && v == fn.Result && fn.Facts.Callee(d.Stmt.Call).Param(i).WrapsNil {
			return d.Stmt.Call
		}
	}
	return nil
}
