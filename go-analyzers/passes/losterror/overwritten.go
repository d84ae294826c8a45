package losterror

import (
	"go/ast"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
)

// overwritten finds where the literal of d replaces a failure in the result with a value that may be nil.
func overwritten(pass *analysis.Pass, failures *failures, d *flow.Defer) []finding.Finding {
	fn, lit, result := failures.fn, d.Literal, failures.fn.Result
	if result == nil || !lit.Writes(result) {
		return nil
	}
	writes := map[ast.Node]*flow.Step{}
	for _, step := range lit.StepsOf(result) {
		if step.Kind == flow.Assign && step.Value != nil {
			writes[step.Stmt] = step
		}
	}
	var findings []finding.Finding
	derived := derivation{lit, map[*types.Var]bool{result: true}}
	guard.Walker[intent]{
		Assume: func(i intent, cond ast.Expr, truth bool) intent { return i.assume(lit, result, cond, truth) },
		Visit: func(i intent, n ast.Node) {
			defer derived.follow(n)
			assign, _ := n.(*ast.AssignStmt)
			step := writes[n]
			if assign == nil || step == nil || i.shown(lit, step.Value) || derived.includes(step.Value) {
				return
			}
			if step.State == flow.NonNil || step.State == flow.Nil || !failures.inPlace(d, step) {
				return
			}
			f := finding.At(assign, "this overwrites %s when %s has already failed, and turns the failure into success if %s is nil",
				result.Name(), fn.Name(), brief(step.Value))
			if cause := failures.firstAfter(d); cause != nil {
				f.Relate(cause.Node, "a failure that is lost")
			}
			f.Losses = losses(assign)
			f.Plan = func() finding.Plan { return fixplan.KeepBoth(pass, fn.Node, assign, result) }
			findings = append(findings, f)
		},
	}.Walk(intent{}, lit.Body.List)
	return findings
}

func brief(value ast.Expr) string {
	if call := code.Call(value); call != nil {
		return "the error of " + code.Spelling(call)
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
	call := code.Call(e)
	return call != nil && code.CalleeName(lit.Info, call) == "recover"
}

// A derivation holds the variables into which a literal has, so far, put something of the result's old value.
type derivation struct {
	lit  *flow.Func
	vars map[*types.Var]bool
}

func (d derivation) includes(n ast.Node) bool {
	for id := range code.All[*ast.Ident](n) {
		if d.vars[code.Local(d.lit.Info, id)] {
			return true
		}
		if closure := d.lit.Facts.Literal(id); closure != nil {
			for v := range code.Locals(d.lit.Info, closure) {
				if d.vars[v] {
					return true
				}
			}
		}
	}
	return false
}

func (d derivation) follow(n ast.Node) {
	taint := func(e ast.Expr) {
		for v := range code.Locals(d.lit.Info, e) {
			d.vars[v] = true
		}
	}
	for a := range code.AllAssignments(n) {
		if a.Value != nil && d.includes(a.Value) {
			taint(a.Target)
		}
	}
	// After all.Add(err), all.Err() depends on it.
	for call := range code.Own[*ast.CallExpr](n) {
		receiver, _ := code.Method(d.lit.Info, call)
		if receiver != nil && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return d.includes(arg) }) {
			taint(receiver)
		}
	}
}

// failures knows where a function's error result may have come to hold a failure.
type failures struct {
	fn      *flow.Func
	known   bool
	returns []*flow.Step
	before  flow.Region
}

func (f *failures) find() {
	if f.known {
		return
	}
	f.known = true
	for _, ret := range f.fn.Returns {
		if _, state := f.fn.Outcome(ret); state.MayFail() {
			f.returns = append(f.returns, ret)
		}
	}
	causes := slices.Clone(f.returns)
	// A defer that is registered later runs earlier. Its step comes before that of its own registration.
	for _, step := range f.fn.StepsOf(f.fn.Result) {
		if step.Kind == flow.Watch && step.Writes {
			causes = append(causes, step)
		}
	}
	f.before = flow.Before(causes)
}

// inPlace reports whether the result may hold a failure when the literal of d comes to the assignment step.
func (f *failures) inPlace(d *flow.Defer, step *flow.Step) bool {
	if !step.Prev[0].State.MayFail() {
		return false
	}
	f.find()
	if f.before.Contains(d.Step) {
		return true
	}
	return slices.ContainsFunc(step.Prev[0].Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Assign && origin.State.MayFail()
	})
}

// firstAfter returns a return statement that may fail once d is registered, or nil.
func (f *failures) firstAfter(d *flow.Defer) *flow.Step {
	i := sort.Search(len(f.returns), func(i int) bool { return f.returns[i].Node.Pos() > d.Stmt.Pos() })
	if i < len(f.returns) && d.Step.Reaches(f.returns[i]) {
		return f.returns[i]
	}
	return nil
}
