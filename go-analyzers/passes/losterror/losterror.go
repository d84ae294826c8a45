// Package losterror defines an analyzer that reports an error that is overwritten, dropped or mistaken for another.
package losterror

import (
	_ "embed"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed losterror.md
var text string

// Analyzer reports an error that is overwritten, dropped or mistaken for another.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	deferredBy := map[*flow.Func]*flow.Func{} // a function comes before the literals in it
	for _, fn := range flow.Of(pass).Funcs {
		findings = append(findings, wrongError(fn, deferredBy[fn])...)
		findings = append(findings, wrongTests(fn)...)
		overwrites := &overwriteCheck{pass: pass, fn: fn}
		for _, d := range fn.Defers {
			findings = append(findings, builtAndDropped(fn, d)...)
			findings = append(findings, overwrittenByHelper(fn, d)...)
			if d.Literal != nil {
				deferredBy[d.Literal] = fn
				overwritten := overwrites.check(d)
				findings = append(findings, overwritten...)
				findings = append(findings, wrongVariable(fn, d, overwritten)...)
				findings = append(findings, returnedToNobody(fn, d)...)
			}
		}
	}
	return findings
}

// losses returns the places at which other checks see what the statement stmt drops.
func losses(stmt ast.Node) []token.Pos {
	places := []token.Pos{stmt.Pos()}
	for _, a := range code.Assignments(stmt) {
		places = append(places, a.Target.Pos())
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		places = append(places, call.Lparen)
	}
	return places
}
