// Package losterror defines an analyzer that reports a deferred literal that drops an error.
package losterror

import (
	_ "embed"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed losterror.md
var text string

// Analyzer reports a deferred literal that drops an error.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		failures := &failures{fn: fn}
		checked := &checkedCalls{fn: fn}
		for _, d := range fn.Defers {
			if d.Literal != nil {
				findings = append(findings, overwritten(pass, failures, d)...)
				findings = append(findings, wrongVariable(checked, d)...)
				findings = append(findings, returnedToNobody(fn, d)...)
			}
		}
	}
	return findings
}

func returnedToNobody(fn *flow.Func, d *flow.Defer) []finding.Finding {
	lit := d.Literal
	if lit.Result == nil || code.Literal(d.Stmt.Call.Fun) == nil {
		return nil
	}
	var findings []finding.Finding
	for _, ret := range lit.Returns {
		value, state := lit.Outcome(ret)
		if v := code.Local(lit.Info, value); !state.MayFail() || v != nil && fn.IsResult(v) {
			continue
		}
		f := finding.At(ret.Node, "this error is returned to nobody: defer discards what a function returns")
		f.Relate(lit.ResultSyntax(), "the result of the deferred literal, not of %s", fn.Name())
		f.Losses = losses(ret.Node)
		findings = append(findings, f)
	}
	return findings
}

// losses returns the places at which other checks see what the statement stmt drops.
func losses(stmt ast.Node) []token.Pos {
	places := []token.Pos{stmt.Pos()}
	for a := range code.Assignments(stmt) {
		places = append(places, a.Target.Pos())
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		places = append(places, call.Lparen)
	}
	return places
}
