package staleerror

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// isAboutSomethingElse reports whether v does not stand for the function's outcome: it is a parameter or gets a value,
// and no return hands it on.
func (c *bypassCheck) isAboutSomethingElse(v *types.Var) bool {
	return !c.fn.HandsOn(v) && (v.Kind() != types.LocalVar || len(c.writesOf(v)) > 0)
}

// returnsInPhase lists the returns in the part of the function that v is about. A function has such parts only if it
// also returns an error variable of another name. The part of v then reaches from its first write to its last, and
// takes in each return of a variable that has its name.
func (c *bypassCheck) returnsInPhase(v *types.Var) []*flow.Step {
	all := c.fn.Returns
	if c.byName == nil {
		c.byName = map[string][]*flow.Step{}
		for _, ret := range all {
			for _, name := range c.namesIn(ret) {
				c.byName[name] = append(c.byName[name], ret)
			}
		}
	}
	named, writes := c.byName[v.Name()], c.writesOf(v)
	if len(c.byName) == 0 || len(c.byName) == 1 && named != nil {
		return all
	}
	if len(writes) < 2 {
		return named
	}
	first, last := writes[0].Node.Pos(), max(writes[0].Node.Pos(), writes[len(writes)-1].Node.Pos())
	return slices.Concat(named[:indexAfter(named, first)], all[indexAfter(all, first):indexAfter(all, last)], named[indexAfter(named, last):])
}

// namesIn returns the names of the function's error variables that ret hands on.
func (c *bypassCheck) namesIn(ret *flow.Step) (names []string) {
	value, _ := c.fn.Outcome(ret)
	if value == nil {
		return []string{c.fn.Result.Name()}
	}
	for id := range code.Own[*ast.Ident](value) {
		if v := code.Local(c.fn.Info, id); v != nil && code.IsError(v.Type()) && c.fn.Owns(v) {
			names = append(names, v.Name())
		}
	}
	return names
}

// writesOf returns the steps that may give v a value. A declaration as nil is none.
func (c *bypassCheck) writesOf(v *types.Var) []*flow.Step {
	return slices.DeleteFunc(slices.Clone(c.fn.StepsOf(v)), func(step *flow.Step) bool {
		return !step.Writes || step.Declares && step.State == flow.Nil
	})
}
