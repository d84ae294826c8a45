package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
)

// AddDefer plans to defer the call that stmt makes in fn.
func AddDefer(pass *analysis.Pass, fn ast.Node, stmt *ast.ExprStmt) finding.Plan {
	f := in(pass, fn)
	call, ok := stmt.X.(*ast.CallExpr)
	// In a loop, the call would run once for each turn, all at the return.
	if !ok || !f.InList(stmt) || f.InLoop(stmt) {
		return nil
	}
	// The statement is judged as the defer that it will be. What it does to a local counts too, since the next fix
	// makes that the result.
	d := safety.Delivery{Deferred: call}
	for _, p := range f.Facts.Pointers(call, nil) {
		if code.IsError(p.Root.Type()) {
			d.Effects = append(d.Effects, f.judge.EffectOn(p.Root, stmt, nil))
			d.Misdirected = d.Misdirected || p.Root != f.Flow.Result
		}
	}
	return f.offer("addDefer", f.judge.Delivery(d), fields{"at": stmt.Pos()})
}

// AddCall plans to defer the function that the call in stmt, a statement of fn, returns.
func AddCall(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	f := in(pass, fn)
	returned, ok := f.Info.TypeOf(stmt.Call).Underlying().(*types.Signature)
	if !ok || returned.Params().Len() > 1 {
		return nil
	}
	var n *naming // for a function that takes the address of the error result
	if returned.Params().Len() == 1 && !returned.Variadic() {
		if f.ErrorResult == nil || !code.IsErrorPointer(returned.Params().At(0).Type()) {
			return nil
		}
		if n = f.reachResult([]token.Pos{stmt.Pos()}, nil); n.places() > maxPlaces {
			return nil
		}
	}
	return f.offer("addCall", f.judge.Advance(stmt.Call), fields{"at": stmt.Call.End(), "naming": n})
}

// DeferUnlock plans to defer stmt, which releases the lock that the call above it takes.
func DeferUnlock(pass *analysis.Pass, fn ast.Node, lock *ast.CallExpr, stmt *ast.ExprStmt) finding.Plan {
	f := in(pass, fn)
	return f.offer("addDefer", f.judge.HoldLonger(lock, stmt), fields{"at": stmt.Pos()})
}
