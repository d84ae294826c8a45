// Package nilcleanup defines an analyzer that reports deferred code that uses a value which is nil when the function
// fails.
package nilcleanup

import (
	_ "embed"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

//go:embed nilcleanup.md
var text string

// Analyzer reports deferred code that uses a value which is nil when the function fails.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

// A function is one that has a defer statement.
type function struct {
	*flow.Func
	pass              *finding.Pass
	graph             *paths.Graph
	failures          map[code.Place][]failure
	lastDeferredWrite map[*types.Var]token.Pos
}

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		if len(fn.Defers) == 0 {
			continue
		}
		f := &function{fn, pass, fn.Paths(), failuresIn(fn), map[*types.Var]token.Pos{}}
		for _, step := range fn.Steps {
			if step.Kind == flow.Watch && step.Writes {
				f.lastDeferredWrite[step.Var] = step.Stmt.Pos()
			}
		}
		for _, d := range fn.Defers {
			for _, v := range f.valuesOf(d) {
				v.check()
			}
		}
	}
}

// check reports at most one finding for a value that a defer uses.
func (v *value) check() {
	if v.graph.Exhausted() || v.captured && v.isSetByLaterDefer(v.variable) {
		return
	}
	if v.deferredBeforeTest() || !v.captured || v.variable == nil {
		return
	}
	if exits := v.exits(); !v.nilAtReturn(exits) && !v.setByLaterFailure() {
		v.neverCleanedUp(exits)
	}
}
