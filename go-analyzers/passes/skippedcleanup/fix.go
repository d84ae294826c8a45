package skippedcleanup

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

// plan moves the defer up, or else defers the release, or else releases before ret.
func (r *resource) plan(ret *ast.ReturnStmt, skipped *release) finding.Plan {
	after, below := r.placeForDefer(ret)
	if d, ok := r.parent(skipped.site).(*ast.DeferStmt); ok {
		if i := slices.Index(below, ast.Stmt(d)); i >= 0 && !slices.ContainsFunc(below[:i], r.needsOwnCare) {
			late := fixplan.LateDefer{Stmt: d, After: after, Subject: r.place.root, Guarded: skipped.guarded, MayLiveOn: r.mayLiveOn(below[:i])}
			if plan := fixplan.MoveDeferUp(r.pass, r.Node, late); plan != nil {
				return plan
			}
		}
	}
	call := fixplan.Release{Call: skipped.call}
	if skipped.how == "Commit" {
		call = fixplan.Release{Call: skipped.subject, Method: "Rollback"}
		if len(skipped.call.Args) > 0 {
			return nil
		}
	}
	if replaced, ok := r.replacedByDefer(below); ok && !r.isInLoop(after) {
		return fixplan.DeferRelease(r.pass, r.Node, call, after, replaced)
	}
	if slices.ContainsFunc(ret.Results, r.isUsedIn) {
		return nil
	}
	return fixplan.ReleaseBefore(r.pass, r.Node, call, ret)
}

// mayLiveOn reports whether the statements both use the value, or what came with it, and can return without a failure.
func (r *resource) mayLiveOn(list []ast.Stmt) bool {
	succeeds, uses := false, false
	for _, stmt := range list {
		for ret := range code.Own[*ast.ReturnStmt](stmt) {
			succeeds = succeeds || !r.fails(ret, r.untilRelease[ret])
		}
	}
	for _, e := range r.outcomes(r.acquisition) {
		v := code.Local(r.Info, e)
		if v == nil || code.IsError(v.Type()) || len(list) == 0 {
			continue
		}
		uses = uses || slices.ContainsFunc(r.stepsWhileHeld(v), func(step *flow.Step) bool {
			return step.Node.Pos() < list[len(list)-1].End() && !r.yieldsPlainValue(step.Node)
		})
	}
	return succeeds && uses
}

// yieldsPlainValue reports whether n is the v in v.Field or v.Method(), whose value cannot refer to v.
func (r *resource) yieldsPlainValue(n ast.Node) bool {
	selector, ok := r.parent(n).(*ast.SelectorExpr)
	if !ok {
		return false
	}
	t := r.Info.TypeOf(selector)
	if call, ok := r.parent(selector).(*ast.CallExpr); ok && call.Fun == selector {
		t = r.resultOf(call)
	}
	return code.Is[*types.Basic](t) || code.IsError(t)
}

// placeForDefer returns the statement above ret from whose end on the resource is certainly held, and the rest of
// that block. It returns nil if there is none.
func (r *resource) placeForDefer(ret *ast.ReturnStmt) (after ast.Stmt, below []ast.Stmt) {
	top := r.start
	for code.Statements(r.parent(top)) == nil {
		top = r.parent(top)
	}
	list := code.Statements(r.parent(top))
	first := slices.IndexFunc(list, func(s ast.Stmt) bool { return s == top })
	i := slices.IndexFunc(list, func(s ast.Stmt) bool { return code.Within(ret, s) })
	if first < 0 || i <= first {
		return nil, nil
	}
	for i-1 > first && isPlain(list[i-1]) && !r.needsOwnCare(list[i-1]) && !r.readsOutcome(list[i-1]) {
		i--
	}
	if r.failureReaches(list[i:]) {
		return nil, nil
	}
	return list[i-1], list[i:]
}

// failureReaches reports whether a failed acquisition may come to one of the statements.
func (r *resource) failureReaches(list []ast.Stmt) bool {
	failed, tested := r.known, false
	for _, e := range r.outcomes(r.taken) {
		if t := r.Info.TypeOf(e); code.ImplementsError(t) {
			failed, tested = r.graph().With(failed, e, paths.NonZero), true
		} else if isBool(t) && r.graph().Value(r.known, e) == paths.NonZero {
			failed, tested = r.graph().With(failed, e, paths.Zero), true
		}
	}
	if err, _ := code.ErrorResult(code.Signature(r.Info, r.taken)); !tested {
		return err != nil
	}
	for n := range r.graph().From(r.start, failed, paths.Search{Stop: r.isReplacedAt}) {
		if n.Pos() >= list[0].Pos() && n.Pos() < list[len(list)-1].End() {
			return true
		}
	}
	return r.graph().Exhausted()
}

// needsOwnCare reports whether stmt releases the resource, hands it on, or asks whether there is one.
func (r *resource) needsOwnCare(stmt ast.Stmt) bool {
	for n := range code.Own[ast.Node](stmt) {
		if r.graph().Has(n) && r.endsOrHandsOn(n) {
			return true
		}
		if e, ok := n.(*ast.BinaryExpr); ok {
			if x, _ := code.NilTest(r.Info, e, true); x != nil && placeOf(r.Info, x).root == r.place.root && r.variable != nil {
				return true
			}
		}
	}
	return r.testsStatus(stmt, nil, 0)
}

// readsOutcome reports whether stmt mentions the acquisition's error, as an assertion in a test does.
func (r *resource) readsOutcome(stmt ast.Stmt) bool {
	_, isCall := stmt.(*ast.ExprStmt)
	return isCall && slices.ContainsFunc(r.outcomes(r.taken), func(e ast.Expr) bool {
		return code.IsError(r.Info.TypeOf(e)) && code.Contains(r.Info, stmt, e)
	})
}

// replacedByDefer returns the releases among the statements that a defer above them makes needless. It fails unless
// each of the others may be repeated, and the resource stays in the function's hands.
func (r *resource) replacedByDefer(list []ast.Stmt) (replaced []ast.Stmt, ok bool) {
	for _, stmt := range list {
		for n := range code.Own[ast.Node](stmt) {
			if !r.graph().Has(n) || !r.endsOrHandsOn(n) {
				continue
			}
			releases := r.releasesAt(n)
			if len(releases) != 1 || releases[0].deferred {
				return nil, false
			}
			if s, isCall := n.(*ast.ExprStmt); isCall && releases[0].how != "Commit" && s.X == releases[0].call && r.isLastAction(s) {
				replaced = append(replaced, s)
			} else if !slices.Contains([]string{"Close", "Commit", "Rollback"}, releases[0].how) {
				return nil, false
			}
		}
	}
	return replaced, len(list) > 1 && !r.onlyFailuresRelease()
}

// isLastAction reports whether the function ends right after stmt, with no further call.
func (r *resource) isLastAction(stmt ast.Stmt) bool {
	list := code.Statements(r.parent(stmt))
	rest := list[slices.Index(list, stmt)+1:]
	if len(rest) == 0 {
		return r.parent(stmt) == r.Body
	}
	ret, ok := rest[0].(*ast.ReturnStmt)
	for call := range code.All[*ast.CallExpr](rest[0]) {
		ok = ok && r.Facts.NeverNil(call)
	}
	return ok && ret != nil
}

func (r *resource) isInLoop(n ast.Node) bool {
	for ; n != nil; n = r.parent(n) {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return true
		}
	}
	return false
}

// isUsedIn reports whether e needs the resource still to be held.
func (r *resource) isUsedIn(e ast.Expr) bool {
	for call := range code.All[*ast.CallExpr](e) {
		for v := range code.Locals(r.Info, call) {
			if r.variable != nil && r.isHolder(v) && !r.Facts.NeverNil(call) {
				return true
			}
		}
	}
	return false
}
