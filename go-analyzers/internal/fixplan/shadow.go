package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// deliverShadow adds to the result what a deferred literal last writes to its own variable v.
func (f *function) deliverShadow(v *types.Var) *nameResultPlan {
	var last []ast.Stmt
	var places []token.Pos
	for _, u := range f.Uses(v) {
		if stmt := f.StatementOf(u.Ident); u.Access != scope.Read && len(f.LaterMentions(v, stmt)) == 0 {
			if !f.InList(stmt) || f.LoopAround(stmt, v.Pos()) != nil || f.Owner(stmt) != f.Owner(f.Mentions[v][0]) {
				return nil
			}
			last, places = append(last, stmt), append(places, stmt.Pos())
		}
	}
	if len(last) == 0 || f.Declaration(v) == nil || !code.Covers(f.Owner(last[0]).(*ast.FuncLit).Body, v.Pos()) {
		return nil
	}
	plan := &nameResultPlan{Naming: f.reachResult(places, v), Shadow: &Rename{To: v.Name()}}
	if v.Name() == plan.Naming.Result {
		var taken []string
		for _, rename := range plan.Naming.Renames {
			taken = append(taken, rename.To)
		}
		name := f.FreshName(f.nameAfterWriter(f.Mentions[v]), f.Owner(last[0]), taken...)
		plan.Shadow = &Rename{name, rangesOf(f.Mentions[v])}
	}
	for _, stmt := range slices.Compact(last) {
		keep := f.deliver(stmt, v, plan.Shadow, plan.Naming.Result)
		if keep == nil {
			return nil
		}
		plan.Keeps = append(plan.Keeps, keep)
	}
	stmt := f.DeferAround(last[0])
	if stmt == nil {
		return nil
	}
	// What the literal does to its own variable on the way from nil is what reaches the result.
	d := f.judge.EffectOn(v, stmt, nil)
	d.Change &= summary.Adds | summary.Foreign | summary.Invents | summary.Unseen
	for _, source := range f.SourcesOf(v) {
		for other := range code.Locals(f.Info, source) {
			if code.IsError(other.Type()) && !code.Covers(f.Owner(last[0]), other.Pos()) {
				d.Change |= summary.Erases // the function's failure would be joined to something made of it
			}
		}
	}
	for i := range d.Operations {
		d.Operations[i].Joined = plan.Keeps[0].Join != nil
	}
	plan.delivery.Effects = []safety.Effect{d}
	return plan
}

// deliver adds to the result what stmt writes to v.
func (f *function) deliver(stmt ast.Stmt, v *types.Var, shadow *Rename, result string) *Keep {
	assign, ok := stmt.(*ast.AssignStmt)
	if ok && len(assign.Lhs) == 1 && f.Is(assign.Lhs[0], v) && code.IsError(f.Info.TypeOf(assign.Rhs[0])) {
		shadow.At = slices.DeleteFunc(shadow.At, func(at Range) bool { return at == rangeOf(ast.Unparen(assign.Lhs[0])) })
		return f.capture(assign, assign.Rhs[0], result, shadow.To)
	}
	if _, isCall := stmt.(*ast.ExprStmt); !ok && !isCall || !code.IsError(v.Type()) {
		return nil
	}
	keep := &Keep{
		Result: result,
		Local:  shadow.To,
		Blocks: f.blocksAround(stmt),
		Detour: &Detour{Statement: Offset(stmt.Pos()), Exits: []Exit{{Statement: rangeOf(stmt)}}},
	}
	f.chooseJoin(keep, f.Mentions[v][len(f.Mentions[v])-1], stmt.Pos())
	return keep
}
