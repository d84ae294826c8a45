package namedresult

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// check reports a write of the defer d that goes anywhere but to a result.
func (fn *function) check(d *flow.Defer, w write) {
	var f *finding.Finding
	isShadow := d.Literal != nil && d.Literal.Owns(w.v)
	// Whose variable it is decides who else might see it.
	switch {
	case fn.IsResult(w.v):
	case isShadow:
		f = fn.lostInShadow(w)
	case fn.Owns(w.v) && fn.Result != nil:
		f = fn.lostAfterReturn(d, w)
	case w.isLogged || fn.isReadByLaterDefer(d, w.v):
	case fn.Owns(w.v) && !fn.usesOf(w.v).escapes:
		f = fn.reportf(w, "%s changes %s as %s ends, and nothing reads it afterwards, so the error is lost", fn.Name())
		f.Relate(finding.Declaration(w.v), "%s is local to the function", w.v.Name())
	case !fn.Owns(w.v):
		if overwrite := overwrittenOutside(fn.Func, w.v); overwrite != nil {
			f = fn.reportf(w, "%s changes %s of the enclosing function, which overwrites it before anything reads it")
			f.Relate(overwrite.Node, "%s is overwritten here", w.v.Name())
		}
	}
	if f == nil {
		return
	}
	f.Losses, f.Minor = []token.Pos{d.Stmt.Pos(), w.target.Pos()}, w.minor
	if w.inHelper.File != "" {
		f.Related = append(f.Related, finding.Related{Message: w.writer + " writes the error here", Elsewhere: &w.inHelper})
	}
	if code.IsNode[*ast.Ident](w.target) && (code.IsError(w.v.Type()) || isShadow) && fn.Result != nil && fn.Owns(w.v) {
		f.Plan = func() finding.Plan { return fixplan.NameResult(fn.pass.Pass, fn.Node, w.v) }
	}
}

// reportf gives format who writes, and what, before the args.
func (fn *function) reportf(w write, format string, args ...any) *finding.Finding {
	return fn.pass.Reportf(w.at, format, append([]any{w.writer, types.ExprString(w.target)}, args...)...)
}

// lostAfterReturn checks a write to a local of a function that returns an error.
func (fn *function) lostAfterReturn(d *flow.Defer, w write) *finding.Finding {
	if fn.isSharedState(d, w.v) || fn.isCopiedToResult(d, w.v) || fn.neverRuns(d, w) {
		return nil
	}
	f := fn.reportf(w, "%s changes %s after %s has returned its value, so callers never see the change", fn.Name())
	switch fn.Result.Name() {
	case "", "_":
		f.Relate(fn.ResultSyntax(), "this result has no name")
	case w.v.Name():
		f.Relate(fn.ResultSyntax(), "this is the result")
		f.Relate(finding.Declaration(w.v), "this declares a new %s, which shadows the result", w.v.Name())
	default:
		f.Relate(fn.ResultSyntax(), "the result is %s, not %s", fn.Result.Name(), types.ExprString(w.target))
	}
	return f
}

// neverRuns reports whether w, like each other write of d, stands behind a guard that is nil for good, although the
// function can fail. That guard is the defect, which staleerror reports.
func (fn *function) neverRuns(d *flow.Defer, w write) bool {
	isOwn := func(origin *flow.Step) bool { return origin.Kind == flow.Assign }
	mayRun := func(step *flow.Step) bool {
		return step.Writes && (step.Prev[0].State != flow.NonNil || slices.ContainsFunc(step.Prev[0].Origins(), isOwn))
	}
	fails := func(ret *flow.Step) bool {
		value, outcome := fn.Outcome(ret)
		return outcome.MayFail() && (value == nil || !code.Mentions(fn.Info, value, w.v))
	}
	return w.step != nil && code.IsError(w.v.Type()) && fn.IsConstantGuard(d, w.v) &&
		!slices.ContainsFunc(d.Literal.StepsOf(w.v), mayRun) && fn.ReturnAfter(d, fails) != nil
}

// lostInShadow checks a write to a variable of the deferred literal itself.
func (fn *function) lostInShadow(w write) *finding.Finding {
	shadowed := code.Shadowed(w.v)
	if shadowed == nil || !code.IsError(shadowed.Type()) || !fn.Owns(shadowed) || isReadInLiteral(w.step) {
		return nil
	}
	f := fn.reportf(w, "%s changes its own %s, which shadows that of %s, so the error is lost", fn.Name())
	f.Relate(finding.Declaration(w.v), "this declares a new %s", types.ExprString(w.target))
	f.Relate(finding.Declaration(shadowed), "the %s that it shadows", types.ExprString(w.target))
	return f
}

func isReadInLiteral(step *flow.Step) bool {
	return step.Read || step.ReadInPanic || step.Prev[0].Escaped && step.Prev[0].Kind != flow.Lend
}
