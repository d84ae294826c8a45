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

// A resource is a value that a call returns, or a lock that a call takes, where the function also releases it.
type resource struct {
	*function
	acquisition *ast.CallExpr
	stmt        ast.Stmt
	place       place
	variable    *types.Var // that holds the value; nil for a lock
	index       int        // of the value among the results
	lock        ast.Expr   // nil for a value
	releases    []*release // all of them, also those that belong to another acquisition
	removes     bool       // its releases remove a temporary file, and closing it is none

	taken        *ast.CallExpr // the acquisition, or the later call that starts the value
	start        ast.Node      // the node from whose success on it is held
	known        paths.Known
	untilRelease paths.Reached
	end          token.Pos  // of the last node in untilRelease
	proofs       []*release // the releases that the acquisition leads to
	holders      map[*types.Var]bool
}

// pairs holds the methods that take something, each with the method of the same receiver that gives it back.
var pairs = map[string]string{
	"Lock": "Unlock", "TryLock": "Unlock", "RLock": "RUnlock", "TryRLock": "RUnlock",
	"Acquire": "Release", "TryAcquire": "Release", "Start": "Stop",
}

// opens reports whether a value that has a method of this name holds nothing until that has succeeded.
func opens(method string, sig *types.Signature) bool {
	takes := strings.HasSuffix(method, "Lock") || strings.HasSuffix(method, "Acquire") ||
		slices.ContainsFunc([]string{"Start", "Acquire", "Lock", "TryLock"}, func(prefix string) bool { return strings.HasPrefix(method, prefix) })
	// With another result, these open something else.
	return takes || slices.Contains([]string{"Connect", "Dial", "Init", "Listen", "Open"}, method) && onlyReportsSuccess(sig)
}

// resources lists what the function acquires and releases.
func (f *function) resources() []*resource {
	var resources []*resource
	for _, call := range f.scan() {
		receiver, method := code.Method(f.Info, call.CallExpr)
		p := placeOf(f.Info, receiver)
		if v, ok := p.root.(*types.Var); ok && p.path == "" && !strings.HasSuffix(method, "Lock") && f.comesFromCall(v) {
			continue // the value's own resource starts there
		}
		if slices.ContainsFunc(f.releases[p], func(rel *release) bool { return rel.how == pairs[method] }) {
			resources = append(resources, &resource{function: f, acquisition: call.CallExpr, stmt: call.stmt, place: p, lock: receiver, releases: f.releases[p]})
		}
	}
	for p, releases := range f.releases {
		if v, ok := p.root.(*types.Var); ok && p.path == "" {
			resources = append(resources, f.valuesIn(v, releases)...)
		}
	}
	slices.SortStableFunc(resources, func(a, b *resource) int {
		if a.acquisition == b.acquisition {
			return a.index - b.index
		}
		return int(a.acquisition.Pos() - b.acquisition.Pos())
	})
	return resources
}

type take struct {
	*ast.CallExpr
	stmt ast.Stmt
}

// scan notes the function's releases and takes, and returns the takes that have a pair.
func (f *function) scan() []take {
	var paired []take
	ast.PreorderStack(f.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			_, isLiteral := n.(*ast.FuncLit)
			return !isLiteral
		}
		f.addReleases(call, stack)
		receiver, method := code.Method(f.Info, call)
		sig := code.Signature(f.Info, call)
		if pairs[method] == "" && !opens(method, sig) {
			return true
		}
		if p := placeOf(f.Info, receiver); p.root != nil {
			if f.takes == nil {
				f.takes = map[place][]*ast.CallExpr{}
			}
			f.takes[p] = append(f.takes[p], call)
			switch stmt := innermostStatement(stack).(type) {
			case *ast.ExprStmt, *ast.AssignStmt, *ast.IfStmt, *ast.ForStmt:
				if pairs[method] != "" && onlyReportsSuccess(sig) {
					paired = append(paired, take{call, stmt})
				}
			}
		}
		return true
	})
	return paired
}

func innermostStatement(stack []ast.Node) ast.Stmt {
	for _, n := range slices.Backward(stack) {
		if stmt, ok := n.(ast.Stmt); ok {
			return stmt
		}
	}
	return nil
}

func onlyReportsSuccess(sig *types.Signature) bool {
	for result := range sig.Results().Variables() {
		if !code.IsError(result.Type()) && !isBool(result.Type()) {
			return false
		}
	}
	return true
}

func isBool(t types.Type) bool {
	return t != nil && types.Identical(t.Underlying(), types.Typ[types.Bool])
}

// valuesIn returns the resources that the variable v holds, one for each call that gives it a value.
func (f *function) valuesIn(v *types.Var, releases []*release) []*resource {
	if !f.Owns(v) || f.IsResult(v) && code.Is[*types.Signature](v.Type()) {
		return nil
	}
	var ends, removals []*release
	for _, rel := range releases {
		switch rel.how {
		case "Unlock", "RUnlock":
			if takes := f.takes[place{root: v}]; len(takes) == 0 || pairs[code.Spelling(takes[0])] == "" {
				ends = append(ends, rel)
			}
		case removed:
			removals = append(removals, rel)
		default:
			ends = append(ends, rel)
		}
	}
	var resources []*resource
	for _, step := range f.StepsOf(v) {
		call := code.Call(step.Value)
		if _, isReturn := step.Stmt.(*ast.ReturnStmt); step.Kind != flow.Assign || call == nil || isReturn || f.Info.Types[call.Fun].IsType() || f.Info.Types[call.Fun].IsBuiltin() {
			continue
		}
		r := resource{function: f, acquisition: call, stmt: step.Stmt, place: place{root: v}, variable: v, index: step.Index}
		if closing := r; len(ends) > 0 {
			closing.releases = ends
			resources = append(resources, &closing)
		}
		if len(removals) > 0 && slices.Contains(temporary, code.CalleeName(f.Info, call)) {
			r.releases, r.removes = removals, true
			resources = append(resources, &r)
		}
	}
	return resources
}

var temporary = []string{"os.CreateTemp", "os.MkdirTemp", "io/ioutil.TempFile", "io/ioutil.TempDir"}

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
		if i < len(takes) && (!strings.Contains(code.Spelling(takes[i]), "Lock") || r.releases[0].how != "Close") {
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
		return rel.how == pairs[code.Spelling(r.acquisition)] && (rel.deferred || rel.how != "Stop")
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
		for !within(ret, outer) && !r.guards(outer, rel.site, rel.subject) {
			outer = r.parent(outer)
		}
		if !r.guards(outer, rel.site, rel.subject) || within(ret, branchAround(outer, rel.site)) {
			return rel
		}
	}
	return nil
}

// branchAround returns the branch of an if statement that holds n. Any other node is its own branch.
func branchAround(outer, n ast.Node) ast.Node {
	if s, ok := outer.(*ast.IfStmt); ok && within(n, s.Body) {
		return s.Body
	} else if ok {
		return s.Else
	}
	return outer
}
