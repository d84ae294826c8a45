// Package namedresult defines an analyzer that reports deferred code that writes an error where the caller never
// sees it.
package namedresult

import (
	_ "embed"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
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
	return finding.NewAnalyzer(text, func(pass *analysis.Pass) []finding.Finding { return find(pass, listed) }, flow.Analyzer, fixplan.Analyzer)
}

func find(pass *analysis.Pass, listed summary.List) []finding.Finding {
	var findings []finding.Finding
	writes := &collector{pass.Fset, listed, map[*flow.Defer][]write{}}
	for _, fn := range flow.Of(pass).Funcs {
		readers := newReaders(fn)
		for _, d := range fn.Defers {
			for _, w := range writes.writesOf(fn, d) {
				f, lost := checkWrite(fn, readers, d, w)
				if !lost {
					continue
				}
				f.Losses, f.Minor = []token.Pos{d.Stmt.Pos(), w.target.Pos()}, w.minor
				if w.inHelper.File != "" {
					f.Related = append(f.Related, finding.Related{Message: w.writer + " writes the error here", Elsewhere: &w.inHelper})
				}
				_, whole := w.target.(*ast.Ident)
				isShadow := d.Literal != nil && d.Literal.Owns(w.v)
				if whole && (code.IsError(w.v.Type()) || isShadow) && fn.Result != nil && fn.Owns(w.v) {
					f.Plan = func() finding.Plan { return fixplan.NameResult(pass, fn.Node, w.v) }
				}
				findings = append(findings, f)
			}
		}
	}
	return findings
}
