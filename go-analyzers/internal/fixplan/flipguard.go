package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

type flipGuardPlan struct {
	Kind     string `json:"kind"`
	Operator Offset `json:"operator"`
	Result   string `json:"result"`
}

// flipGuard plans `if err == nil { err = closeErr }` for the same with !=, where closeErr is got in any case.
// It returns nil for any other code.
func (f *function) flipGuard(assign *ast.AssignStmt, result *types.Var) finding.Plan {
	block, _ := f.parent[assign].(*ast.BlockStmt)
	test, ok := f.parent[block].(*ast.IfStmt)
	if !ok || test.Body != block || test.Else != nil || len(block.List) != 1 || len(assign.Lhs) != 1 || !f.compares(test.Cond, result, token.NEQ) {
		return nil
	}
	call := f.obtainedInAnyCase(assign.Rhs[0], result)
	if call == nil {
		return nil
	}
	stmt := f.deferAround(assign)
	edit := &flipGuardPlan{"flipGuard", Offset(ast.Unparen(test.Cond).(*ast.BinaryExpr).OpPos), result.Name()}
	return f.offer(edit, change{delivered: []delivery{f.adding(stmt, call, true, false)}, restored: stmt})
}

// obtainedInAnyCase gives the call whose error the local e holds, if that call is made whether or not the function has
// failed, and its error is used only if it has.
func (f *function) obtainedInAnyCase(e ast.Expr, result *types.Var) *ast.CallExpr {
	v := code.Local(f.info, e)
	if v == nil || f.declaration(v) == nil || len(f.unit.writes()[v]) > 0 || f.guarded(f.declaration(v), result, token.NEQ) ||
		f.anyUse(v, func(u use) bool { return !f.guarded(u.id, result, token.NEQ) }) {
		return nil
	}
	return code.Call(f.assignedValue(f.declaration(v)))
}
