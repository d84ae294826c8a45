package namedresult

import (
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// checkWrite reports a write of the defer d that goes anywhere but to a result. Whose variable it is decides who else
// might see it.
func checkWrite(fn *flow.Func, readers *readers, d *flow.Defer, w write) (f finding.Finding, lost bool) {
	switch {
	case fn.IsResult(w.v):
		return f, false
	case d.Literal != nil && d.Literal.Owns(w.v):
		return lostInShadow(fn, w)
	case !fn.Owns(w.v):
		return lostInEnclosing(fn, readers, d, w)
	case fn.Result == nil:
		return lostWithoutResult(fn, readers, d, w)
	}
	return lostAfterReturn(fn, readers, d, w)
}

// lostAfterReturn checks a write to a local of a function that returns an error.
func lostAfterReturn(fn *flow.Func, readers *readers, d *flow.Defer, w write) (f finding.Finding, lost bool) {
	if readers.isSharedState(d, w.v) || readers.isCopiedToResult(d, w.v) || neverRuns(fn, d, w) {
		return f, false
	}
	name := types.ExprString(w.target)
	f = finding.At(w.at, "%s changes %s after %s has returned its value, so callers never see the change", w.writer, name, fn.Name())
	switch {
	case fn.Result.Name() == "" || fn.Result.Name() == "_":
		f.Relate(fn.ResultSyntax(), "this result has no name")
	case fn.Result.Name() == w.v.Name():
		f.Relate(fn.ResultSyntax(), "this is the result")
		f.Relate(finding.Declaration(w.v), "this declares a new %s, which shadows the result", w.v.Name())
	default:
		f.Relate(fn.ResultSyntax(), "the result is %s, not %s", fn.Result.Name(), name)
	}
	return f, true
}

// neverRuns reports whether w, like each other write of d, stands behind a guard that is nil for good, although the
// function can fail. That guard is the defect, which staleerror reports.
func neverRuns(fn *flow.Func, d *flow.Defer, w write) bool {
	if w.step == nil || !code.IsError(w.v.Type()) || !fn.IsConstantGuard(d, w.v) {
		return false
	}
	isOwn := func(origin *flow.Step) bool { return origin.Kind == flow.Assign }
	mayRun := func(step *flow.Step) bool {
		return step.Writes && (step.Prev[0].State != flow.NonNil || slices.ContainsFunc(step.Prev[0].Origins(), isOwn))
	}
	return !slices.ContainsFunc(d.Literal.StepsOf(w.v), mayRun) && slices.ContainsFunc(fn.Returns, func(ret *flow.Step) bool {
		value, outcome := fn.Outcome(ret)
		return outcome.MayFail() && d.Step.Reaches(ret) && (value == nil || !code.Mentions(fn.Info, value, w.v))
	})
}

// lostWithoutResult checks a write to a local of a function that returns no error.
func lostWithoutResult(fn *flow.Func, readers *readers, d *flow.Defer, w write) (f finding.Finding, lost bool) {
	if w.isLogged || readers.isReadByLaterDefer(d, w.v) || readers.of(w.v).escapes {
		return f, false
	}
	f = finding.At(w.at, "%s changes %s as %s ends, and nothing reads it afterwards, so the error is lost",
		w.writer, types.ExprString(w.target), fn.Name())
	f.Relate(finding.Declaration(w.v), "%s is local to the function", w.v.Name())
	return f, true
}

// lostInShadow checks a write to a variable of the deferred literal itself.
func lostInShadow(fn *flow.Func, w write) (f finding.Finding, lost bool) {
	shadowed := code.Shadowed(w.v)
	if shadowed == nil || !code.IsError(shadowed.Type()) || !fn.Owns(shadowed) || isReadInLiteral(w.step) {
		return f, false
	}
	name := types.ExprString(w.target)
	f = finding.At(w.at, "%s changes its own %s, which shadows that of %s, so the error is lost", w.writer, name, fn.Name())
	f.Relate(finding.Declaration(w.v), "this declares a new %s", name)
	f.Relate(finding.Declaration(shadowed), "the %s that it shadows", name)
	return f, true
}

func isReadInLiteral(step *flow.Step) bool {
	return step.Read || step.ReadInPanic || step.Prev[0].Escaped && step.Prev[0].Kind != flow.Lend
}

// lostInEnclosing checks a write to a variable of the function around fn.
func lostInEnclosing(fn *flow.Func, readers *readers, d *flow.Defer, w write) (f finding.Finding, lost bool) {
	overwrite := overwrittenOutside(fn, w.v)
	if overwrite == nil || w.isLogged || readers.isReadByLaterDefer(d, w.v) {
		return f, false
	}
	f = finding.At(w.at, "%s changes %s of the enclosing function, which overwrites it before anything reads it",
		w.writer, types.ExprString(w.target))
	f.Relate(overwrite.Node, "%s is overwritten here", w.v.Name())
	return f, true
}
