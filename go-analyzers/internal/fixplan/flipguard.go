package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

type flipGuardPlan struct {
	Kind     string `json:"kind"`
	Operator Offset `json:"operator"`
	Result   string `json:"result"`
}

// flipGuard plans `if err == nil { err = closeErr }` for the same with !=, where closeErr is got in any case.
// It returns nil for any other code.
func (f *function) flipGuard(assign *ast.AssignStmt, result *types.Var) finding.Plan {
	block, _ := f.Parent(assign).(*ast.BlockStmt)
	test, ok := f.Parent(block).(*ast.IfStmt)
	if !ok || test.Body != block || test.Else != nil || len(block.List) != 1 || len(assign.Lhs) != 1 || !f.compares(test.Cond, result, token.NEQ) {
		return nil
	}
	call := f.obtainedInAnyCase(assign.Rhs[0], result)
	if call == nil {
		return nil
	}
	stmt := f.DeferAround(assign)
	edit := &flipGuardPlan{"flipGuard", Offset(ast.Unparen(test.Cond).(*ast.BinaryExpr).OpPos), result.Name()}
	effects := []safety.Effect{f.adding(stmt, call, true, false)}
	return f.offerDelivery(edit, safety.Delivery{Effects: effects, Restored: f.restoredFrom(stmt, test, result)})
}

// obtainedInAnyCase gives the call whose error the local e holds, if that call is made whether or not the function has
// failed, and its error is used only if it has.
func (f *function) obtainedInAnyCase(e ast.Expr, result *types.Var) *ast.CallExpr {
	v := code.Local(f.Info, e)
	if v == nil || f.Declaration(v) == nil || len(f.Package.Writes()[v]) > 0 || f.StateAt(result, f.Declaration(v)) == flow.NonNil {
		return nil
	}
	mayFollowSuccess := func(u scope.Use) bool {
		block := code.Statements(f.Parent(f.StatementOf(u.Ident)))
		return len(block) == 0 || f.StateAt(result, block[0]) != flow.NonNil && f.StateAt(result, u.Ident) != flow.NonNil
	}
	if f.AnyUse(v, mayFollowSuccess) {
		return nil
	}
	return code.Call(f.AssignedValue(f.Declaration(v)))
}
