package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

// after returns those of the releases that are written below the acquisition.
func (r *resource) after() []*release {
	return r.releases[countAbove(r.releases, r.acquisition.Pos()):]
}

// isReleasedAtOnce spares the search where the release is deferred above the next return, as that of a lock mostly is.
func (r *resource) isReleasedAtOnce() bool {
	after := r.after()
	if len(after) == 0 || !after[0].deferred {
		return false
	}
	next, _ := slices.BinarySearchFunc(r.Returns, r.acquisition, func(ret *flow.Step, call *ast.CallExpr) int { return int(ret.Node.End() - call.Pos()) })
	return next == len(r.Returns) || r.Returns[next].Node.End() > after[0].site.End()
}

// findReleases follows the paths from a successful acquisition up to the releases.
func (r *resource) findReleases() {
	r.start = r.nodeOf(r.acquisition)
	taken := r.acquisition
	if r.variable != nil {
		takes := r.takes[r.place]
		i := sort.Search(len(takes), func(i int) bool { return takes[i].Pos() > r.acquisition.End() })
		if i < len(takes) && (!strings.Contains(code.ShortName(takes[i]), "Lock") || r.releases[0].how != "Close") {
			taken, r.start = takes[i], r.nodeOf(takes[i])
		}
	}
	r.taken = taken
	before, reached := r.graph().Before(r.start)
	if !reached {
		return
	}
	r.known = r.succeeded(taken, r.graph().After(r.start, before))
	r.untilRelease = r.follow(paths.Search{Stop: func(n ast.Node) bool { return r.isReplacedAt(n) || len(r.releasesAt(n)) > 0 }})
	for _, n := range r.untilRelease.Nodes() {
		r.end = n.End()
		for _, rel := range r.releasesAt(n) {
			if r.proves(rel) {
				r.proofs = append(r.proofs, rel)
			}
		}
	}
}

func (r *resource) follow(s paths.Search) paths.Reached { return r.graph().From(r.start, r.known, s) }

// succeeded adds to known that the call taken, in the node r.start, has succeeded.
func (r *resource) succeeded(taken *ast.CallExpr, known paths.Known) paths.Known {
	g := r.graph()
	err, _ := code.ErrorResult(code.Signature(r.Info, taken))
	for _, e := range r.outcomes(taken) {
		switch t := r.Info.TypeOf(e); {
		case code.ImplementsError(t) && code.Local(r.Info, e) != r.variable || code.IsError(t):
			known = g.With(known, e, paths.Zero)
		case isBool(t) && (err == nil || r.lock != nil):
			known = g.With(known, e, paths.NonZero)
		}
	}
	if after := r.after(); len(after) > 0 && r.variable != nil {
		known = g.With(known, after[0].subject, paths.NonZero)
	}
	if r.lock != nil {
		known = g.With(known, r.lock, paths.NonZero)
	}
	return known.WithVar(r.variable, paths.NonZero)
}

// outcomes lists the expressions that hold what the call taken returns.
func (r *resource) outcomes(taken *ast.CallExpr) []ast.Expr {
	outcomes := []ast.Expr{taken}
	for a := range code.Assignments(r.nodeOf(taken)) {
		if a.Value == taken && !code.IsBlank(a.Target) {
			outcomes = append(outcomes, a.Target)
		}
	}
	return outcomes
}

// releasesAt returns the releases in the node n.
func (r *resource) releasesAt(n ast.Node) []*release { return releasesIn(r.releases, n) }

func releasesIn(releases []*release, n ast.Node) []*release {
	return releases[countAbove(releases, n.Pos()):countAbove(releases, n.End())]
}

// countAbove counts the releases, which are in the order of the source, that start before pos.
func countAbove(releases []*release, pos token.Pos) int {
	return sort.Search(len(releases), func(i int) bool { return releases[i].site.Pos() >= pos })
}

// proves reports whether rel shows that the author takes the resource for one that must be released.
func (r *resource) proves(rel *release) bool {
	switch {
	case r.lock != nil:
		return rel.how == pairs[code.ShortName(r.acquisition)] && (rel.deferred || rel.how != "Stop")
	case rel.deferred:
		return true
	case rel.how == called:
		return r.isReleaseFunction(rel)
	case rel.how == "Commit":
		return code.HasMethod(r.variable.Type(), "Rollback")
	case rel.how == "Stop":
		return code.TypeName(r.variable.Type()) != "time.Timer"
	}
	return slices.Contains(releasing, rel.how)
}

// isReleaseFunction tells a returned function that releases from one that does the work: it takes nothing, and gives
// nothing, unless that is an error and the function came with another value.
func (r *resource) isReleaseFunction(rel *release) bool {
	sig := code.Signature(r.Info, rel.call)
	if strings.HasPrefix(code.TypeName(r.variable.Type()), "context.Cancel") {
		return true
	}
	if sig.Params().Len() > 0 || sig.Results().Len() > 1 {
		return false
	}
	return sig.Results().Len() == 0 || code.IsError(sig.Results().At(0).Type()) && r.index > 0
}

// isReplacedAt reports whether the resource is acquired anew at n, or its name comes to mean another.
func (r *resource) isReplacedAt(n ast.Node) bool {
	if n == r.start {
		return true
	}
	for a := range code.Assignments(n) {
		p := placeOf(r.Info, a.Target)
		if p.root == r.place.root && strings.HasPrefix(r.place.path+".", p.path+".") && !code.IsBlank(a.Target) && !r.setsEmbeddedField(a.Target) {
			return true
		}
		if r.variable != nil && slices.ContainsFunc(r.proofs, func(rel *release) bool { return code.Same(r.Info, rel.subject, a.Target) }) {
			return true
		}
	}
	return false
}

func (r *resource) setsEmbeddedField(target ast.Expr) bool {
	selector, ok := target.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	field, ok := r.Info.Uses[selector.Sel].(*types.Var)
	return ok && field.Embedded()
}

func (r *resource) isHeldReturn(n ast.Node) bool {
	_, ok := n.(*ast.ReturnStmt)
	return ok && len(r.releasesAt(n)) == 0 && !r.acquisitionFailed(n.(*ast.ReturnStmt), r.untilRelease[n])
}

// releaseBelow returns the first release below ret that the code around ret comes to in any case, or nil.
func (r *resource) releaseBelow(ret *ast.ReturnStmt) *release {
	for _, rel := range r.proofs[countAbove(r.proofs, ret.Pos()):] {
		outer := r.parent(rel.site)
		for !code.Within(ret, outer) && !r.guards(outer, rel.site, rel.subject) {
			outer = r.parent(outer)
		}
		if !r.guards(outer, rel.site, rel.subject) || code.Within(ret, branchAround(outer, rel.site)) {
			return rel
		}
	}
	return nil
}
