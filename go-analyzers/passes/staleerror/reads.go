package staleerror

import (
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// errorsReadBy returns the local errors from which d learns how the function has ended, and whether it reads the
// named result too.
func (c *bypassCheck) errorsReadBy(d *flow.Defer) (locals []*types.Var, readsResult bool) {
	var vars []*types.Var
	for _, p := range c.fn.Facts.Pointers(d.Stmt.Call, nil) {
		if p.Effect.Has(summary.Reads) && (!p.Effect.Has(summary.Writes) || c.fn.IsResult(p.Root)) {
			vars = append(vars, p.Root)
		}
	}
	if d.Literal != nil {
		vars = append(vars, slices.DeleteFunc(d.Literal.Variables(), func(v *types.Var) bool {
			return d.Literal.Owns(v) || !d.Literal.ReadsOnEntry(v) || onlyExtends(d.Literal, v)
		})...)
	}
	readsResult = slices.Contains(vars, c.fn.Result)
	return slices.DeleteFunc(vars, func(v *types.Var) bool {
		return !code.IsError(v.Type()) || !c.fn.Owns(v) || c.fn.IsResult(v)
	}), readsResult
}

// onlyExtends reports whether lit first of all folds v into a new value of v, as in err = errors.Join(err, f.Close()).
// What it then reads is about its own work.
func onlyExtends(lit *flow.Func, v *types.Var) bool {
	steps := lit.StepsOf(v)
	i := slices.IndexFunc(steps, func(step *flow.Step) bool { return step.Kind == flow.Assign })
	return i >= 0 && steps[i].Branch == nil && steps[0].Stmt == steps[i].Stmt
}
