// Package earlyrelease defines an analyzer that reports a release which comes too early.
package earlyrelease

import (
	_ "embed"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
)

//go:embed earlyrelease.md
var text string

// Analyzer reports a release which comes too early.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, resource.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, r := range resource.Of(pass.Pass).All {
		switch {
		case len(r.Releases) == 0:
		case r.Holds == known.Lock:
			unlockedAtOnce(pass, r)
			unlockedTwice(pass, r)
		case r.Kind == resource.Value:
			neededByResult(pass, r)
		}
	}
	for _, fn := range flow.Of(pass.Pass).Funcs {
		signalledEarly(pass, fn)
	}
}
