package earlyrelease

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/resource"
)

// unlockedAtOnce reports an Unlock right after its Lock, above work on what the lock is there for.
func unlockedAtOnce(pass *analysis.Pass, r *resource.Resource) []finding.Finding {
	release := r.Releases[0]
	unlock, ok := release.At.Parent().Node().(*ast.ExprStmt)
	above, follows := release.At.Parent().PrevSibling()
	if !ok || !follows {
		return nil
	}
	if lock, ok := above.Node().(*ast.ExprStmt); !ok || lock.X != r.Acquisition || !r.OnlyLocks(r.Acquisition) || !r.OnlyLocks(release.Call) {
		return nil
	}
	for below, more := release.At.Parent().NextSibling(); more && !r.IsTakenIn(below.Node()); below, more = below.NextSibling() {
		for e := range code.Own[ast.Expr](below.Node()) {
			if !r.Protects(e) {
				continue
			}
			f := finding.At(unlock, "%s lacks its defer, so the lock does not protect %s",
				types.ExprString(release.Call.Fun), types.ExprString(e))
			f.Relate(e, "this runs without the lock")
			f.Plan = func() finding.Plan { return fixplan.DeferUnlock(pass, r.Node, r.Acquisition, unlock) }
			return []finding.Finding{f}
		}
	}
	return nil
}

// unlockedTwice reports an Unlock after which a deferred one finds the lock released.
func unlockedTwice(r *resource.Resource) []finding.Finding {
	early, ok := r.ReleasedBeforeDefer()
	if !ok {
		return nil
	}
	f := finding.At(early.Node(), "the deferred %s will find the lock released, which is a fatal error", early.How)
	f.Relate(r.Releases[0].Node(), "deferred here")
	return []finding.Finding{f}
}
