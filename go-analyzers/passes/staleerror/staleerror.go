// Package staleerror defines an analyzer that reports deferred code that reads an error other than the one returned.
package staleerror

import (
	_ "embed"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed staleerror.md
var text string

// Analyzer reports deferred code that reads an error other than the one returned.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		early := &earlyCheck{pass: pass, fn: fn}
		bypass := &bypassCheck{pass: pass, fn: fn}
		for _, d := range fn.Defers {
			if f, ok := early.check(d); ok {
				findings = append(findings, f)
			} else if f, ok := bypass.check(d); ok {
				findings = append(findings, f)
			}
		}
	}
	return findings
}
