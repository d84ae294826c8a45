// Package earlyrelease defines an analyzer that reports a release which comes too early.
package earlyrelease

import (
	_ "embed"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
)

//go:embed earlyrelease.md
var text string

// Analyzer reports a release which comes too early.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, r := range resource.Of(pass).All {
		switch {
		case len(r.Releases) == 0:
		case r.Holds == known.Lock:
			findings = append(findings, unlockedAtOnce(pass, r)...)
			findings = append(findings, unlockedTwice(r)...)
		case r.Kind == resource.Value:
			findings = append(findings, neededByResult(r)...)
		}
	}
	for _, fn := range flow.Of(pass).Funcs {
		findings = append(findings, signalledEarly(resource.Of(pass), fn)...)
	}
	return findings
}
