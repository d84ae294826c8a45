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

// otherPhases returns a test for the returns that lie outside the part of the function which v is about. A function has
// such parts only if it also returns an error variable of another name. The part of v then reaches from its first write
// to its last, and takes in each return of a variable that has its name.
func (c *bypassCheck) otherPhases(v *types.Var) func(ret *flow.Step) bool {
	if !c.returnsOtherName(v) {
		return func(*flow.Step) bool { return false }
	}
	writes := c.writesOf(v)
	return func(ret *flow.Step) bool {
		isBetweenWrites := len(writes) > 1 && writes[0].Node.Pos() < ret.Node.Pos() && ret.Node.End() < writes[len(writes)-1].Node.Pos()
		return !isBetweenWrites && !slices.Contains(c.namesIn(ret), v.Name())
	}
}

func (c *bypassCheck) returnsOtherName(v *types.Var) bool {
	if c.returned == nil {
		c.returned = map[string]bool{}
		for _, ret := range c.fn.Returns {
			for _, name := range c.namesIn(ret) {
				c.returned[name] = true
			}
		}
	}
	return len(c.returned) > 1 || len(c.returned) == 1 && !c.returned[v.Name()]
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
