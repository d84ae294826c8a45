package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

type nameResultPlan struct {
	Kind   string  `json:"kind"`
	Naming *Naming `json:"naming"`
	// Keeps correct the deferred writes that did no harm in a local, and would erase a failure in the result.
	Keeps []*Keep `json:"keeps"`
	// Shadow is set where the variable is a deferred literal's own, and stays, under this name.
	Shadow *Rename `json:"shadow,omitempty"`
	// Confined says that the edit stays in the variable's block, and so goes together with others that do.
	Confined bool `json:"confined"`

	delivery safety.Delivery
}

// NameResult plans to make the deferred code of fn that uses the local or parameter v use fn's error result.
func NameResult(pass *analysis.Pass, fn ast.Node, v *types.Var) finding.Plan {
	f := in(pass, fn)
	if _, known := f.resultPlans[v]; !known {
		f.resultPlans[v] = f.nameResult(v)
	}
	return f.resultPlans[v]
}

func (f *function) nameResult(v *types.Var) finding.Plan {
	result, _ := f.ErrorResult()
	if result == nil || v == result || len(f.Mentions[v]) == 0 || !code.Covers(f.Node, v.Pos()) {
		return nil
	}
	var plan *nameResultPlan
	if f.Owner(f.Mentions[v][0]) != f.Node && code.Covers(f.Owner(f.Mentions[v][0]), v.Pos()) {
		plan = f.deliverShadow(v)
	} else if code.IsError(v.Type()) {
		plan = f.promote(v)
	}
	if plan == nil || plan.Naming.places()+len(plan.Keeps) > maxPlaces {
		return nil
	}
	plan.Kind = "nameResult"
	return f.offerDelivery(plan, plan.delivery)
}

// promote turns v into the result if it can, and otherwise points the deferred code alone at the result.
func (f *function) promote(v *types.Var) *nameResultPlan {
	erasing, ok := f.erasingWrites(v)
	if !ok {
		return nil
	}
	var diverted []*ast.Ident
	var places []token.Pos
	for _, s := range erasing {
		diverted, places = append(diverted, s.mentions...), append(places, s.places()...)
	}
	naming := f.merge(v)
	merged := naming != nil
	if !merged || len(naming.Renames) > 0 {
		if other := f.retarget(v, places); other != nil && (!merged || other.places() < naming.places()) {
			naming, merged = other, false
		}
	}
	if naming == nil || len(erasing) > maxPlaces || len(f.shadows(v, places, nil)) > 0 {
		return nil
	}
	naming.spare(diverted)
	plan := &nameResultPlan{Naming: naming, delivery: safety.Delivery{Replaced: v, Merged: merged}}
	inStretch := func(n ast.Node) bool {
		return slices.ContainsFunc(erasing, func(s *stretch) bool { return s.first.Pos() <= n.Pos() && n.Pos() < s.last.End() })
	}
	for _, d := range f.Flow.Defers {
		if changes := f.judge.EffectOn(v, d.Stmt, inStretch); changes.Change != 0 {
			plan.delivery.Effects = append(plan.delivery.Effects, changes)
		}
	}
	for _, s := range erasing {
		keep, stmt := f.keepOrDivert(s, naming.Result), f.DeferAround(s.assign)
		if keep == nil || stmt == nil {
			return nil
		}
		plan.Keeps = append(plan.Keeps, keep)
		if keep.Capture != nil || len(keep.Detour.Exits) > 0 {
			d := f.adding(stmt, f.AssignedValue(s.target), f.StateAt(v, s.assign) != flow.NonNil, keep.Join != nil)
			plan.delivery.Effects = append(plan.delivery.Effects, d, f.reworking(stmt, v, s))
		}
	}
	slices.SortStableFunc(plan.delivery.Effects, func(a, b safety.Effect) int { return int(a.Stmt.Pos() - b.Stmt.Pos()) })
	staysInBlock := v.Parent() != f.Scope && len(naming.Removed) == 0 && naming.renamesOnlyIn(between(v.Parent().Pos(), v.Parent().End()))
	hidesNoLocal := code.Shadowed(v) == nil || code.Shadowed(v) == f.Flow.Result
	plan.Confined = staysInBlock && hidesNoLocal && !plan.delivery.Change().Has(summary.Branches|summary.Unseen)
	return plan
}

// reworking describes what the statements of a stretch after its first do on the way from nil to the result.
func (f *function) reworking(stmt *ast.DeferStmt, v *types.Var, s *stretch) safety.Effect {
	effect := f.judge.EffectOn(v, stmt, func(n ast.Node) bool { return n.Pos() < s.assign.End() || n.Pos() >= s.last.End() })
	effect.Change &= summary.Adds | summary.Foreign | summary.Invents | summary.Unseen
	return effect
}

// retarget leaves v to the function's body, and gives its uses in deferred code to the result.
func (f *function) retarget(v *types.Var, places []token.Pos) *Naming {
	var moved []*ast.Ident
	stillRead := !code.Covers(f.Body, v.Pos())
	for _, u := range f.Uses(v) {
		if u.Deferred {
			moved, places = append(moved, u.Ident), append(places, u.Ident.Pos())
		} else if u.Access != scope.Write {
			stillRead = true
		}
	}
	if len(moved) == 0 || !stillRead {
		return nil
	}
	naming := f.separateResult(places, nil)
	naming.spare(moved)
	naming.rename(naming.Result, moved)
	return naming
}

// spare takes identifiers out of the renames.
func (n *Naming) spare(ids []*ast.Ident) {
	spared := map[Range]bool{}
	for _, id := range ids {
		spared[rangeOf(id)] = true
	}
	for i := range n.Renames {
		n.Renames[i].At = slices.DeleteFunc(n.Renames[i].At, func(at Range) bool { return spared[at] })
	}
}

func (n *Naming) renamesOnlyIn(r Range) bool {
	return !n.renamesIn(Range{End: r.Start}) && !n.renamesIn(Range{r.End, math.MaxInt})
}

func (n *Naming) renamesIn(r Range) bool {
	return slices.ContainsFunc(n.Renames, func(rename Rename) bool {
		return slices.ContainsFunc(rename.At, func(at Range) bool { return r.Start <= at.Start && at.Start < r.End })
	})
}

// erasingWrites finds the assignments in deferred code that may put nil over a failure in v.
func (f *function) erasingWrites(v *types.Var) (stretches []*stretch, ok bool) {
	for _, u := range f.Uses(v) {
		covered := len(stretches) > 0 && u.Ident.Pos() < stretches[len(stretches)-1].last.End() &&
			u.Ident.Pos() >= stretches[len(stretches)-1].first.Pos()
		if !u.Deferred || u.Access != scope.Write || covered || !f.mayErase(u.Ident, v) {
			continue
		}
		assign, _ := f.Parent(u.Ident).(*ast.AssignStmt)
		if assign == nil {
			return nil, false
		}
		s := f.stretchFrom(assign, v)
		if s == nil {
			return nil, false
		}
		stretches = append(stretches, s)
	}
	return stretches, true
}

func (f *function) mayErase(target *ast.Ident, v *types.Var) bool {
	value := f.AssignedValue(target)
	if value == nil {
		return true
	}
	if code.IsNil(f.Info, value) || f.isFailure(value) || f.testedJustBefore(target, v) {
		return false
	}
	return !f.Flow.FuncOf(f.Owner(value)).IsMadeOf(value, func(e ast.Expr) bool { return f.Is(e, v) || code.IsRecover(f.Info, e) })
}

// testedJustBefore reports whether v is found to be nil before the write, while it still holds the function's outcome.
func (f *function) testedJustBefore(target *ast.Ident, v *types.Var) bool {
	earlier := f.MentionsIn(v, f.Owner(target).Pos(), target.Pos())
	return len(earlier) > 0 && f.AccessOf(earlier[0]) == scope.Read && f.StateAt(v, target) == flow.Nil
}

// keepOrDivert keeps the stretch's error, unless the literal only used the variable as scratch space.
func (f *function) keepOrDivert(s *stretch, result string) *Keep {
	handled, rewritten := false, false
	for _, id := range s.mentions[1:] {
		parent, _ := f.Context(id)
		_, compared := parent.(*ast.BinaryExpr)
		handled = handled || !compared
		if f.AccessOf(id) != scope.Read {
			later := f.LaterMentions(s.v, f.StatementOf(id))
			rewritten = rewritten || len(later) == 0 || later[0].Pos() > s.last.End()
		}
	}
	if !handled || rewritten {
		return f.keep(s, result)
	}
	keep := f.divert(s, result)
	if s.first != s.assign && s.first != s.last && !f.hoist(s, keep.Detour) {
		return nil
	}
	return keep
}
