package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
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

	change change
}

// NameResult plans to make the deferred code of fn that uses the local or parameter v use fn's error result.
func NameResult(pass *analysis.Pass, fn ast.Node, v *types.Var) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		if _, known := f.resultPlans[v]; !known {
			f.resultPlans[v] = f.nameResult(v)
		}
		return f.resultPlans[v]
	})
}

func (f *function) nameResult(v *types.Var) finding.Plan {
	result, _ := f.errorResult()
	if result == nil || v == result || len(f.mentions[v]) == 0 || !code.Covers(f.node, v.Pos()) {
		return nil
	}
	var plan *nameResultPlan
	if f.owner(f.mentions[v][0]) != f.node && code.Covers(f.owner(f.mentions[v][0]), v.Pos()) {
		plan = f.deliverShadow(v)
	} else if code.IsError(v.Type()) {
		plan = f.promote(v)
	}
	if plan == nil || plan.Naming.places()+len(plan.Keeps) > maxPlaces {
		return nil
	}
	plan.Kind = "nameResult"
	plan.change.spelled = plan.Naming.spelled()
	return f.offer(plan, plan.change)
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
	if portable := merged && f.buildsEverywhere(change{spelled: naming.spelled()}) == ""; !portable || len(naming.Renames) > 0 {
		if other := f.retarget(v, places); other != nil && (!portable || other.places() < naming.places()) {
			naming, merged = other, false
		}
	}
	if naming == nil || len(erasing) > maxPlaces || len(f.shadows(v, places, nil)) > 0 {
		return nil
	}
	naming.spare(diverted)
	plan := &nameResultPlan{Naming: naming, change: change{replaced: v, merged: merged}}
	inStretch := func(n ast.Node) bool {
		return slices.ContainsFunc(erasing, func(s *stretch) bool { return s.first.Pos() <= n.Pos() && n.Pos() < s.last.End() })
	}
	for _, d := range f.flow.Defers {
		if changes := f.changesExcept(d.Stmt, v, inStretch); changes.Change != 0 {
			plan.change.delivered = append(plan.change.delivered, changes)
		}
	}
	for _, s := range erasing {
		keep, stmt := f.keepOrDivert(s, naming.Result), f.deferAround(s.assign)
		if keep == nil || stmt == nil {
			return nil
		}
		plan.Keeps = append(plan.Keeps, keep)
		if keep.Capture != nil || len(keep.Detour.Exits) > 0 {
			d := f.adding(stmt, f.assignedValue(s.target), !f.guarded(s.assign, v, token.NEQ), keep.joinsAnything())
			plan.change.delivered = append(plan.change.delivered, d, f.reworking(stmt, v, s))
		}
	}
	slices.SortStableFunc(plan.change.delivered, func(a, b delivery) int { return int(a.stmt.Pos() - b.stmt.Pos()) })
	plan.Confined = merged && v.Parent() != f.scope && len(naming.Renames)+len(naming.Removed) == 0 &&
		!plan.change.toResult().Has(decides) && (code.Shadowed(v) == nil || code.Shadowed(v) == f.flow.Result)
	return plan
}

// reworking describes what the statements of a stretch after its first do on the way from nil to the result.
func (f *function) reworking(stmt *ast.DeferStmt, v *types.Var, s *stretch) delivery {
	changes := f.facts.ChangesBy(stmt.Call, v, func(n ast.Node) bool { return n.Pos() < s.assign.End() || n.Pos() >= s.last.End() })
	changes.Change &= summary.Adds | summary.Invents | summary.Unseen
	return delivery{stmt: stmt, Changes: changes}
}

// retarget leaves v to the function's body, and gives its uses in deferred code to the result.
func (f *function) retarget(v *types.Var, places []token.Pos) *Naming {
	var moved []*ast.Ident
	stillRead := !code.Covers(f.body, v.Pos())
	for _, u := range f.uses(v) {
		if u.timing == deferred {
			moved, places = append(moved, u.id), append(places, u.id.Pos())
		} else if u.access != write {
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

func (n *Naming) renamesIn(r Range) bool {
	return slices.ContainsFunc(n.Renames, func(rename Rename) bool {
		return slices.ContainsFunc(rename.At, func(at Range) bool { return r.Start <= at.Start && at.Start < r.End })
	})
}

// literalWrites reports whether the mention is an address, or stands in a literal that writes v.
func (f *function) literalWrites(id *ast.Ident, v *types.Var) bool {
	literal := f.owner(id)
	return f.accessOf(id) != read || slices.ContainsFunc(f.mentionsIn(v, literal.Pos(), literal.End()),
		func(other *ast.Ident) bool { return f.accessOf(other) != read })
}

// erasingWrites finds the assignments in deferred code that may put nil over a failure in v.
func (f *function) erasingWrites(v *types.Var) (stretches []*stretch, ok bool) {
	for _, u := range f.uses(v) {
		covered := len(stretches) > 0 && u.id.Pos() < stretches[len(stretches)-1].last.End() &&
			u.id.Pos() >= stretches[len(stretches)-1].first.Pos()
		if u.timing != deferred || u.access != write || covered || !f.mayErase(u.id, v) {
			continue
		}
		assign, _ := f.parent[u.id].(*ast.AssignStmt)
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
	value := f.assignedValue(target)
	if value == nil {
		return true
	}
	if code.IsNil(f.info, value) || f.isFailure(value) || f.testedJustBefore(target, v) {
		return false
	}
	return !f.derives(value, func(n ast.Node) bool {
		id, ok := n.(*ast.Ident)
		return ok && f.info.Uses[id] == v || f.callsBuiltin(n, "recover")
	})
}

// testedJustBefore reports whether v is found to be nil before the write, while it still holds the function's outcome.
func (f *function) testedJustBefore(target *ast.Ident, v *types.Var) bool {
	earlier := f.mentionsIn(v, f.owner(target).Pos(), target.Pos())
	return len(earlier) > 0 && f.accessOf(earlier[0]) == read && f.guarded(target, v, token.EQL)
}

// keepOrDivert keeps the stretch's error, unless the literal only used the variable as scratch space.
func (f *function) keepOrDivert(s *stretch, result string) *Keep {
	handled, rewritten := false, false
	for _, id := range s.mentions[1:] {
		parent, _ := f.context(id)
		_, compared := parent.(*ast.BinaryExpr)
		handled = handled || !compared
		if f.accessOf(id) != read {
			later := f.laterMentions(s.v, f.statementOf(id))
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

func (f *function) statementOf(n ast.Node) ast.Stmt {
	for around := range f.ancestors(n) {
		if stmt, ok := around.(ast.Stmt); ok {
			return stmt
		}
	}
	return f.body
}
