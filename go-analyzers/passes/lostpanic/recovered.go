package lostpanic

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// recoveredToNil reports a defer that recovers and leaves the function's error nil.
func recoveredToNil(pass *analysis.Pass, fn *flow.Func, d *flow.Defer) *finding.Finding {
	if fn.Result == nil {
		return nil
	}
	swallow := swallowOf(fn, d)
	if swallow == nil || failureIsPreset(fn, d, fn.Result) || earlierDeferNotices(fn, d) {
		return nil
	}
	var f finding.Finding
	if at := swallow.Assignment; at != nil {
		f = finding.At(at, "this leaves the error nil for some panics, so %s then returns success", fn.Name())
	} else {
		f = finding.At(finding.Span{From: d.Stmt.Pos(), To: headOf(d.Stmt)}, "this recovers a panic and sets no error, so %s then returns success", fn.Name())
	}
	f.Losses = []token.Pos{f.Pos}
	f.Plan = func() finding.Plan { return fixplan.ReturnPanic(pass, fn.Node, d.Stmt) }
	return &f
}

func swallowOf(fn *flow.Func, d *flow.Defer) *summary.Swallow {
	if lit := fn.Facts.Literal(d.Stmt.Call.Fun); lit != nil {
		return fn.Facts.Swallow(lit, fn.Result)
	}
	if fn.Facts.Callee(d.Stmt.Call).LosesPanic {
		return &summary.Swallow{}
	}
	return nil
}

// headOf returns where a defer statement ends, or the body of its literal begins.
func headOf(d *ast.DeferStmt) token.Pos {
	if lit := code.Literal(d.Call.Fun); lit != nil {
		return lit.Type.End()
	}
	return d.End()
}

// failureIsPreset exempts a function in which err holds a failure wherever something can panic after d.
// That includes one in which nothing can.
func failureIsPreset(fn *flow.Func, d *flow.Defer, err *types.Var) bool {
	for _, step := range slices.Backward(fn.Steps) {
		if step == d.Step {
			break
		}
		if (step.Kind == flow.MayPanic || step.Kind == flow.Abort) && fn.StateAt(err, step) != flow.NonNil && d.Step.Reaches(step) {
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
