package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

type nameResultPlan struct {
	Kind   string  `json:"kind"`
	Naming *Naming `json:"naming"`
	// Keeps mend the deferred writes that did no harm in a local, and would erase a failure in the result.
	Keeps []*Keep `json:"keeps"`
	// Shadow is set where the variable is a deferred literal's own, and stays, under this name.
	Shadow *Rename `json:"shadow,omitempty"`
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
	if result == nil || v == result || len(f.mentions[v]) == 0 || !contains(f.node, v.Pos()) {
		return nil
	}
	if f.storesRoutineFailure(v) {
		return nil
	}
	var plan *nameResultPlan
	if f.owner(f.mentions[v][0]) != f.node && contains(f.owner(f.mentions[v][0]), v.Pos()) {
		plan = f.deliverShadow(v)
	} else if code.IsError(v.Type()) && !f.hasOtherReaders(v) {
		plan = f.promote(v)
	}
	if plan == nil || plan.Naming.places()+len(plan.Keeps) > maxPlaces {
		return nil
	}
	plan.Kind = "nameResult"
	return plan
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
	if naming == nil || len(naming.Renames) > 0 {
		if other := f.retarget(v, places); naming == nil || other != nil && other.places() < naming.places() {
			naming = other
		}
	}
	if naming == nil || len(erasing) > maxPlaces || len(f.shadows(v, places, nil)) > 0 {
		return nil
	}
	naming.spare(diverted)
	plan := &nameResultPlan{Naming: naming}
	for _, s := range erasing {
		keep := f.keepOrDivert(s, naming.Result)
		if keep == nil {
			return nil
		}
		plan.Keeps = append(plan.Keeps, keep)
	}
	return plan
}

// retarget leaves v to the function's body, and gives its uses in deferred code to the result.
func (f *function) retarget(v *types.Var, places []token.Pos) *Naming {
	var moved []*ast.Ident
	stillRead := !contains(f.body, v.Pos())
	for _, u := range f.uses(v) {
		if u.timing == deferred {
			moved, places = append(moved, u.id), append(places, u.id.Pos())
		} else if u.access != write {
			stillRead = true
		}
	}
	if len(moved) == 0 || !stillRead || f.isPanicMarker(v) {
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

// isPanicMarker reports whether v is set to a failure outside any branch, for deferred code to find after a panic.
func (f *function) isPanicMarker(v *types.Var) bool {
	return f.actsOn(v) && slices.ContainsFunc(f.mentions[v], func(id *ast.Ident) bool {
		value := f.assignedValue(id)
		return value != nil && f.scope.Innermost(id.Pos()) == v.Parent() && f.isFailure(value)
	})
}

// actsOn reports whether deferred code reads v in a literal that does not write it, as a rollback does.
func (f *function) actsOn(v *types.Var) bool {
	return f.anyUse(v, func(u use) bool { return u.timing == deferred && !f.literalWrites(u.id, v) })
}

// literalWrites reports whether the mention is an address, or stands in a literal that writes v.
func (f *function) literalWrites(id *ast.Ident, v *types.Var) bool {
	literal := f.owner(id)
	return f.accessOf(id) != read || slices.ContainsFunc(f.mentionsIn(v, literal.Pos(), literal.End()),
		func(other *ast.Ident) bool { return f.accessOf(other) != read })
}

// hasOtherReaders reports whether v carries more than the function's outcome, so that some code would miss it.
func (f *function) hasOtherReaders(v *types.Var) bool {
	acts := f.actsOn(v)
	writes := f.anyUse(v, func(u use) bool { return u.timing == deferred && u.access != read })
	talksToDeferredCode := f.anyUse(v, func(u use) bool {
		return u.timing == escaped && (u.access == address || u.access == write && acts || writes && !f.literalWrites(u.id, v))
	})
	_, index := f.errorResult()
	swallowsFailure := func(r *ast.ReturnStmt) bool {
		return index < len(r.Results) && code.IsNil(f.info, r.Results[index]) && f.underFailure(r, v)
	}
	return talksToDeferredCode || acts && slices.ContainsFunc(f.returns, swallowsFailure)
}

// underFailure reports whether n stands in a branch that was taken for a failure of v.
func (f *function) underFailure(n ast.Node, v *types.Var) bool {
	for parent, child := range f.ancestors(n) {
		if test, ok := parent.(*ast.IfStmt); ok && child == test.Body && f.mentioned(v, test.Cond) {
			return !f.implies(test.Cond, true, v, token.EQL)
		}
	}
	return false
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

// deliverShadow adds to the result what a deferred literal last writes to its own variable v.
func (f *function) deliverShadow(v *types.Var) *nameResultPlan {
	var last []ast.Stmt
	var places []token.Pos
	for _, u := range f.uses(v) {
		if stmt := f.statementOf(u.id); u.access != read && len(f.laterMentions(v, stmt)) == 0 {
			if !f.inList(stmt) || f.loopAround(stmt, v.Pos()) != nil || f.owner(stmt) != f.owner(f.mentions[v][0]) {
				return nil
			}
			last, places = append(last, stmt), append(places, stmt.Pos())
		}
	}
	if len(last) == 0 || f.declaration(v) == nil || !contains(f.owner(last[0]).(*ast.FuncLit).Body, v.Pos()) {
		return nil
	}
	plan := &nameResultPlan{Naming: f.reachResult(places, v), Shadow: &Rename{To: v.Name()}}
	if v.Name() == plan.Naming.Result {
		var taken []string
		for _, rename := range plan.Naming.Renames {
			taken = append(taken, rename.To)
		}
		name := f.freshName(errorName(f.assignedValue(f.declaration(v))), f.owner(last[0]), taken...)
		plan.Shadow = &Rename{name, rangesOf(f.mentions[v])}
	}
	for _, stmt := range slices.Compact(last) {
		keep := f.deliver(stmt, v, plan.Shadow, plan.Naming.Result)
		if keep == nil {
			return nil
		}
		plan.Keeps = append(plan.Keeps, keep)
	}
	return plan
}

// deliver adds to the result what stmt writes to v.
func (f *function) deliver(stmt ast.Stmt, v *types.Var, shadow *Rename, result string) *Keep {
	assign, ok := stmt.(*ast.AssignStmt)
	if ok && len(assign.Lhs) == 1 && f.is(assign.Lhs[0], v) && code.IsError(f.info.TypeOf(assign.Rhs[0])) {
		shadow.At = slices.DeleteFunc(shadow.At, func(at Range) bool { return at == rangeOf(ast.Unparen(assign.Lhs[0])) })
		return f.capture(assign, assign.Rhs[0], result, shadow.To)
	}
	if _, isCall := stmt.(*ast.ExprStmt); !ok && !isCall || !code.IsError(v.Type()) {
		return nil
	}
	return &Keep{
		Result: result,
		Local:  shadow.To,
		Join:   f.join(stmt.Pos()),
		Blocks: f.blocksAround(stmt),
		Detour: &Detour{Statement: Offset(stmt.Pos()), Exits: []Exit{{Statement: rangeOf(stmt)}}},
	}
}
