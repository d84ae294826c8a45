// Package deadassign defines an analyzer that reports a value that is assigned and never read.
package deadassign

import (
	_ "embed"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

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
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {

		for _, v := range fn.Variables() {
			steps := fn.StepsOf(v)
			isOnlyWrapped := onlyWrappedInVain(fn, v)
			for i, step := range steps {
				if !isDead(fn, step) && !isOnlyWrapped(step) || i > 0 && dropsReleased(fn.Info, steps[i-1], step) {
					continue
				}
				f := describe(step, steps[i+1:])
				f.Minor = isMinor(fn, step)
				if assign, ok := step.Stmt.(*ast.AssignStmt); ok && code.IsError(v.Type()) && fn.Result != nil && endsFailure(fn, step) {
					f.Plan = func() finding.Plan { return fixplan.ReturnError(pass, fn.Node, assign, v) }
				}
				findings = append(findings, f)
			}
		}
	}
	return findings
}

func isDead(fn *flow.Func, step *flow.Step) bool {
	if _, named := step.Node.(*ast.Ident); step.Kind != flow.Assign || !named || !fn.Owns(step.Var) {
		return false
	}
	if step.Read || step.Escaped || step.Declares && declaresZero(fn, step) {
		return false
	}
	return !step.ReadInPanic || code.IsError(step.Var.Type()) && !isMarker(fn, step)
}

// dropsReleased recognises "x.Close(); x = nil", which is there so that a use added later fails at once.
func dropsReleased(info *types.Info, previous, step *flow.Step) bool {
	if !code.IsNil(info, step.Value) || code.IsError(step.Var.Type()) || previous.Kind != flow.Load {
		return false
	}
	for call := range code.Own[*ast.CallExpr](previous.Stmt) {
		if receiver, _ := code.Method(info, call); receiver == previous.Node {
			return true
		}
	}
	return false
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

// describe words the finding for step. later are the variable's steps that follow it in the source.
func describe(step *flow.Step, later []*flow.Step) finding.Finding {
	what := "value"
	if code.IsError(step.Var.Type()) && step.State.MayFail() {
		what = "error"
	}
	name := step.Var.Name()
	f := finding.At(step.Node, "the %s assigned to %s is never read", what, name)
	if step.Read {
		f = finding.At(step.Node, "the error assigned to %s is read only by a deferred helper whose result is lost", name)
	} else if next := overwriter(step, later); next != nil {
		f = finding.At(step.Node, "the %s assigned to %s is overwritten before anything reads it", what, name)
		if _, isReturn := next.Node.(*ast.ReturnStmt); isReturn {
			f.Relate(next.Node, "this return overwrites %s", name)
		} else {
			f.Relate(next.Node, "%s is overwritten here", name)
		}
	}
	f.Losses = []token.Pos{step.Node.Pos()}
	return f
}

// nearby is how many of a variable's later steps are searched for the one that overwrites it.
const nearby = 16

func overwriter(step *flow.Step, later []*flow.Step) *flow.Step {
	for _, next := range later[:min(nearby, len(later))] {
		if next.Kind == flow.Assign && !next.Declares && next.Replaces(step) {
			return next
		}
	}
	return nil
}

// endsFailure reports whether step stands in the last statement of an "if err != nil" block.
func endsFailure(fn *flow.Func, step *flow.Step) bool {
	test, ok := fn.CursorAt(step.Branch).Parent().Node().(*ast.IfStmt)
	return ok && code.Last(test.Body) == step.Stmt && guard.Nil(fn.Info, false, fn.IsError)(test.Cond, true)
}
