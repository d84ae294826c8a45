package earlyrelease

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/resource"
)

// unlockedAtOnce reports an Unlock right after its Lock, above work on what the lock is there for.
func unlockedAtOnce(pass *finding.Pass, r *resource.Resource) {
	release, at := r.Releases[0], r.Releases[0].At.Parent()
	unlock, ok := at.Node().(*ast.ExprStmt)
	above, _ := at.PrevSibling()
	follows := above == r.CursorAt(r.Acquisition).Parent() && code.IsNode[*ast.ExprStmt](above.Node())
	if !ok || !follows || !r.OnlyLocks(r.Acquisition) || !r.OnlyLocks(release.Call) {
		return
	}
	for below, more := at.NextSibling(); more && !r.IsTakenIn(below.Node()); below, more = below.NextSibling() {
		for e := range code.Own[ast.Expr](below.Node()) {
			if r.Protects(e) {
				f := pass.Reportf(unlock, "%s lacks its defer, so the lock does not protect %s",
					types.ExprString(release.Call.Fun), types.ExprString(e))
				f.Relate(e, "this runs without the lock")
				f.Plan = func() finding.Plan { return fixplan.DeferUnlock(pass.Pass, r.Node, r.Acquisition, unlock) }
				return
			}
		}
	}
}

// unlockedTwice reports an Unlock after which a deferred one finds the lock released.
func unlockedTwice(pass *finding.Pass, r *resource.Resource) {
	if early, ok := r.ReleasedBeforeDefer(); ok {
		f := pass.Reportf(early.Node(), "the deferred %s will find the lock released, which is a fatal error", early.How)
		f.Relate(r.Releases[0].Node(), "deferred here")
	}
}
