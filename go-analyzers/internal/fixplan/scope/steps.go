package scope

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// DeferOf gives the function's own defer statement that holds n, or nil.
func (f *Function) DeferOf(n ast.Node) (stmt *ast.DeferStmt) {
	if step := f.Flow.StepOf(n); step != nil {
		stmt, _ = step.Stmt.(*ast.DeferStmt)
	}
	return stmt
}

// DeferAround is like DeferOf, and also finds the defer of a literal that a variable holds.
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

// Precedes reports whether a path leads from n to later, which stand in one literal.
func (f *Function) Precedes(n, later ast.Node) bool {
	literal := f.Flow.FuncOf(f.Owner(later))
	from, to := literal.StepOf(n), literal.StepOf(later)
	return from == nil || to == nil || from.Reaches(to)
}

// Leaves reports whether s ends in a return, or in a call that never returns.
func (f *Function) Leaves(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BlockStmt:
		return f.Leaves(code.Last(s))
	case *ast.IfStmt:
		return f.Leaves(s.Body) && f.Leaves(s.Else)
	case *ast.ExprStmt:
		call := code.Call(s.X)
		return call != nil && f.Facts.Callee(call) != nil && f.Facts.Exits(call)
	}
	return false
}

// StateAt says whether the error v is nil where n stands, in the function or in a literal.
func (f *Function) StateAt(v *types.Var, n ast.Node) flow.State {
	fn := f.Flow.FuncOf(f.Owner(n))
	if step := fn.StepOf(n); step != nil {
		return fn.StateAt(v, step)
	}
	return flow.Unknown
}

// ReturnsAfter lists the returns to which a path leads from n.
func (f *Function) ReturnsAfter(n ast.Node) []*flow.Step {
	after := flow.After([]*flow.Step{f.Flow.StepOf(n)})
	return slices.DeleteFunc(slices.Clone(f.Flow.Returns), func(ret *flow.Step) bool { return !after.Contains(ret) })
}
