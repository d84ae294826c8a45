// Package missingdefer defines an analyzer that reports code that was meant to run at the return, and runs at once
// or never.
package missingdefer

import (
	"cmp"
	_ "embed"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

//go:embed missingdefer.md
var text string

// Analyzer reports code that was meant to run at the return, and runs at once or never.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	misplacedRecovers(pass)
	for _, fn := range flow.Of(pass.Pass).Funcs {
		for _, step := range fn.Steps {
			calledAtOnce(pass, fn, step)
		}
		for _, d := range fn.Defers {
			secondCallForgotten(pass, fn, d)
		}
	}
}

// calledAtOnce judges a step that hands an address to a call.
func calledAtOnce(pass *finding.Pass, fn *flow.Func, step *flow.Step) {
	stmt, call := step.Stmt, code.SoleCall(step.Stmt)
	isHanded := code.IsNode[*ast.ExprStmt](stmt) && call != nil && (step.Kind == flow.Lend || step.Kind == flow.Escape)
	if !isHanded || step.Prev[0].State != flow.Nil || !fn.Owns(step.Var) {
		return
	}
	idle := slices.ContainsFunc(fn.Facts.Pointers(call, nil), func(p summary.Pointer) bool {
		needsFailure := p.Effect.Has(summary.Reads) && !p.Effect.Has(summary.Always|summary.Keeps)
		return needsFailure && code.Unconvert(fn.Info, p.Arg) == step.Node
	})
	// A helper's own test calls it on a nil error on purpose.
	if idle && !fn.Facts.Callee(call).Recovers && (fn.Result != nil || !code.InTestFile(pass.Fset, stmt.Pos())) {
		f := pass.Reportf(stmt, "%s runs now, while %s is nil, and does nothing; defer it so that it sees the error",
			code.ShortName(call), step.Var.Name())
		f.LostAt(stmt.Pos())
		f.Plan = func() finding.Plan { return fixplan.AddDefer(pass.Pass, fn.Node, stmt.(*ast.ExprStmt)) }
	}
}

func secondCallForgotten(pass *finding.Pass, fn *flow.Func, d *flow.Defer) {
	call := d.Stmt.Call
	returned, ok := code.As[*types.Signature](fn.Info.TypeOf(call))
	if !ok {
		return
	}
	callee := cmp.Or(fn.Facts.Callee(call), &summary.Summary{})
	// Where the returned function is not known, only a plain func() that is no setter's old value looks forgotten.
	if !callee.Undoes && (callee.Returns != nil || isPlain(returned) && !takes(fn.Info, call, returned)) {
		f := pass.Reportf(d.Stmt, "%s runs only at the return, and the function that it returns is never called",
			code.ShortName(call))
		f.LostAt(d.Stmt.Pos())
		f.Plan = func() finding.Plan { return fixplan.AddCall(pass.Pass, fn.Node, d.Stmt) }
	}
}

func takes(info *types.Info, call *ast.CallExpr, t *types.Signature) bool {
	for i := range code.Arguments(info, call) {
		if types.Identical(code.ParameterType(info, call, i).Underlying(), t) {
			return true
		}
	}
	return false
}

// isPlain reports whether sig is that of a function which only cleans up.
func isPlain(sig *types.Signature) bool {
	params := sig.Params()
	return params.Len() == 0 || params.Len() == 1 && code.IsErrorPointer(params.At(0).Type())
}
