package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

type addDeferPlan struct {
	Kind string `json:"kind"`
	At   Offset `json:"at"`
}

type addCallPlan struct {
	Kind string `json:"kind"`
	At   Offset `json:"at"`
	// Naming is set where the returned function takes the address of the error result.
	Naming *Naming `json:"naming,omitempty"`
}

// AddDefer plans to defer the call that stmt makes in fn.
func AddDefer(pass *analysis.Pass, fn ast.Node, stmt *ast.ExprStmt) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		call, ok := stmt.X.(*ast.CallExpr)
		// In a loop, the call would run once for each turn, all at the return.
		if !ok || !f.inList(stmt) || f.loopAround(stmt, token.NoPos) != nil {
			return nil
		}
		// The predicates judge the statement as the defer that it will be.
		future := &ast.DeferStmt{Defer: stmt.Pos(), Call: call}
		f.parent[future] = stmt
		c := f.startsToRun(future)
		c.deferred = call
		return f.offer(&addDeferPlan{"addDefer", Offset(stmt.Pos())}, c)
	})
}

// AddCall plans to defer the function that the call in stmt, a statement of fn, returns.
func AddCall(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		returned, ok := f.info.TypeOf(stmt.Call).Underlying().(*types.Signature)
		if !ok || returned.Params().Len() > 1 {
			return nil
		}
		edit, c := &addCallPlan{Kind: "addCall", At: Offset(stmt.Call.End())}, f.startsToRun(stmt)
		c.advanced = stmt.Call
		if returned.Params().Len() == 0 || returned.Variadic() {
			return f.offer(edit, c)
		}
		if result, _ := f.errorResult(); result == nil || !code.IsErrorPointer(returned.Params().At(0).Type()) {
			return nil
		}
		if edit.Naming = f.reachResult([]token.Pos{stmt.Pos()}, nil); edit.Naming.places() > maxPlaces {
			return nil
		}
		param := f.summaryOf(stmt.Call).Param(0)
		d := delivering(stmt, param.Change.Has(summary.Adds), param.Change.Has(summary.Joins), stmt.Call)
		if d.Change = param.Change; !param.Now.Has(summary.Followed) || param.Now.Has(summary.Keeps) {
			d.Change |= summary.Unseen
		}
		c.delivered, c.spelled = append(c.delivered, d), edit.Naming.spelled()
		if d.Change.Has(decides) {
			c.delayed, c.late = stmt, f.flow.Result
		}
		return f.offer(edit, c)
	})
}

// startsToRun describes a helper that starts to work, at the return, on the errors whose addresses stmt gives it.
func (f *function) startsToRun(stmt *ast.DeferStmt) (c change) {
	for _, p := range f.facts.Pointers(stmt.Call, nil) {
		if !code.IsError(p.Root.Type()) {
			continue
		}
		// What it does to another variable counts too, since the next fix makes that the result.
		d := f.changesBy(stmt, p.Root)
		shared := f.anyUse(p.Root, func(u use) bool { return u.timing != inline && !code.Covers(stmt.Call, u.id.Pos()) })
		if p.Root != f.flow.Result && f.flow.Result != nil && shared {
			c.misdirected = p.Root
		}
		if c.delivered = append(c.delivered, d); d.Change.Has(decides) {
			c.delayed, c.late = stmt, p.Root
		}
	}
	return c
}
