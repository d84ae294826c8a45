package staleerror

import (
	"go/ast"
	"go/token"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// passedTooEarly reports an error that is passed to the call of d before it is set.
func (fn *function) passedTooEarly(d *flow.Defer) bool {
	for id := range code.Own[*ast.Ident](&ast.CompositeLit{Elts: d.Stmt.Call.Args}) {
		if fn.ReadAt(id) == nil || fn.StateOf(id) != flow.Nil {
			continue
		}
		v := fn.ReadAt(id).Var
		later := flow.Below(fn.StepsOf(v), d.Stmt.End())
		first := slices.IndexFunc(later, maySetFailure)
		set := first >= 0 && d.Step.Reaches(later[first])
		if !set && !fn.IsResult(v) || d.Literal != nil && d.Literal.ReadsOnEntry(v) {
			continue
		}
		f := fn.pass.Reportf(d.Stmt, "defer evaluates %s now, while it is nil, so %s never sees a failure",
			v.Name(), code.ShortName(d.Stmt.Call))
		if set {
			f.Relate(later[first].Node, "%s is set only here", v.Name())
		}
		if !fn.unread[v] {
			f.Losses, fn.unread[v] = deadWrites(later), true
		}
		f.LostAt(d.Stmt.Pos())
		f.Plan = func() finding.Plan { return fixplan.DelayCall(fn.pass.Pass, fn.Node, d.Stmt, v) }
		return true
	}
	return false
}

func maySetFailure(step *flow.Step) bool {
	return step.Writes && !step.Declares && (step.Kind != flow.Assign || step.State.MayFail())
}

// deadWrites returns the assignments among steps that were meant for the deferred call, and that nothing reads.
func deadWrites(steps []*flow.Step) (places []token.Pos) {
	writes := slices.DeleteFunc(slices.Clone(steps), func(step *flow.Step) bool { return !maySetFailure(step) })
	for i, step := range writes {
		next := writes[min(i+1, len(writes)-1)]
		overwritten := next != step && next.Kind == flow.Assign && step.Dominates(next) && step.Branch == next.Branch
		if step.Kind == flow.Assign && !step.Read && !overwritten {
			places = append(places, step.Node.Pos())
		}
	}
	return places
}
