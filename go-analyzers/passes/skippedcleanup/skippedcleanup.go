// Package skippedcleanup defines an analyzer that reports a return which skips a release that the same function does
// elsewhere.
package skippedcleanup

import (
	_ "embed"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

//go:embed skippedcleanup.md
var text string

// Analyzer reports a return which skips a release that the same function does elsewhere.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	shared := &pkg{newUnlockers(flow.Of(pass)), &fatalFailures{pass: pass, known: map[*flow.Func]bool{}}}
	for _, fn := range flow.Of(pass).Funcs {
		if len(fn.Returns) == 0 || endsProcess(pass, fn) {
			continue
		}
		reported := map[*ast.CallExpr]bool{}
		for _, r := range newFunction(pass, fn, shared).resources() {
			if reported[r.acquisition] {
				continue
			}
			if ret, skipped := r.firstSkip(); ret != nil {
				findings = append(findings, r.describe(ret, skipped))
				reported[r.acquisition] = true
			}
		}
	}
	return findings
}

// firstSkip returns the first return statement that leaves r held, and the release that shows this to be a mistake.
func (r *resource) firstSkip() (*ast.ReturnStmt, *release) {
	if r.isReleasedAtOnce() || r.lastsOneTest() || r.releasedByEarlierDefer() || r.heldByCaller() || r.freesNothing() {
		return nil, nil
	}
	r.findReleases()
	if len(r.proofs) == 0 || !slices.ContainsFunc(r.untilRelease.Nodes(), r.isHeldReturn) {
		return nil, nil
	}
	if r.closeCommits() || r.closeOnlyFlushes() || r.isStopwatch() || r.endsWithOwner() {
		return nil, nil
	}
	held := r.follow(paths.Search{Stop: r.endsOrHandsOn, Avoid: r.endsItself})
	for _, n := range held.Nodes() {
		ret, ok := n.(*ast.ReturnStmt)
		if !ok || r.endsOrHandsOn(ret) || r.acquisitionFailed(ret, held[ret]) {
			continue
		}
		if skipped := r.skippedBy(ret, held[ret]); skipped != nil && !r.processExits(ret, held[ret], skipped) {
			return ret, skipped
		}
	}
	return nil, nil
}

// skippedBy returns the release that ret should have come to, or nil where ret may be meant to leave r held.
func (r *resource) skippedBy(ret *ast.ReturnStmt, known paths.Known) *release {
	fails := r.fails(ret, known)
	next := r.releaseBelow(ret)
	switch {
	case r.isFromGetter():
		return nil
	case next != nil && next.deferred && (fails || !next.guarded):
		return next
	case next != nil && next.guarded, r.isBorrowed():
		return nil
	case next != nil && r.variable != nil:
		return next
	case !fails && r.onlyFailuresRelease() && !r.isNewDescriptor():
		return nil
	case next != nil:
		return next
	case r.decidedByState(ret), r.isLentForGood(ret):
		return nil
	}
	return r.proofs[len(r.proofs)-1]
}

func (r *resource) describe(ret *ast.ReturnStmt, skipped *release) finding.Finding {
	var at analysis.Range = ret
	leaves := "this return"
	if ret.Pos() == r.Body.Rbrace {
		at, leaves = finding.Span{From: r.Body.Rbrace, To: r.Body.End()}, "the end of "+r.Name()
	}
	name := types.ExprString(skipped.subject)
	var f finding.Finding
	if skipped.deferred && skipped.site.Pos() > ret.Pos() {
		f = finding.At(at, "%s comes before the defer, so %s", leaves, skipped.consequence(name))
		f.Relate(skipped.site, "deferred too late here")
	} else {
		f = finding.At(at, "%s skips the release that another path does, so %s", leaves, skipped.consequence(name))
		f.Relate(skipped.site, "the other path releases it here")
	}
	f.Relate(r.acquisition, "acquired here")
	f.Plan = func() finding.Plan {
		return fixplan.AddRelease(r.pass, r.Node, fixplan.Skipped{Acquired: r.acquisition, Value: skipped.subject, Release: skipped.call, Exit: ret})
	}
	return f
}
