// Package deadassign defines an analyzer that reports a value that is assigned and never read.
package deadassign

import (
	_ "embed"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/paths"
)

//go:embed deadassign.md
var text string

// Analyzer reports a value that is assigned and never read.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		for _, v := range fn.Variables() {
			steps, onlyWrapped := fn.StepsOf(v), onlyWrappedInVain(fn, v)
			for i, step := range steps {
				if !isDead(fn, step) && !onlyWrapped[step] || i > 0 && dropsReleased(fn, steps[i-1], step) {
					continue
				}
				f := report(pass, step, steps[i+1:])
				f.Losses, f.Minor = []token.Pos{step.Node.Pos()}, isMinor(fn, step)
				assign, ok := step.Stmt.(*ast.AssignStmt)
				if ok && code.IsError(v.Type()) && fn.Result != nil && endsFailure(fn, step) {
					f.Plan = func() finding.Plan { return fixplan.ReturnError(pass.Pass, fn.Node, assign, v) }
				}
			}
		}
	}
}

func isDead(fn *flow.Func, step *flow.Step) bool {
	isOwn := step.Kind == flow.Assign && code.IsNode[*ast.Ident](step.Node) && fn.Owns(step.Var)
	if !isOwn || step.Read || step.Escaped || step.Declares && declaresZero(fn, step) {
		return false
	}
	return !step.ReadInPanic || code.IsError(step.Var.Type()) && !isMarker(fn, step)
}

// dropsReleased recognises "x.Close(); x = nil", which is there so that a use added later fails at once.
func dropsReleased(fn *flow.Func, previous, step *flow.Step) bool {
	if !code.IsNil(fn.Info, step.Value) || code.IsError(step.Var.Type()) || previous.Kind != flow.Load {
		return false
	}
	at := code.Parent(fn.CursorAt(previous.Node))
	selector, _ := at.Node().(*ast.SelectorExpr)
	isMethod := selector != nil && fn.Info.Selections[selector].Kind() == types.MethodVal
	return isMethod && at.ParentEdgeKind() == edge.CallExpr_Fun
}

func declaresZero(fn *flow.Func, step *flow.Step) bool {
	if step.Value == nil {
		return code.IsNode[*ast.DeclStmt](step.Stmt)
	}
	value := code.Unconvert(fn.Info, step.Value)
	if lit, ok := value.(*ast.CompositeLit); ok {
		t := fn.Info.TypeOf(lit)
		return len(lit.Elts) == 0 && (code.Is[*types.Struct](t) || code.Is[*types.Array](t))
	}
	return fn.Paths().Value(nil, value) == paths.Zero
}

// nearby is how many of a variable's later steps are searched for the one that overwrites it.
const nearby = 16

// report words the finding for step. later are the variable's steps that follow it in the source.
func report(pass *finding.Pass, step *flow.Step, later []*flow.Step) *finding.Finding {
	what, name := "value", step.Var.Name()
	if step.Read {
		return pass.Reportf(step.Node, "the error assigned to %s is read only by a deferred helper whose result is lost", name)
	}
	if code.IsError(step.Var.Type()) && step.State.MayFail() {
		what = "error"
	}
	overwrites := func(next *flow.Step) bool { return next.Kind == flow.Assign && !next.Declares && next.Replaces(step) }
	i := slices.IndexFunc(later[:min(nearby, len(later))], overwrites)
	if i < 0 {
		return pass.Reportf(step.Node, "the %s assigned to %s is never read", what, name)
	}
	f := pass.Reportf(step.Node, "the %s assigned to %s is overwritten before anything reads it", what, name)
	if next := later[i].Node; code.IsNode[*ast.ReturnStmt](next) {
		f.Relate(next, "this return overwrites %s", name)
	} else {
		f.Relate(next, "%s is overwritten here", name)
	}
	return f
}

// endsFailure reports whether step stands in the last statement of an "if err != nil" block.
func endsFailure(fn *flow.Func, step *flow.Step) bool {
	test, ok := fn.CursorAt(step.Branch).Parent().Node().(*ast.IfStmt)
	return ok && code.Last(test.Body) == step.Stmt && guard.Nil(fn.Info, false, fn.IsError)(test.Cond, true)
}
