package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// flipGuard plans `if err == nil { err = closeErr }` for the same with !=, where closeErr is got in any case.
// It returns nil for any other code.
func (f *function) flipGuard(stmt *ast.DeferStmt, assign *ast.AssignStmt, result *types.Var) finding.Plan {
	test, ok := f.Parent(f.Parent(assign)).(*ast.IfStmt)
	if !ok || !f.onlyOnFailure(test, result) || len(test.Body.List) != 1 || test.Body.List[0] != assign {
		return nil
	}
	call := f.obtainedInAnyCase(assign.Rhs[0], result)
	if call == nil || len(assign.Lhs) != 1 {
		return nil
	}
	effects := []safety.Effect{f.adding(stmt, call, true, false)}
	verdict := f.judge.Delivery(safety.Delivery{Effects: effects, Restored: f.restoredFrom(stmt, test, result)})
	operator := ast.Unparen(test.Cond).(*ast.BinaryExpr).OpPos
	return f.offer("flipGuard", verdict, fields{"operator": operator, "result": result.Name()})
}

// obtainedInAnyCase gives the call whose error the local e holds, if that call is made whether or not the function has
// failed, and its error is used only if it has.
func (f *function) obtainedInAnyCase(e ast.Expr, result *types.Var) *ast.CallExpr {
	v := code.Local(f.Info, e)
	id := f.Declaration(v)
	mayFollowSuccess := func(use *ast.Ident) bool {
		block := code.Statements(f.Parent(f.StatementOf(use)))
		return len(block) == 0 || f.StateAt(result, block[0]) != flow.NonNil && f.StateAt(result, use) != flow.NonNil
	}
	if id == nil || len(f.Stores()[v]) > 0 || f.StateAt(result, id) == flow.NonNil ||
		slices.ContainsFunc(f.Uses(v), mayFollowSuccess) {
		return nil
	}
	return code.Call(f.AssignedValue(id))
}
