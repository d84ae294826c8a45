package scope

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// StepOf gives the first step of the function's own statement around n, or nil if that cannot be reached.
func (f *Function) StepOf(n ast.Node) *flow.Step { return f.StepIn(f.Flow, n) }

// StepIn is like stepOf for fn, which is the function or a literal in it.
func (f *Function) StepIn(fn *flow.Func, n ast.Node) *flow.Step {
	if f.firstSteps[fn] == nil {
		f.firstSteps[fn] = map[ast.Stmt]*flow.Step{}
		for _, step := range fn.Steps {
			if f.firstSteps[fn][step.Stmt] == nil {
				f.firstSteps[fn][step.Stmt] = step
			}
		}
	}
	if stmt, ok := n.(*ast.DeferStmt); ok && f.Parent[n] == nil {
		n = stmt.Call // a call that is about to be deferred
	}
	for ; n != nil; n = f.Parent[n] {
		if stmt, ok := n.(ast.Stmt); ok && f.Owner(stmt) == fn.Node {
			return f.firstSteps[fn][stmt]
		}
	}
	return nil
}

// DeferOf gives the function's own defer statement that holds n, or nil.
func (f *Function) DeferOf(n ast.Node) *ast.DeferStmt {
	for around := range f.Ancestors(n) {
		if stmt, ok := around.(*ast.DeferStmt); ok && f.Owner(stmt) == f.Node {
			return stmt
		}
	}
	return nil
}

// DeferAround is like deferOf, and also finds the defer of a literal that a variable holds.
func (f *Function) DeferAround(n ast.Node) *ast.DeferStmt {
	if stmt := f.DeferOf(n); stmt != nil {
		return stmt
	}
	for _, d := range f.Flow.Defers {
		if d.Literal != nil && code.Covers(d.Literal.Node, n.Pos()) {
			return d.Stmt
		}
	}
	return nil
}

// Line gives the line on which n starts.
func (f *Function) Line(n ast.Node) int { return f.Package.Pass.Fset.PositionFor(n.Pos(), false).Line }

// Precedes reports whether a path leads from n to later, which stand in one literal.
func (f *Function) Precedes(n, later ast.Node) bool {
	literal := f.Package.Flows[f.Owner(later)]
	from, to := f.StepIn(literal, n), f.StepIn(literal, later)
	return from == nil || to == nil || from.Reaches(to)
}

// Leaves reports whether s ends in a return, or in a call that never returns.
func (f *Function) Leaves(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BlockStmt:
		return len(s.List) > 0 && f.Leaves(s.List[len(s.List)-1])
	case *ast.IfStmt:
		return s.Else != nil && f.Leaves(s.Body) && f.Leaves(s.Else)
	case *ast.ExprStmt:
		call := code.Call(s.X)
		if call == nil {
			return false
		}
		callee := f.Facts.Callee(call)
		return f.CallsBuiltin(call, "panic") || callee != nil && callee.NeverReturns
	}
	return false
}

// StateAt says whether the error v is nil where n stands, in the function or in a literal.
func (f *Function) StateAt(v *types.Var, n ast.Node) flow.State {
	fn := f.Package.Flows[f.Owner(n)]
	if step := f.StepIn(fn, n); step != nil {
		return fn.StateAt(v, step)
	}
	return flow.Unknown
}

// ReturnsAfter lists the returns to which a path leads from n.
func (f *Function) ReturnsAfter(n ast.Node) []*flow.Step {
	after := flow.After([]*flow.Step{f.StepOf(n)})
	return slices.DeleteFunc(slices.Clone(f.Flow.Returns), func(ret *flow.Step) bool { return !after.Contains(ret) })
}
