// Package nilcleanup defines an analyzer that reports deferred code that uses a value which is nil when the function
// fails.
package nilcleanup

import (
	_ "embed"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

//go:embed nilcleanup.md
var text string

// Analyzer reports deferred code that uses a value which is nil when the function fails.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		if len(fn.Defers) == 0 {
			continue
		}
		f := &function{Func: fn, pass: pass, graph: fn.Paths(), failures: map[*types.Var][]failure{}}
		for _, d := range fn.Defers {
			if found := f.fieldBeforeTest(d); found != nil {
				findings = append(findings, *found)
			}
			for _, v := range f.valuesOf(d) {
				if found := v.judge(); found != nil {
					findings = append(findings, *found)
				}
			}
		}
	}
	return findings
}

// judge returns at most one finding for a value that a defer uses.
func (v *value) judge() *finding.Finding {
	if v.graph.Exhausted() || v.setByLaterDefer() {
		return nil
	}
	for _, rule := range []func() *finding.Finding{v.deferredBeforeTest, v.nilAtReturn, v.setByLaterFailure, v.neverCleanedUp} {
		if f := rule(); f != nil {
			return f
		}
	}
	return nil
}

// A function is one that has a defer statement.
type function struct {
	*flow.Func
	pass     *analysis.Pass
	graph    *paths.Graph
	failures map[*types.Var][]failure // see failuresOf

	lastDeferredWrite map[*types.Var]token.Pos // see writtenByLaterDefer
}
