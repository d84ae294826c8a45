package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// deliverShadow adds to the result what a deferred literal last writes to its own variable v, which stays.
func (f *function) deliverShadow(v *types.Var) finding.Plan {
	literal := f.Owner(f.Mentions[v][0]).(*ast.FuncLit)
	var last []ast.Stmt
	var places []token.Pos
	for _, id := range f.Uses(v) {
		if stmt := f.StatementOf(id); f.MayChange(id) && !f.IsUsedAfter(v, stmt, literal.End()) {
			if !f.InList(stmt) || f.LoopStart(stmt, v.Pos()) < stmt.Pos() || f.Owner(stmt) != literal {
				return nil
			}
			last, places = append(last, stmt), append(places, stmt.Pos())
		}
	}
	deferred := f.DeferAround(literal)
	if len(last) == 0 || deferred == nil || f.Declaration(v) == nil || !code.Covers(literal.Body, v.Pos()) {
		return nil
	}
	n, name, shadow := f.reachResult(places, v), v.Name(), renames{}
	if name == n.Result {
		name = f.FreshName(f.nameAfterWriter(f.Mentions[v]), literal, slices.Collect(maps.Values(n.Renames))...)
		shadow.set(name, f.Mentions[v]...)
	}
	var keeps []*keep
	for _, stmt := range slices.Compact(last) {
		var k *keep
		switch list := code.Assignments(stmt); {
		case len(list) == 1 && f.Is(list[0].Target, v) && f.Flow.IsError(list[0].Value):
			delete(shadow, list[0].Target.(*ast.Ident))
			k = f.capture(stmt, list[0].Value, f.joinFor(list[0].Value, stmt.Pos()), n.Result, name)
		case (list != nil || code.IsNode[*ast.ExprStmt](stmt)) && code.IsError(v.Type()):
			join := f.joinFor(f.Mentions[v][len(f.Mentions[v])-1], stmt.Pos())
			k = &keep{Result: n.Result, Local: name, Join: join, Statement: stmt.Pos()}
			f.addExit(k, stmt, false)
		}
		if keeps = append(keeps, k); k == nil || n.places()+len(keeps) > maxPlaces {
			return nil
		}
	}
	effect := f.onTheWay(v, deferred, nil)
	isOutcome := func(other *types.Var) bool { return code.IsError(other.Type()) && !code.Covers(literal, other.Pos()) }
	for _, source := range f.Flow.Sources[v] {
		if code.Any(code.Locals(f.Info, source.Value), isOutcome) {
			effect.Change |= summary.Erases // the function's failure would be joined to something made of it
		}
	}
	for i := range effect.Operations {
		effect.Operations[i].Joined = keeps[0].Join != nil
	}
	verdict := f.judge.Delivery(safety.Delivery{Effects: []safety.Effect{effect}})
	return f.offer("nameResult", verdict, fields{"naming": n, "keeps": keeps, "shadow": shadow})
}
