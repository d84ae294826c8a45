// Package lostpanic defines an analyzer that reports a panic that turns into success.
package lostpanic

import (
	_ "embed"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed lostpanic.md
var text string

// Analyzer reports a panic that turns into success.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		// Deferred calls run last to first, and those that run after a recover see no panic.
		for i := len(fn.Defers) - 1; i >= 0; i-- {
			d := fn.Defers[i]
			if callee := fn.Facts.Callee(d.Stmt.Call); callee != nil && callee.Recovers {
				if f := recoveredToNil(pass, fn, d); f != nil {
					findings = append(findings, *f)
				}
				break
			}
			if f := committedInPanic(pass, fn, d); f != nil {
				findings = append(findings, *f)
			}
		}
	}
	return findings
}
