// Package namedresult defines an analyzer that reports deferred code that writes an error where the caller never
// sees it.
package namedresult

import (
	_ "embed"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

//go:embed namedresult.md
var text string

// Analyzer reports deferred code that writes an error where the caller never sees it.
var Analyzer = NewAnalyzer()

// Deferred names a helper that cannot be inferred, such as an interface's method.
type Deferred struct {
	PkgPath  string
	FuncName string // "Func", or "Type.Method"
	ArgPos   int    // of the pointer that it writes through, from 0, not counting a receiver
}

// NewAnalyzer returns an analyzer like [Analyzer] that also knows the given helpers.
func NewAnalyzer(helpers ...Deferred) *analysis.Analyzer {
	var listed summary.List
	for _, h := range helpers {
		listed = append(listed, summary.Listed(h))
	}
	return finding.NewCheck(text, func(pass *finding.Pass) { run(pass, listed) }, flow.Analyzer, fixplan.Analyzer)
}

type function struct {
	*flow.Func
	pass   *finding.Pass
	listed summary.List
	uses   map[*types.Var]*uses // see usesOf
}

func run(pass *finding.Pass, listed summary.List) {
	// What the defers of a literal write to outer variables, the literal writes. It comes after its function.
	nested := map[*flow.Func][]write{}
	for _, f := range slices.Backward(flow.Of(pass.Pass).Funcs) {
		fn := &function{f, pass, listed, map[*types.Var]*uses{}}
		for _, d := range fn.Defers {
			for _, w := range slices.Concat(fn.helperWrites(d), fn.literalWrites(d.Literal), nested[d.Literal]) {
				fn.check(d, w)
				if !fn.Owns(w.v) && !fn.isReadByLaterDefer(d, w.v) {
					nested[f] = append(nested[f], w)
				}
			}
		}
	}
}
