package fixplan

import (
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// stepOf gives the first step of the function's own statement around n, or nil if that cannot be reached.
func (f *function) stepOf(n ast.Node) *flow.Step { return f.stepIn(f.flow, n) }

// stepIn is like stepOf for fn, which is the function or a literal in it.
func (f *function) stepIn(fn *flow.Func, n ast.Node) *flow.Step {
	if f.firstSteps[fn] == nil {
		f.firstSteps[fn] = map[ast.Stmt]*flow.Step{}
		for _, step := range fn.Steps {
			if f.firstSteps[fn][step.Stmt] == nil {
				f.firstSteps[fn][step.Stmt] = step
			}
		}
	}
	for ; n != nil; n = f.parent[n] {
		if stmt, ok := n.(ast.Stmt); ok && f.owner(stmt) == fn.Node {
			if call, ok := f.parent[stmt].(*ast.ExprStmt); ok {
				stmt = call // a call that is about to be deferred
			}
			return f.firstSteps[fn][stmt]
		}
	}
	return nil
}

// deferOf gives the function's own defer statement that holds n, or nil.
func (f *function) deferOf(n ast.Node) *ast.DeferStmt {
	for around := range f.ancestors(n) {
		if stmt, ok := around.(*ast.DeferStmt); ok && f.owner(stmt) == f.node {
			return stmt
		}
	}
	return nil
}

// deferAround is like deferOf, and also finds the defer of a literal that a variable holds.
func (f *function) deferAround(n ast.Node) *ast.DeferStmt {
	if stmt := f.deferOf(n); stmt != nil {
		return stmt
	}
	for _, d := range f.flow.Defers {
		if d.Literal != nil && code.Covers(d.Literal.Node, n.Pos()) {
			return d.Stmt
		}
	}
	return nil
}

func (f *function) findBeforeSuccess() flow.Region {
	var successes []*flow.Step
	for _, ret := range f.flow.Returns {
		if _, outcome := f.flow.Outcome(ret); outcome != flow.NonNil {
			successes = append(successes, ret)
		}
	}
	return flow.Before(successes)
}

func (f *function) line(n ast.Node) int { return f.unit.pass.Fset.PositionFor(n.Pos(), false).Line }
