package nilcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
)

// fieldBeforeTest reports a defer that uses a field which a call has set, before the call's error is tested. The flow
// of a function has no versions of fields, so the three stand in one block.
func (f *function) fieldBeforeTest(d *flow.Defer) *finding.Finding {
	for _, step := range slices.Backward(f.assignsAbove(d)) {
		call, test := code.Call(step.Value), f.branchAfter(step.Var, step.Stmt)
		if call == nil || test == nil || test.Pos() < d.Stmt.End() || f.failsTheTest() {
			continue
		}
		for _, a := range code.Assignments(step.Stmt) {
			if _, isField := a.Target.(*ast.SelectorExpr); !isField || !f.Facts.NilOnFailure(call, a.Index) {
				continue
			}
			if at := f.firstPanicOn(a.Target, d); at != nil {
				found := finding.At(at, "%s is nil if %s fails, and the defer comes before the test of %s, so this panics",
					types.ExprString(a.Target), code.ShortName(call), step.Var.Name())
				found.Relate(call, "this returns nil with an error")
				return &found
			}
		}
	}
	return nil
}

// assignsAbove lists the assignments of an error and another value in the few statements above d.
func (f *function) assignsAbove(d *flow.Defer) (steps []*flow.Step) {
	const nearby = 64
	end := slices.Index(f.Steps, d.Step)
	for _, step := range f.Steps[max(0, end-nearby):end] {
		isPair := step.Kind == flow.Assign && code.IsError(step.Var.Type()) && code.Is[*types.Tuple](f.Info.TypeOf(step.Value))
		if isPair && step.Branch == d.Step.Branch && step.Dominates(d.Step) {
			steps = append(steps, step)
		}
	}
	return steps
}

// firstPanicOn returns the use of field that d comes to in any case, and that panics on nil.
func (f *function) firstPanicOn(field ast.Expr, d *flow.Defer) (at ast.Node) {
	roots := []ast.Node{d.Stmt}
	if d.Literal != nil {
		roots = append(roots, guard.Unconditional(d.Literal.Body)...)
	}
	for _, root := range roots {
		ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
			if e, ok := n.(ast.Expr); ok && at == nil && code.Same(f.Info, e, field) && f.Facts.PanicsOnNil(e, stack) {
				at = stack[len(stack)-1]
			}
			binary, isBinary := n.(*ast.BinaryExpr)
			return !code.IsNode[*ast.FuncLit](n) && (!isBinary || binary.Op != token.LAND && binary.Op != token.LOR)
		})
	}
	return at
}
