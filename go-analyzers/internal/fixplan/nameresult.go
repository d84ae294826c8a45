package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// NameResult plans to make the deferred code of fn that uses the local or parameter v use fn's error result.
func NameResult(pass *analysis.Pass, fn ast.Node, v *types.Var) finding.Plan {
	f := in(pass, fn)
	switch _, known := f.resultPlans[v]; {
	case known, f.ErrorResult == nil, v == f.ErrorResult, len(f.Mentions[v]) == 0, !f.Flow.Owns(v):
	case f.Owner(f.Mentions[v][0]) != f.Node && code.Covers(f.Owner(f.Mentions[v][0]), v.Pos()):
		f.resultPlans[v] = f.deliverShadow(v)
	case code.IsError(v.Type()):
		f.resultPlans[v] = f.promote(v)
	}
	return f.resultPlans[v]
}

// promote turns v into the result if it can, and otherwise points the deferred code alone at the result.
// It corrects the deferred writes that did no harm in a local, and would erase a failure in the result.
func (f *function) promote(v *types.Var) finding.Plan {
	erasing, ok := f.erasingWrites(v)
	var places []token.Pos
	for _, s := range erasing {
		places = append(places, s.places()...)
	}
	n := f.merge(v)
	d := safety.Delivery{Replaced: v, Merged: n != nil}
	if !d.Merged || len(n.Renames) > 0 {
		if other := f.retarget(v, places); other != nil && (!d.Merged || other.places() < n.places()) {
			n, d.Merged = other, false
		}
	}
	if !ok || n == nil || len(f.shadows(v, places, nil)) > 0 {
		return nil
	}
	inStretch := func(n ast.Node) bool {
		return slices.ContainsFunc(erasing, func(s *stretch) bool { return s.covers(n) })
	}
	maps.DeleteFunc(n.Renames, func(id *ast.Ident, _ string) bool { return inStretch(id) && f.Is(id, v) })
	if n.places()+len(erasing) > maxPlaces {
		return nil
	}
	d.Effects = f.judge.EffectsOn(v, inStretch)
	var keeps []*keep
	for _, s := range erasing {
		k, stmt := f.keepOrDivert(s, n.Result), f.DeferAround(s.assign)
		if k == nil {
			return nil
		}
		if keeps = append(keeps, k); k.Value != nil || len(k.Exits) > 0 {
			added := f.adding(stmt, s.value, f.StateAt(v, s.assign) != flow.NonNil, k.Join != nil)
			reworked := f.onTheWay(v, stmt, func(n ast.Node) bool { return n.Pos() < s.assign.End() || !s.covers(n) })
			d.Effects = append(d.Effects, added, reworked)
		}
	}
	slices.SortStableFunc(d.Effects, func(a, b safety.Effect) int { return int(a.Stmt.Pos() - b.Stmt.Pos()) })

	// An edit that stays in the variable's block goes together with others that do.
	staysInBlock := v.Parent() != f.Scope && len(n.Removed) == 0 && n.Renames.countIn(v.Parent()) == len(n.Renames)
	hidesNoLocal := code.Shadowed(v) == nil || code.Shadowed(v) == f.Flow.Result
	confined := staysInBlock && hidesNoLocal && !d.Change().Has(summary.Branches|summary.Unseen)
	return f.offer("nameResult", f.judge.Delivery(d), fields{"naming": n, "keeps": keeps, "confined": confined})
}

// onTheWay describes what stmt does to v, a local that starts as nil, before that is added to the result.
func (f *function) onTheWay(v *types.Var, stmt *ast.DeferStmt, skip func(ast.Node) bool) safety.Effect {
	effect := f.judge.EffectOn(v, stmt, skip)
	effect.Change &= summary.Adds | summary.Foreign | summary.Invents | summary.Unseen
	return effect
}

// retarget leaves v to the function's body, and gives its uses in deferred code to the result.
func (f *function) retarget(v *types.Var, places []token.Pos) *naming {
	moved := f.DeferredUses(v)
	reads := func(ids []*ast.Ident) int { return len(slices.DeleteFunc(slices.Clone(ids), f.IsAssigned)) }
	if len(moved) == 0 || code.Covers(f.Body, v.Pos()) && reads(moved) == reads(f.Uses(v)) {
		return nil // v would be declared and not used
	}
	for _, id := range moved {
		places = append(places, id.Pos())
	}
	n := f.separateResult(places, nil)
	n.Renames.set(n.Result, moved...)
	return n
}

// erasingWrites finds the assignments in deferred code that may put nil over a failure in v.
func (f *function) erasingWrites(v *types.Var) (stretches []*stretch, ok bool) {
	for _, id := range f.DeferredUses(v) {
		if !f.IsAssigned(id) || len(stretches) > 0 && stretches[len(stretches)-1].covers(id) || !f.mayErase(id, v) {
			continue
		}
		var s *stretch
		if assign, ok := f.Parent(id).(*ast.AssignStmt); ok {
			s = f.stretchFrom(assign, v)
		}
		if s == nil || len(stretches) == maxPlaces {
			return nil, false
		}
		stretches = append(stretches, s)
	}
	return stretches, true
}

func (f *function) mayErase(target *ast.Ident, v *types.Var) bool {
	value, literal := f.AssignedValue(target), f.Flow.FuncOf(f.Owner(target))
	// Then v is found to be nil while it still holds the function's outcome.
	isTested := !f.MayChange(f.MentionsIn(v, literal.Node.Pos(), target.End())[0]) && f.StateAt(v, target) == flow.Nil
	keeps := func(e ast.Expr) bool { return f.Is(e, v) || code.IsRecover(f.Info, e) }
	return value == nil || !code.IsNil(f.Info, value) && !f.isFailure(value) && !isTested && !literal.IsMadeOf(value, keeps)
}

// keepOrDivert keeps the stretch's error, unless the literal only used the variable as scratch space.
func (f *function) keepOrDivert(s *stretch, result string) *keep {
	isHandled := func(id *ast.Ident) bool {
		return !code.IsNode[*ast.BinaryExpr](code.Parent(f.Flow.CursorAt(id)).Node())
	}
	isLastWrite := func(id *ast.Ident) bool {
		return f.MayChange(id) && !f.IsUsedAfter(s.v, f.StatementOf(id), s.last.End())
	}
	if !slices.ContainsFunc(s.mentions[1:], isHandled) || slices.ContainsFunc(s.mentions[1:], isLastWrite) {
		return f.keep(s, result)
	}
	return f.divert(s, result, s.first != s.last)
}
