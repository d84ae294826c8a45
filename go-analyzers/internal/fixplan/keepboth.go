package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// KeepBoth plans to keep the failure that assign, in a deferred literal of fn, overwrites in result.
func KeepBoth(pass *analysis.Pass, fn ast.Node, assign *ast.AssignStmt, result *types.Var) finding.Plan {
	f := in(pass, fn)
	stmt := f.DeferAround(assign)
	if stmt == nil || len(f.MentionsIn(result, stmt.Pos(), stmt.End())) > maxPlaces {
		return nil
	}
	if flipped := f.flipGuard(stmt, assign, result); flipped != nil {
		return flipped
	}
	s := f.stretchFrom(assign, result)
	if s == nil || len(f.shadows(result, s.places(), nil)) > 0 {
		return nil
	}
	k, failed := f.keep(s, result.Name()), f.StateAt(result, assign) == flow.NonNil
	if k == nil || failed && k.Join == nil && code.Local(f.Info, s.value) != nil {
		return nil // to keep the first error would leave nothing of the assignment
	}
	k.Failed = failed
	return f.offer("keepBoth", f.judge.Delivery(safety.Delivery{
		Restored:  f.restoredFrom(stmt, s.last, result),
		Preserved: f.erasedBy(stmt, assign, result),
		Unreached: f.obtainedInAnyCase(s.value, result),
	}), fields{"keep": k})
}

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

// restoredFrom describes what stmt does to the result after last, from where on it finds the function's failure there.
func (f *function) restoredFrom(stmt *ast.DeferStmt, last ast.Stmt, result *types.Var) *safety.Effect {
	if !f.IsUsedAfter(result, last, f.Body.End()) {
		return &safety.Effect{Stmt: stmt}
	}
	return new(f.judge.EffectOn(result, stmt, func(n ast.Node) bool { return n.Pos() < last.End() }))
}

// erasedBy lists what deferred code has put in the result by the time that assign, a part of stmt, overwrites it.
func (f *function) erasedBy(stmt *ast.DeferStmt, assign *ast.AssignStmt, result *types.Var) (earlier []safety.Effect) {
	for _, d := range f.Flow.Defers {
		if d.Stmt.Pos() < stmt.Pos() || len(earlier) > maxPlaces {
			continue
		}
		earlier = append(earlier, f.judge.EffectOn(result, d.Stmt, func(n ast.Node) bool {
			return d.Stmt == stmt && (n.Pos() >= assign.Pos() || !f.Precedes(n, assign))
		}))
	}
	return earlier
}
