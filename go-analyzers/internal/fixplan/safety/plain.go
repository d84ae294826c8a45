package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

// isPlain reports whether call is the standard library's own release of its own value r, which can only free.
func (j *Judge) isPlain(r *resource.Resource, call ast.Node) bool {
	return r.Plain && slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		if e.Call != call || e.Wrapped || r.Kind == resource.Value && e.Path != r.Path {
			return false
		}
		if r.Holds == known.Context {
			return e.Act == known.Call && code.Local(j.Info, e.Call.Fun) != nil
		}
		receiver, _ := code.Method(j.Info, e.Call)
		return receiver != nil && scope.IsStandard(typeutil.Callee(j.Info, e.Call)) && r.Ends(e).Has(known.Release|known.Rollback)
	})
}

// plainReleases gives the resource that each act of stmt releases. It fails unless they are all plain releases.
func (j *Judge) plainReleases(stmt *ast.DeferStmt) (releases []*resource.Resource, ok bool) {
	for _, act := range j.acts(stmt) {
		released := slices.DeleteFunc(slices.Clone(j.resources), func(r *resource.Resource) bool { return !j.isPlain(r, act) })
		if len(released) != 1 {
			return nil, false
		}
		releases = append(releases, released[0])
	}
	return releases, len(releases) > 0
}

// isThereAt reports whether r has been acquired, and is not nil, on every path to n.
func (j *Judge) isThereAt(r *resource.Resource, n ast.Node) bool {
	callee, states := j.Facts.Callee(r.Acquisition), r.Before(n)
	return states&resource.None == 0 && states&^resource.Unknown != 0 && (callee == nil || !callee.NilOnSuccess.Has(r.Index))
}

// mayRelease reports whether r can be released once more at ret: it is there, and either certainly still held, or of a
// kind whose second release the standard library makes harmless. own is the defer that is to do it, or nil.
func (j *Judge) mayRelease(r *resource.Resource, ret *flow.Step, own *ast.DeferStmt) bool {
	if own == nil && r.Holds == 0 && slices.ContainsFunc(r.Events, j.testsForNil) {
		return false // the author knows of a nil that the model does not
	}
	states, ending := r.Before(ret.Node)&^resource.Held, ^known.Replace
	if r.Plain && (r.Holds == known.Transaction || r.Holds == known.Context) {
		states, ending = states&^(resource.Released|resource.Committed), ending&^known.Ends
	}
	// The states leave out the return's own operands, deferred calls, and a release that other code has been handed.
	return j.isThereAt(r, ret.Node) && states == 0 && !slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		step, ends := j.stepOf(e.Node()), r.Ends(e).Has(ending)
		isLock := r.Kind == resource.Lock && e.Path == r.Place.Path && e.Node() != r.Acquisition
		isHandedOut := e.Act.Has(known.Lend|known.Keep) && (isLock || known.Methods[e.How].Has(known.Release))
		completesWriter := e.Wrapped && known.Completes[e.How] && trace.HoldsBack(j.Info.TypeOf(e.Subject))
		writesLater := (e.Act.Has(known.Write) || completesWriter) && (own == nil || e.Node().Pos() < own.Pos())
		isPending := isHandedOut || (ends || writesLater) && e.Deferred && j.DeferOf(e.Node()) != own
		return isPending && step != nil && step.Reaches(ret) || ends && code.Within(e.Node(), ret.Node)
	})
}

func (j *Judge) testsForNil(e trace.Event) bool {
	test, _ := e.At.Parent().Node().(ast.Expr)
	x, _ := code.NilTest(j.Info, test, true)
	return x == e.Node() && e.Path == ""
}

// mayStillBeUsed reports whether other code may go on using r once it is released at ret: code that was lent the value,
// a deferred call that runs later, or whoever else unlocks the lock.
func (j *Judge) mayStillBeUsed(r *resource.Resource, ret *flow.Step, own *ast.DeferStmt) bool {
	if r.Kind == resource.Lock {
		return r.OthersRelease()
	}
	return slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		step := j.stepOf(e.Node())
		runsLater := e.Deferred && j.DeferOf(e.Node()) != own && (own == nil || e.Node().Pos() < own.Pos())
		return (runsLater || e.Act.Has(known.Lend)) && e.Path.Overlaps(r.Path) && step != nil && step.Reaches(ret)
	})
}

// startsPlainly reports whether all that stmt does is plain releases, which may start to run at the returns.
func (j *Judge) startsPlainly(stmt *ast.DeferStmt, returns []*flow.Step) bool {
	releases, ok := j.plainReleases(stmt)
	for _, r := range releases {
		isFree := func(ret *flow.Step) bool { return j.mayRelease(r, ret, stmt) && !j.mayStillBeUsed(r, ret, stmt) }
		ok = ok && all(returns, isFree)
	}
	return ok
}

// dropsNoResource shows that a caller who gives up on the new error loses nothing that it would have to release.
func (j *Judge) dropsNoResource(d Delivery) doubt {
	const lost = "The caller gets %s, and would not release that once an error comes with it."
	if !d.failsMore() {
		return ""
	}
	for result := range j.Flow.Signature.Results().Variables() {
		if t := result.Type(); trace.Follows(t) || trace.IsLive(t) {
			return doubtf(lost, "a result of type "+types.TypeString(t, (*types.Package).Name))
		}
	}
	for _, r := range j.resources {
		isReturned := slices.ContainsFunc(r.Events, func(e trace.Event) bool { return e.Act == known.Return })
		isReturned = isReturned && (r.Holds == known.Descriptor || known.Temporary[code.CalleeName(j.Info, r.Acquisition)])
		succeeds := func(exit resource.Exit) bool { return !exit.Fails }
		staysLocked := r.Kind == resource.Lock && (slices.ContainsFunc(r.Exits, succeeds) ||
			slices.ContainsFunc(r.Endings, func(e trace.Event) bool { return r.Ends(e).Has(known.Transfers) }))
		if isReturned || staysLocked {
			return doubtf(lost, "what "+types.ExprString(r.Acquisition.Fun)+" acquires")
		}
	}
	return ""
}

// wouldSkipRelease reports whether a new return before n would skip a release that the function makes further down.
func (j *Judge) wouldSkipRelease(n ast.Node) bool {
	return slices.ContainsFunc(j.resources, func(r *resource.Resource) bool {
		isDeferred := func(e trace.Event) bool { return e.Deferred && e.Node().Pos() < n.Pos() }
		return len(r.Releases) > 0 && !slices.ContainsFunc(r.Releases, isDeferred) && r.Before(n)&resource.Held != 0
	})
}

// commits reports whether n is a call that makes work final.
func (j *Judge) commits(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	isCommit := func(a trace.Action) bool { return a.Act.Has(known.Commit) }
	return ok && (j.Facts.Renames(call) || slices.ContainsFunc(j.Flow.Actions(call), isCommit))
}
