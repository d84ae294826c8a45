package deadassign

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// onlyWrappedInVain returns the failures in the local v that nothing reads but deferred helpers, which in turn only
// write them back to v, where namedresult reports them as lost.
func onlyWrappedInVain(fn *flow.Func, v *types.Var) map[*flow.Step]bool {
	isWatch := func(step *flow.Step) bool { return step.Kind == flow.Watch }
	if !code.IsError(v.Type()) || !fn.Owns(v) || fn.IsResult(v) || !slices.ContainsFunc(fn.StepsOf(v), isWatch) {
		return nil
	}
	failures := map[*flow.Step]bool{}
	var reads []*flow.Step
	for _, step := range fn.StepsOf(v) {
		if step.Kind == flow.Escape || isWatch(step) && !onlyWritesBack(fn, step) {
			return nil
		} else if step.Reads && !isWatch(step) {
			reads = append(reads, step)
		}
		failures[step] = step.Kind == flow.Assign && step.Read && step.State.MayFail()
	}
	for _, origin := range flow.Origins(reads...) {
		delete(failures, origin)
	}
	return failures
}

func onlyWritesBack(fn *flow.Func, watch *flow.Step) bool {
	pointers := fn.Facts.Pointers(watch.Stmt.(*ast.DeferStmt).Call, nil)
	if len(pointers) != 1 || pointers[0].Arg != watch.Node {
		return false
	}
	// What a helper from the settings does is not known, and it has no place at which it writes.
	p := pointers[0]
	return p.Write.File != "" && !p.Effect.Has(summary.Reports|summary.Keeps) && !p.Change.Has(summary.Branches)
}
