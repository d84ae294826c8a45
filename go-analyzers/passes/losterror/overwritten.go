package losterror

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/summary"
)

// overwrittenByLiteral reports and returns the statements by which d replaces a failure with a value that may be nil.
// It looks at the errors that matter once d has run: the result, and the locals that an earlier defer tests.
func (fn *function) overwrittenByLiteral(d *flow.Defer) map[ast.Node]bool {
	overwrites := map[ast.Node]bool{}
	for _, v := range d.Literal.Variables() {
		if !code.IsError(v.Type()) || !fn.Owns(v) || d.Literal.Owns(v) {
			continue
		}
		earlier := fn.testedBy[v]
		if d.Literal.Writes(v) && (v == fn.Result || earlier != nil && earlier.Step.Reaches(d.Step)) {
			fn.reportOverwrites(d, v, overwrites)
		}
		if earlier == nil && d.Literal.TestsOnEntry(v) {
			fn.testedBy[v] = d
		}
	}
	return overwrites
}

func (fn *function) reportOverwrites(d *flow.Defer, v *types.Var, reported map[ast.Node]bool) {
	keepsOld, intents, cause := keepsOldValue(fn.Func, d.Literal, v), intentsIn(d.Literal, v), fn.failureAfter(d, v)
	// A defer that is registered later runs earlier, and may leave a failure too.
	mayHaveFailed := cause != nil || slices.ContainsFunc(flow.Below(fn.StepsOf(v), d.Stmt.End()), func(s *flow.Step) bool {
		return isDeferredWrite(s) && d.Step.Reaches(s)
	})
	isOwnFailure := func(origin *flow.Step) bool { return origin.Kind == flow.Assign && origin.State.MayFail() }
	for _, write := range d.Literal.StepsOf(v) {
		assign, ok := write.Stmt.(*ast.AssignStmt)
		if !ok || write.Value == nil || write.State == flow.NonNil || write.State == flow.Nil {
			continue
		}
		old, around := write.Prev[0], intents[assign]
		isOther := func(x ast.Expr) bool { return !code.Contains(fn.Info, write.Value, x) }
		isFailure := old.State.MayFail() && (mayHaveFailed || slices.ContainsFunc(old.Origins(), isOwnFailure))
		if !isFailure || around.guarded || slices.ContainsFunc(around.nilTested, isOther) || keepsOld(write) {
			continue
		}
		var f *finding.Finding
		if v == fn.Result {
			f = fn.reportf(assign, overwritesResult, v.Name(), fn.Name(), brief(write.Value))
			f.Plan = func() finding.Plan { return fixplan.KeepBoth(fn.pass.Pass, fn.Node, assign, v) }
		} else {
			f = fn.reportf(assign, overwritesLocal, v.Name(), brief(write.Value))
			tester := fn.testedBy[v].Stmt
			f.Relate(finding.Span{From: tester.Pos(), To: tester.Call.Pos()}, "this runs afterwards, and tests %s", v.Name())
		}
		if cause != nil {
			f.Relate(cause.Node, "a failure that is lost")
		}
		reported[assign] = true
	}
}

const (
	overwritesResult = "this overwrites %s when %s has already failed, and turns the failure into success if %s is nil"
	overwritesLocal  = "this overwrites %s before an earlier defer tests it, which then misses the failure if %s is nil"
)

// failureAfter returns a return statement at which v may hold a failure once d is registered, or nil.
func (fn *function) failureAfter(d *flow.Defer, v *types.Var) *flow.Step {
	return fn.ReturnAfter(d, func(ret *flow.Step) bool { return fn.StateAt(v, ret).MayFail() })
}

func brief(value ast.Expr) string {
	if call := code.Call(value); call != nil {
		return "the error of " + code.ShortName(call)
	}
	return "the new value"
}

// An intent sums up the guards around a statement. Most show that its author means to replace the error.
type intent struct {
	guarded   bool
	nilTested []ast.Expr // known not to be nil, which is no intent where it is the thing being cleaned up
}

// intentsIn returns the intent of each statement of lit towards the error v.
func intentsIn(lit *flow.Func, v *types.Var) map[ast.Node]intent {
	assume := func(i intent, cond ast.Expr, truth bool) intent {
		switch x, isNil := code.NilTest(lit.Info, cond, truth); {
		case i.guarded || x == nil:
			i.guarded = true
		case isNil:
			i.guarded = !isRecovered(lit, x)
		case code.Local(lit.Info, x) == v:
		case lit.IsError(x) || isRecovered(lit, x):
			i.guarded = true
		default:
			i.nilTested = append(slices.Clip(i.nilTested), x)
		}
		return i
	}
	intents := map[ast.Node]intent{}
	guard.Walker[intent]{Assume: assume, Visit: func(i intent, n ast.Node) { intents[n] = i }}.Walk(intent{}, lit.Body.List)
	return intents
}

// isRecovered reports whether e is what recover returned.
func isRecovered(lit *flow.Func, e ast.Expr) bool {
	if read := lit.ReadAt(e); read != nil {
		e = read.Prev[0].Value
	}
	return code.IsRecover(lit.Info, e)
}

// overwrittenByHelper reports a helper that stores a call's error in the result, and never looks at what is there.
func (fn *function) overwrittenByHelper(d *flow.Defer) {
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, nil) {
		isBlind := !p.Effect.Has(summary.Reads|summary.Keeps) && p.Change.Has(summary.Adds) && p.Change.Has(summary.Erases)
		if p.Root != fn.Result || !isBlind || fn.Facts.Callee(d.Stmt.Call) == nil || fn.Facts.Callee(d.Stmt.Call).Recovers {
			continue
		}
		if cause := fn.failureAfter(d, fn.Result); cause != nil {
			f := fn.pass.Reportf(d.Stmt, "%s overwrites %s when %s has already failed, and may turn the failure into success",
				p.Callee, p.Root.Name(), fn.Name())
			f.Relate(cause.Node, "a failure that is lost")
		}
	}
}
