package deadassign

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// onlyWrappedInVain returns a test for the failures in the local v that nothing reads but deferred helpers, which in
// turn only write them back to v, where namedresult reports them as lost.
func onlyWrappedInVain(fn *flow.Func, v *types.Var) func(*flow.Step) bool {
	never := func(*flow.Step) bool { return false }
	if len(fn.Defers) == 0 || !code.IsError(v.Type()) || !fn.Owns(v) || fn.IsResult(v) {
		return never
	}
	var reads []*flow.Step
	wrapped := false
	for _, step := range fn.StepsOf(v) {
		switch {
		case step.Kind == flow.Escape, step.Kind == flow.Watch && !onlyWritesBack(fn, step):
			return never
		case step.Kind == flow.Watch:
			wrapped = true
		case step.Reads:
			reads = append(reads, step)
		}
	}
	if !wrapped {
		return never
	}
	read := map[*flow.Step]bool{}
	for _, origin := range flow.Origins(reads...) {
		read[origin] = true
	}
	return func(step *flow.Step) bool {
		return step.Kind == flow.Assign && step.Read && step.State.MayFail() && !read[step]
	}
}

func onlyWritesBack(fn *flow.Func, watch *flow.Step) bool {
	stmt, ok := watch.Stmt.(*ast.DeferStmt)
	if !ok {
		return false
	}
	pointers := fn.Facts.Pointers(stmt.Call, nil)
	if len(pointers) != 1 || pointers[0].Arg != watch.Node {
		return false
	}
	// What a helper from the settings does is not known, and it has no place at which it writes.
	return pointers[0].Write.File != "" && !pointers[0].Effect.Has(summary.Reports|summary.Keeps) && !pointers[0].Change.Has(summary.Branches)
}
