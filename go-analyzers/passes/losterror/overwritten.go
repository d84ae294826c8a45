package losterror

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/summary"
)

// overwriteCheck finds where the deferred literals of one function replace a failure with a value that may be nil.
type overwriteCheck struct {
	pass     *analysis.Pass
	fn       *flow.Func
	failures map[*types.Var]*failures
	testedBy map[*types.Var]*flow.Defer // the first of the defers so far to test each local
}

// check looks at the errors that matter once d has run: the result, and the locals that an earlier defer tests.
// It must see the defers in the order of the source.
func (c *overwriteCheck) check(d *flow.Defer) (findings []finding.Finding) {
	if c.failures == nil {
		c.failures, c.testedBy = map[*types.Var]*failures{}, map[*types.Var]*flow.Defer{}
	}
	for _, v := range d.Literal.Variables() {
		if !code.IsError(v.Type()) || !c.fn.Owns(v) || d.Literal.Owns(v) {
			continue
		}
		earlier := c.testedBy[v]
		if d.Literal.Writes(v) && (v == c.fn.Result || earlier != nil && earlier.Step.Reaches(d.Step)) {
			findings = append(findings, c.overwrites(d, v)...)
		}
		if earlier == nil && d.Literal.TestsOnEntry(v) {
			c.testedBy[v] = d
		}
	}
	return findings
}

func (c *overwriteCheck) overwrites(d *flow.Defer, v *types.Var) []finding.Finding {
	fn, lit := c.fn, d.Literal
	if c.failures[v] == nil {
		c.failures[v] = failuresIn(fn, v)
	}
	failures := c.failures[v]
	writes := map[ast.Node]*flow.Step{}
	for _, step := range lit.StepsOf(v) {
		if step.Kind == flow.Assign && step.Value != nil {
			writes[step.Stmt] = step
		}
	}
	var findings []finding.Finding
	keepsOld := keepsOldValue(fn, lit, v)
	guard.Walker[intent]{
		Assume: func(i intent, cond ast.Expr, truth bool) intent { return i.assume(lit, v, cond, truth) },
		Visit: func(i intent, n ast.Node) {

			assign, _ := n.(*ast.AssignStmt)
			step := writes[n]
			if assign == nil || step == nil || i.shown(lit, step.Value) || keepsOld(step) {
				return
			}
			if step.State == flow.NonNil || step.State == flow.Nil || !failures.inPlace(d, step) {
				return
			}
			var f finding.Finding
			if v == fn.Result {
				f = finding.At(assign, "this overwrites %s when %s has already failed, and turns the failure into success if %s is nil",
					v.Name(), fn.Name(), brief(step.Value))
				f.Plan = func() finding.Plan { return fixplan.KeepBoth(c.pass, fn.Node, assign, v) }
			} else {
				f = finding.At(assign, "this overwrites %s before an earlier defer tests it, which then misses the failure if %s is nil", v.Name(), brief(step.Value))
				f.Relate(finding.Span{From: c.testedBy[v].Stmt.Pos(), To: c.testedBy[v].Stmt.Call.Pos()}, "this runs afterwards, and tests %s", v.Name())
			}
			if cause := failures.firstAfter(d); cause != nil {
				f.Relate(cause.Node, "a failure that is lost")
			}
			f.Losses = losses(assign)
			findings = append(findings, f)
		},
	}.Walk(intent{}, lit.Body.List)
	return findings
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

func (i intent) assume(lit *flow.Func, result *types.Var, cond ast.Expr, truth bool) intent {
	x, isNil := code.NilTest(lit.Info, cond, truth)
	switch {
	case i.guarded:
	case x == nil:
		i.guarded = true
	case isNil:
		i.guarded = !isRecovered(lit, x)
	case code.Local(lit.Info, x) == result:
	case code.IsError(lit.Info.TypeOf(x)) || isRecovered(lit, x):
		i.guarded = true
	default:
		i.nilTested = append(slices.Clip(i.nilTested), x)
	}
	return i
}

func (i intent) shown(lit *flow.Func, value ast.Expr) bool {
	return i.guarded || slices.ContainsFunc(i.nilTested, func(x ast.Expr) bool { return !code.Contains(lit.Info, value, x) })
}

// isRecovered reports whether e is what recover returned.
func isRecovered(lit *flow.Func, e ast.Expr) bool {
	if read := lit.ReadAt(e); read != nil {
		e = read.Prev[0].Value
	}
	return code.IsRecover(lit.Info, e)
}

// overwrittenByHelper finds a helper that stores a call's error in the result, and never looks at what is there.
func overwrittenByHelper(fn *flow.Func, d *flow.Defer) (findings []finding.Finding) {
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, nil) {
		isBlind := !p.Effect.Has(summary.Reads|summary.Keeps) && p.Change.Has(summary.Adds) && p.Change.Has(summary.Erases)
		if p.Root != fn.Result || !isBlind || fn.Facts.Callee(d.Stmt.Call) == nil || fn.Facts.Callee(d.Stmt.Call).Recovers {
			continue
		}
		if cause := failuresIn(fn, fn.Result).firstAfter(d); cause != nil {
			f := finding.At(d.Stmt, "%s overwrites %s when %s has already failed, and may turn the failure into success", p.Callee, p.Root.Name(), fn.Name())
			f.Relate(cause.Node, "a failure that is lost")
			findings = append(findings, f)
		}
	}
	return findings
}
