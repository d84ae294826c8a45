package flow

import (
	"go/token"
	"slices"
	"sort"
)

// Below returns those of steps, which are in the order of the source, that lie after pos.
func Below(steps []*Step, pos token.Pos) []*Step {
	return steps[sort.Search(len(steps), func(i int) bool { return steps[i].Node.Pos() > pos }):]
}

// ReturnAfter returns the first return that matches and that d is registered for, or nil. Those below d come first.
func (fn *Func) ReturnAfter(d *Defer, matches func(ret *Step) bool) *Step {
	above := len(fn.Returns) - len(Below(fn.Returns, d.Stmt.Pos()))
	for i := range fn.Returns {
		if ret := fn.Returns[(above+i)%len(fn.Returns)]; matches(ret) && d.Step.Reaches(ret) {
			return ret
		}
	}
	return nil
}

// IsDeferred reports whether fn is the literal of a defer.
func (fn *Func) IsDeferred() bool {
	return fn.Parent != nil && slices.ContainsFunc(fn.Parent.Defers, func(d *Defer) bool { return d.Literal == fn })
}
