package lostpanic

import (
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// recoveredToNil reports a defer that recovers and leaves the function's error nil.
func recoveredToNil(pass *finding.Pass, fn *flow.Func, d *flow.Defer) {
	if fn.Result == nil {
		return
	}
	var swallow *summary.Swallow
	if lit := fn.Facts.Literal(d.Stmt.Call.Fun); lit != nil {
		swallow = fn.Facts.Swallow(lit, fn.Result)
	} else if fn.Facts.Callee(d.Stmt.Call).LosesPanic {
		swallow = &summary.Swallow{}
	}
	if swallow == nil || failureIsPreset(fn, d, fn.Result) || earlierDeferNotices(fn, d) {
		return
	}
	at, what := finding.Head(d.Stmt), "recovers a panic and sets no error"
	if swallow.Assignment != nil {
		at, what = swallow.Assignment, "leaves the error nil for some panics"
	}
	f := pass.Reportf(at, "this %s, so %s then returns success", what, fn.Name())
	f.LostAt(f.Pos)
	f.Plan = func() finding.Plan { return fixplan.ReturnPanic(pass.Pass, fn.Node, d.Stmt) }
}

// failureIsPreset exempts a function in which err holds a failure wherever something can panic after d.
// That includes one in which nothing can.
func failureIsPreset(fn *flow.Func, d *flow.Defer, err *types.Var) bool {
	for _, step := range slices.Backward(fn.Steps) {
		if step == d.Step {
			break
		}
		mayPanic := step.Kind == flow.MayPanic || step.Kind == flow.Abort
		if mayPanic && fn.StateAt(err, step) != flow.NonNil && d.Step.Reaches(step) {
			return false
		}
	}
	return true
}

// earlierDeferNotices exempts a function whose earlier defer sets the error where a flag shows that it did not finish.
func earlierDeferNotices(fn *flow.Func, d *flow.Defer) bool {
	return slices.ContainsFunc(fn.Defers[:slices.Index(fn.Defers, d)], func(earlier *flow.Defer) bool {
		lit := earlier.Literal
		return lit != nil && lit.Writes(fn.Result) && slices.ContainsFunc(lit.Variables(), func(v *types.Var) bool {
			return v != fn.Result && !lit.Owns(v) && slices.ContainsFunc(fn.StepsOf(v), func(step *flow.Step) bool {
				return step.Kind == flow.Assign && step.Node.Pos() > earlier.Stmt.End()
			})
		})
	})
}
