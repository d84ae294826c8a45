package skippedcleanup

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

// needsNoRelease reports whether r is freed in any case, or is not the function's to free.
func needsNoRelease(r *resource.Resource) bool {
	if r.InMain() {
		return true
	}
	if r.Kind == resource.Lock {
		return false // even in a test, which it makes hang
	}
	isLookedUp := r.Shared && !r.CanFail() && len(r.Acquisition.Args) == 0
	return r.InTest() || r.Holds == known.Borrowed || r.Wraps() || isLookedUp || publishes(r)
}

// publishes reports whether the release is what makes the work count, so that a failure skips it on purpose: the Close of
// an upload, or a Commit on something that is closed anyway.
func publishes(r *resource.Resource) bool {
	only := func(how string) bool {
		return !slices.ContainsFunc(r.Releases, func(e trace.Event) bool { return e.Deferred || e.How != how })
	}
	isUpload := r.Holds == 0 && code.HasMethod(r.Type(), "Write") && !code.HasMethod(r.Type(), "Read") && only("Close")
	return isUpload && !r.CanFail() || (isUpload || only("Commit")) && r.EndsWithOwner()
}

// onlyCompletes reports whether the release of a value that holds nothing is plainly meant for successes alone: it
// writes out a buffer, or it is a function that reports, as a stopwatch does.
func onlyCompletes(r *resource.Resource, release trace.Event) bool {
	flushes := func(e trace.Event) bool { return e.Call == release.Call && e.Act.Has(known.Flush|known.Write) }
	return release.Act == known.Call && !release.Deferred || slices.ContainsFunc(r.Events, flushes)
}

// skippedAt returns the release that exit should have come to, unless exit may be meant to leave r held.
func skippedAt(r *resource.Resource, exit resource.Exit) (trace.Event, bool) {
	// The first release below exit that the code around exit comes to in any case.
	i := slices.IndexFunc(r.Releases, func(e trace.Event) bool {
		return e.Node().Pos() > exit.Stmt.Pos() && isOnTheWay(r, e, exit.Stmt)
	})
	next, isBelow := r.Releases[max(i, 0)], i >= 0
	switch {
	case isBelow && next.Conditional:
		return next, next.Deferred && exit.Fails // the deferred code decides, and a success may be meant to keep r
	case isBelow && next.Deferred:
		return next, true
	case isBorrowed(r):
		return next, false
	case isBelow:
		return next, r.Kind != resource.Lock || !handsOver(r, exit)
	}
	return r.Releases[len(r.Releases)-1], !exit.Undecided && !handsOver(r, exit)
}

func isOnTheWay(r *resource.Resource, e trace.Event, exit ast.Stmt) bool {
	for outer := range code.Apart(e.At, exit) {
		kind := outer.ParentEdgeKind()
		isOtherBranch := (kind == edge.IfStmt_Body || kind == edge.IfStmt_Else) && r.Guards(outer.Parent().Node(), e)
		if isOtherBranch || r.Guards(outer.Node(), e) {
			return false
		}
	}
	return true
}

// isBorrowed reports whether the callee keeps the value too, or may: releasing it on one path proves nothing about others.
func isBorrowed(r *resource.Resource) bool {
	if r.Kind != resource.Value || r.Holds != 0 || r.Facts.Callee(r.Acquisition) != nil {
		return r.Shared
	}
	return !r.CanFail() && !code.Is[*types.Signature](r.Type()) && known.Verb(code.ShortName(r.Acquisition)) != "New"
}

// handsOver reports whether exit is a success of a function that releases only where it fails. The caller then gets
// the lock, or the value lives on.
func handsOver(r *resource.Resource, exit resource.Exit) bool {
	if _, returns := exit.Stmt.(*ast.ReturnStmt); !returns {
		return false
	}
	tellsNothing := r.Signature.Results().Len() == 0
	only, loops := r.OnlyFailuresRelease()
	if r.Kind == resource.Lock {
		// Unless a failure tells the caller that it has no lock, another function must be there to release it.
		isMeant := r.Result == nil && !tellsNothing && r.CallerReleases() // whichever answer means that it is held
		return isMeant || !exit.Fails && only && (r.OthersRelease() || !tellsNothing && !loops)
	}
	isLent := r.IsLentBefore(exit) && exit.Stmt.Pos() > r.Releases[len(r.Releases)-1].Node().Pos()
	isFresh := r.Holds != 0 && r.Holds != known.Context && (r.Plain || r.Holds == known.Descriptor)
	return (only || tellsNothing) && (isLent || !exit.Fails && !isFresh)
}
