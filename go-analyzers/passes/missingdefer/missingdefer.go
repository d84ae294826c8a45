// Package missingdefer defines an analyzer that reports code that was meant to run at the return, and runs at once
// or never.
package missingdefer

import (
	_ "embed"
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

//go:embed missingdefer.md
var text string

// Analyzer reports code that was meant to run at the return, and runs at once or never.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	findings := misplacedRecovers(pass)
	for _, fn := range flow.Of(pass).Funcs {
		for _, step := range fn.Steps {
			if f, ok := calledAtOnce(pass, fn, step); ok {
				findings = append(findings, f)
			}
		}
		for _, d := range fn.Defers {
			if f, ok := secondCallForgotten(pass, fn, d); ok {
				findings = append(findings, f)
			}
		}
	}
	return findings
}

// calledAtOnce judges a step that hands an address to a call.
func calledAtOnce(pass *analysis.Pass, fn *flow.Func, step *flow.Step) (f finding.Finding, ok bool) {
	stmt, isExpr := step.Stmt.(*ast.ExprStmt)
	if !isExpr || step.Kind != flow.Lend && step.Kind != flow.Escape || step.Prev[0].State != flow.Nil {
		return f, false
	}
	// A helper's own test calls it on a nil error on purpose.
	call := code.Call(stmt.X)
	if call == nil || !fn.Owns(step.Var) || fn.Result == nil && code.InTestFile(pass.Fset, stmt.Pos()) {
		return f, false
	}
	idle := slices.ContainsFunc(fn.Facts.Pointers(call, nil), func(p summary.Pointer) bool {
		return code.Unconvert(fn.Info, p.Arg) == step.Node && p.Effect.Has(summary.Reads) && !p.Effect.Has(summary.Always|summary.Keeps)
	})
	if !idle || fn.Facts.Callee(call).Recovers {
		return f, false
	}
	f = finding.At(stmt, "%s runs now, while %s is nil, and does nothing; defer it so that it sees the error",
		code.ShortName(call), step.Var.Name())
	f.Losses = []token.Pos{stmt.Pos()}
	f.Plan = func() finding.Plan { return fixplan.AddDefer(pass, fn.Node, stmt) }
	return f, true
}

func secondCallForgotten(pass *analysis.Pass, fn *flow.Func, d *flow.Defer) (f finding.Finding, ok bool) {
	call := d.Stmt.Call
	returnedType := fn.Info.TypeOf(call)
	if !code.Is[*types.Signature](returnedType) {
		return f, false
	}
	returned := returnedType.Underlying().(*types.Signature)
	callee := fn.Facts.Callee(call)
	if callee != nil && callee.Undoes {
		return f, false
	}
	// Where the returned function is not known, only a plain func() that is no setter's old value looks forgotten.
	if (callee == nil || callee.Returns == nil) && (takes(fn.Info, call, returned) || !isPlain(returned)) {
		return f, false
	}
	f = finding.At(d.Stmt, "%s runs only at the return, and the function that it returns is never called", code.ShortName(call))
	f.Losses = []token.Pos{d.Stmt.Pos()}
	f.Plan = func() finding.Plan { return fixplan.AddCall(pass, fn.Node, d.Stmt) }
	return f, true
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
