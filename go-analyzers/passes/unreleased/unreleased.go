// Package unreleased defines an analyzer that reports a resource which its owner never releases, or drops on a failure.
package unreleased

import (
	_ "embed"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

//go:embed unreleased.md
var text string

// Analyzer reports a resource which its owner never releases, or drops on a failure.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, r := range resource.Of(pass).All {
		// Where the function releases it on some path, the others are for skippedcleanup.
		if len(r.Exits) == 0 || !r.IsOwed() || r.MayBeReleased() || r.InTest() || r.EndsWithOwner() {
			continue
		}
		exits := slices.DeleteFunc(slices.Clone(r.Exits), func(exit resource.Exit) bool { return exit.Undecided || r.EndsProgram(exit) })
		handOver := slices.IndexFunc(r.Endings, func(e trace.Event) bool { return e.Act.Has(known.Transfers) || wrapsInPlace(r, e) })
		check := neverReleased
		if handOver >= 0 {
			check = droppedOnFailure(r.Endings[handOver])
		}
		if f, ok := check(pass, r, exits); ok {
			f.Minor = f.Minor || r.InTestHelper()
			findings = append(findings, f)
		}
	}
	return findings
}

// wrapsInPlace recognises conn = tls.Client(conn, config).
func wrapsInPlace(r *resource.Resource, e trace.Event) bool {
	return e.Act == known.Replace && slices.ContainsFunc(code.Assignments(e.At.Parent().Node()), func(a code.Assignment) bool {
		return a.Target == e.Node() && code.Contains(r.Info, a.Value, a.Target)
	})
}

func neverReleased(pass *analysis.Pass, r *resource.Resource, exits []resource.Exit) (f finding.Finding, ok bool) {
	if len(exits) == 0 || slices.ContainsFunc(r.Exits, r.IsLentBefore) {
		return f, false
	}
	if value := released(r); value != nil {
		f = finding.At(r.Acquisition, "nothing releases what %s acquires, so %s", code.ShortName(r.Acquisition), consequence(r, value))
		f.Plan = plan(pass, r, nil)
	} else {
		f = finding.At(r.Acquisition, "what %s acquires is discarded, so nothing can release it", code.ShortName(r.Acquisition))
	}
	f.Minor = r.IsAcquiredOnce() || !slices.ContainsFunc(exits, func(exit resource.Exit) bool { return !r.HoldsNothingAt(exit) })
	return f, true
}

func droppedOnFailure(handOver trace.Event) func(*analysis.Pass, *resource.Resource, []resource.Exit) (finding.Finding, bool) {
	return func(pass *analysis.Pass, r *resource.Resource, exits []resource.Exit) (f finding.Finding, ok bool) {
		i := slices.IndexFunc(exits, func(exit resource.Exit) bool { return exit.Fails && !r.HoldsNothingAt(exit) })
		if i < 0 {
			return f, false
		}
		at, leaves := r.Describe(exits[i])
		f = finding.At(at, "%s drops what a success hands on, so %s", leaves, consequence(r, released(r)))
		f.Relate(r.Acquisition, "acquired here")
		f.Relate(handOver.Node(), "handed on here")
		f.Plan = plan(pass, r, exits[i].Stmt.(*ast.ReturnStmt))
		return f, true
	}
}

// released returns what is to be released, or nil for a value that is discarded.
func released(r *resource.Resource) ast.Expr {
	if r.Value != nil && r.Path != "" {
		return &ast.SelectorExpr{X: r.Value, Sel: ast.NewIdent(string(r.Path[1:]))}
	}
	return r.Value
}

func releaseOf(r *resource.Resource) trace.Effect {
	switch {
	case code.Is[*types.Signature](r.Type()):
		return trace.Effect{Act: known.Call}
	case code.HasMethod(r.Type(), "Rollback"):
		return trace.Effect{Act: known.Rollback, How: "Rollback"}
	}
	return trace.Effect{Act: known.Release, How: "Close"}
}

func consequence(r *resource.Resource, value ast.Expr) string {
	return resource.Consequence(types.ExprString(value), releaseOf(r))
}

func plan(pass *analysis.Pass, r *resource.Resource, exit *ast.ReturnStmt) func() finding.Plan {
	how := releaseOf(r).How
	method := code.MethodOf(r.Type(), how)
	if r.Path == "" && (method == nil || method.Signature().Params().Len() > 0) {
		return nil
	}
	return func() finding.Plan {
		return fixplan.AddRelease(pass, r.Node, fixplan.Skipped{Acquired: r.Acquisition, Value: released(r), Method: how, Exit: exit})
	}
}
