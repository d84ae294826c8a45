// Package unreleased defines an analyzer that reports a resource which its owner never releases, or drops on a failure.
package unreleased

import (
	_ "embed"
	"go/ast"
	"go/types"
	"slices"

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
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, r := range resource.Of(pass.Pass).All {
		// Where the function releases it on some path, the others are for skippedcleanup.
		if len(r.Exits) == 0 || !r.IsOwed() || r.MayBeReleased() || r.InTest() || r.EndsWithOwner() {
			continue
		}
		mayKeep := func(exit resource.Exit) bool { return exit.Undecided || r.EndsProgram(exit) }
		handsOn := func(e trace.Event) bool { return e.Act.Has(known.Transfers) || wrapsInPlace(r, e) }
		exits := slices.DeleteFunc(slices.Clone(r.Exits), mayKeep)
		if i := slices.IndexFunc(r.Endings, handsOn); i >= 0 {
			droppedOnFailure(pass, r, exits, r.Endings[i])
		} else if len(exits) > 0 && !slices.ContainsFunc(r.Exits, r.IsLentBefore) {
			neverReleased(pass, r, exits)
		}
	}
}

// wrapsInPlace recognises conn = tls.Client(conn, config).
func wrapsInPlace(r *resource.Resource, e trace.Event) bool {
	assign, ok := e.At.Parent().Node().(*ast.AssignStmt)
	return ok && e.Act == known.Replace && slices.ContainsFunc(code.Assignments(assign), func(a code.Assignment) bool {
		return a.Target == e.Node() && code.Contains(r.Info, a.Value, a.Target)
	})
}

func neverReleased(pass *finding.Pass, r *resource.Resource, exits []resource.Exit) {
	var f *finding.Finding
	if callee := code.ShortName(r.Acquisition); r.Value != nil {
		f = pass.Reportf(r.Acquisition, "nothing releases what %s acquires, so %s", callee, consequence(r))
		f.Plan = plan(pass, r, nil)
	} else {
		f = pass.Reportf(r.Acquisition, "what %s acquires is discarded, so nothing can release it", callee)
	}
	holds := func(exit resource.Exit) bool { return !r.HoldsNothingAt(exit) }
	f.Minor = r.IsAcquiredOnce() || !slices.ContainsFunc(exits, holds) || r.InTestHelper()
}

func droppedOnFailure(pass *finding.Pass, r *resource.Resource, exits []resource.Exit, handOver trace.Event) {
	drops := func(exit resource.Exit) bool { return exit.Fails && !r.HoldsNothingAt(exit) }
	if i := slices.IndexFunc(exits, drops); i >= 0 {
		at, leaves := r.Describe(exits[i])
		f := pass.Reportf(at, "%s drops what a success hands on, so %s", leaves, consequence(r))
		f.Relate(r.Acquisition, "acquired here")
		f.Relate(handOver.Node(), "handed on here")
		f.Minor, f.Plan = r.InTestHelper(), plan(pass, r, exits[i].Stmt.(*ast.ReturnStmt))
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

func consequence(r *resource.Resource) string {
	return resource.Consequence(types.ExprString(released(r)), releaseOf(r))
}

func plan(pass *finding.Pass, r *resource.Resource, exit *ast.ReturnStmt) func() finding.Plan {
	how := releaseOf(r).How
	method := code.MethodOf(r.Type(), how)
	if r.Path == "" && (method == nil || method.Signature().Params().Len() > 0) {
		return nil
	}
	skipped := fixplan.Skipped{Acquired: r.Acquisition, Value: released(r), Method: how, Exit: exit}
	return func() finding.Plan { return fixplan.AddRelease(pass.Pass, r.Node, skipped) }
}
