// Package staleerror defines an analyzer that reports deferred code that reads an error other than the one returned.
package staleerror

import (
	_ "embed"
	"go/types"
	"sync"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed staleerror.md
var text string

// Analyzer reports deferred code that reads an error other than the one returned.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

// A function is one that has a defer statement. What is worked out once keeps the check linear in its size.
type function struct {
	*flow.Func
	pass    *finding.Pass
	unread  map[*types.Var]bool    // the variables whose dead assignments a finding already stands for
	left    map[query][]*flow.Step // see returnsAfter
	byName  func() map[string][]*flow.Step
	endings func() []ending
}

func run(pass *finding.Pass) {
	for _, f := range flow.Of(pass.Pass).Funcs {
		if len(f.Defers) == 0 {
			continue
		}
		fn := &function{Func: f, pass: pass, unread: map[*types.Var]bool{}, left: map[query][]*flow.Step{}}
		fn.byName, fn.endings = sync.OnceValue(fn.returnsByName), sync.OnceValue(fn.findEndings)
		for _, d := range fn.Defers {
			if !fn.passedTooEarly(d) && fn.Result != nil {
				fn.bypassed(d)
			}
		}
	}
}
