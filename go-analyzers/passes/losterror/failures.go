package losterror

import (
	"go/types"
	"slices"
	"sort"

	"govet-defer/go-analyzers/internal/model/flow"
)

// failures knows where an error variable of a function may hold a failure as the function returns.
type failures struct {
	returns []*flow.Step
	before  flow.Region
}

func failuresIn(fn *flow.Func, v *types.Var) *failures {
	f := &failures{}
	for _, ret := range fn.Returns {
		if fn.StateAt(v, ret).MayFail() {
			f.returns = append(f.returns, ret)
		}
	}
	causes := slices.Clone(f.returns)
	// A defer that is registered later runs earlier. Its step comes before that of its own registration.
	for _, step := range fn.StepsOf(v) {
		if step.Kind == flow.Watch && step.Writes {
			causes = append(causes, step)
		}
	}
	f.before = flow.Before(causes)
	return f
}

// inPlace reports whether the variable may hold a failure when the literal of d comes to the assignment step.
func (f *failures) inPlace(d *flow.Defer, step *flow.Step) bool {
	if !step.Prev[0].State.MayFail() {
		return false
	}
	if f.before.Contains(d.Step) {
		return true
	}
	return slices.ContainsFunc(step.Prev[0].Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Assign && origin.State.MayFail()
	})
}

// firstAfter returns a return statement that may fail once d is registered, or nil.
func (f *failures) firstAfter(d *flow.Defer) *flow.Step {
	i := sort.Search(len(f.returns), func(i int) bool { return f.returns[i].Node.Pos() > d.Stmt.Pos() })
	if i < len(f.returns) && d.Step.Reaches(f.returns[i]) {
		return f.returns[i]
	}
	return nil
}
