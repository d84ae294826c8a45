package staleerror

import (
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/flow"
)

// returnsInPhase lists the returns in the part of the function that v is about. A function has such parts only if it
// also returns an error variable of another name. The part of v then reaches from its first write to its last, and
// takes in each return of a variable that has its name.
func (fn *function) returnsInPhase(v *types.Var) []*flow.Step {
	writes := slices.DeleteFunc(slices.Clone(fn.StepsOf(v)), func(step *flow.Step) bool {
		return !step.Writes || step.Declares && step.State == flow.Nil
	})
	byName := fn.byName()
	named := byName[v.Name()]
	switch {
	case !fn.HandsOn(v) && (v.Kind() != types.LocalVar || len(writes) > 0):
		return nil // it is a parameter or gets a value, and does not stand for the function's outcome
	case len(byName) == 0 || len(byName) == 1 && named != nil:
		return fn.Returns
	case len(writes) < 2:
		return named
	}
	first, last := writes[0].Node.Pos(), writes[len(writes)-1].Node.Pos()
	return slices.Concat(above(named, first), above(flow.Below(fn.Returns, first), last), flow.Below(named, last))
}

func above(steps []*flow.Step, pos token.Pos) []*flow.Step {
	return steps[:len(steps)-len(flow.Below(steps, pos))]
}

// returnsByName lists the returns that hand on an error variable of fn, for each name.
func (fn *function) returnsByName() map[string][]*flow.Step {
	byName := map[string][]*flow.Step{}
	for _, ret := range fn.Returns {
		for _, version := range fn.errorsReturned(ret) {
			if v := version.Var; fn.Owns(v) {
				byName[v.Name()] = append(byName[v.Name()], ret)
			}
		}
	}
	return byName
}
