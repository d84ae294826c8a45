// Package skippedcleanup defines an analyzer that reports a return which skips a release that the same function does
// elsewhere.
package skippedcleanup

import (
	_ "embed"
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

//go:embed skippedcleanup.md
var text string

// Analyzer reports a return which skips a release that the same function does elsewhere.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	reported := map[*ast.CallExpr]bool{}
	for _, r := range resource.Of(pass).All {
		if reported[r.Acquisition] || len(r.Releases) == 0 || len(r.Exits) == 0 || needsNoRelease(r) {
			continue
		}
		if f, ok := firstSkip(pass, r); ok {
			findings, reported[r.Acquisition] = append(findings, f), true
		}
	}
	return findings
}

// firstSkip reports the first exit that skips a release and does harm, or else the first that is minor.
func firstSkip(pass *analysis.Pass, r *resource.Resource) (minor finding.Finding, found bool) {
	for _, exit := range r.Exits {
		release, ok := skippedAt(r, exit)
		if !ok {
			continue
		}
		isEmpty, endsProgram := r.HoldsNothingAt(exit), r.EndsProgram(exit)
		// A deferred release is wanted on every path, and so is that of a lock.
		isWanted := release.Deferred || r.Kind == resource.Lock
		if isEmpty && onlyCompletes(r, release) || endsProgram && !isWanted {
			continue
		}
		// What another release undoes may outlive the process.
		endsProgram = endsProgram && (r.Holds != 0 || release.How == "Close")
		f := describe(pass, r, exit, release)
		if f.Minor = isEmpty || endsProgram || r.Kind != resource.Lock && r.InTestHelper(); !f.Minor {
			return f, true
		} else if !found {
			minor, found = f, true
		}
	}
	return minor, found
}

func describe(pass *analysis.Pass, r *resource.Resource, exit resource.Exit, release trace.Event) finding.Finding {
	at, leaves := r.Describe(exit)
	value := r.Named(release)
	name := types.ExprString(value)
	if v := code.Local(r.Info, value); v != nil && v.Pos() > r.Acquisition.End() && r.Value != nil && release.Path == "" {
		name = types.ExprString(r.Value) // and not a wrapper or a copy that comes later
	}
	consequence := resource.Consequence(name, release.Effect)
	var f finding.Finding
	if release.Deferred && release.Node().Pos() > exit.Stmt.Pos() {
		f = finding.At(at, "%s comes before the defer, so %s", leaves, consequence)
		f.Relate(release.Node(), "deferred too late here")
	} else {
		f = finding.At(at, "%s skips the release that another path does, so %s", leaves, consequence)
		f.Relate(release.Node(), "the other path releases it here")
	}
	f.Relate(r.Acquisition, "acquired here")
	if ret, ok := exit.Stmt.(*ast.ReturnStmt); ok {
		f.Plan = func() finding.Plan {
			return fixplan.AddRelease(pass, r.Node, fixplan.Skipped{Acquired: r.Acquisition, Value: value, Release: release.Call, Exit: ret})
		}
	}
	return f
}
