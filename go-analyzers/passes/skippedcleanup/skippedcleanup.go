// Package skippedcleanup defines an analyzer that reports a return which skips a release that the same function does
// elsewhere.
package skippedcleanup

import (
	"cmp"
	_ "embed"
	"go/ast"
	"go/types"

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
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	reported := map[*ast.CallExpr]bool{}
	for _, r := range resource.Of(pass.Pass).All {
		if reported[r.Acquisition] || len(r.Releases) == 0 || len(r.Exits) == 0 || needsNoRelease(r) {
			continue
		}
		if s := firstSkip(r); s != nil {
			report(pass, r, s.exit, s.release, s.minor)
			reported[r.Acquisition] = true
		}
	}
}

// A skip is an exit that should have come to a release.
type skip struct {
	exit    resource.Exit
	release trace.Event
	minor   bool
}

// firstSkip returns the first skip that does harm, or else the first that is minor, or nil.
func firstSkip(r *resource.Resource) (first *skip) {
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
		s := &skip{exit, release, isEmpty || endsProgram || r.Kind != resource.Lock && r.InTestHelper()}
		if !s.minor {
			return s
		}
		first = cmp.Or(first, s)
	}
	return first
}

func report(pass *finding.Pass, r *resource.Resource, exit resource.Exit, release trace.Event, minor bool) {
	at, leaves := r.Describe(exit)
	value := r.Named(release)
	name := types.ExprString(value)
	if v := code.Local(r.Info, value); v != nil && v.Pos() > r.Acquisition.End() && r.Value != nil && release.Path == "" {
		name = types.ExprString(r.Value) // and not a wrapper or a copy that comes later
	}
	fault, note := "skips the release that another path does", "the other path releases it here"
	if release.Deferred && release.Node().Pos() > exit.Stmt.Pos() {
		fault, note = "comes before the defer", "deferred too late here"
	}
	f := pass.Reportf(at, "%s %s, so %s", leaves, fault, resource.Consequence(name, release.Effect))
	f.Minor = minor
	f.Relate(release.Node(), "%s", note)
	f.Relate(r.Acquisition, "acquired here")
	if ret, ok := exit.Stmt.(*ast.ReturnStmt); ok {
		skipped := fixplan.Skipped{Acquired: r.Acquisition, Value: value, Release: release.Call, Exit: ret}
		f.Plan = func() finding.Plan { return fixplan.AddRelease(pass.Pass, r.Node, skipped) }
	}
}
