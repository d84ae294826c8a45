// Package missingwrap defines an analyzer that reports a function with a named error result that does not start
// with a defer.
package missingwrap

import (
	_ "embed"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/sentinel"
	"govet-defer/go-analyzers/internal/model/summary"
)

//go:embed missingwrap.md
var text string

// Analyzer reports a function with a named error result that does not start with a defer.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		decl, ok := fn.Node.(*ast.FuncDecl)
		if !ok || fn.Result == nil || fn.Result.Name() == "" || fn.Result.Name() == "_" || code.InTestFile(pass.Fset, decl.Pos()) {
			continue
		}
		if len(fn.Defers) > 0 && fn.Defers[0].Stmt == fn.Body.List[0] || wrapsLater(fn) || sentinel.MustStayBare(fn.Info, fn.Name(), fn.Signature, fn.Body) {
			continue
		}
		f := finding.At(decl.Name, "%s returns %s without saying where it arose: it does not start with a defer that wraps it",
			decl.Name.Name, fn.Result.Name())
		f.Relate(fn.ResultSyntax(), "the error result")
		f.Losses = attempts(fn)
		f.Plan = func() finding.Plan { return fixplan.InsertWrap(pass, decl, fn.Result) }
		findings = append(findings, f)
	}
	return findings
}

// attempts returns the statements that hand the result to a helper, in vain. Another check says what is wrong there.
func attempts(fn *flow.Func) []token.Pos {
	var places []token.Pos
	for _, stmt := range fn.Body.List {
		call := code.SoleCall(stmt)
		for ; call != nil; call = code.Call(call.Fun) {
			for i, arg := range code.Arguments(fn.Info, call) {
				byValue := code.Local(fn.Info, arg) == fn.Result && fn.Facts.Callee(call).Param(i).Now.Has(summary.Picked)
				if byValue || code.Local(fn.Info, code.Addressed(arg)) == fn.Result {
					places = append(places, stmt.Pos())
				}
			}
		}
	}
	return places
}

func wrapsLater(fn *flow.Func) bool {

	return slices.ContainsFunc(fn.Defers, func(d *flow.Defer) bool { return fn.CursorAt(d.Stmt).Parent() == fn.Cursor && wraps(fn, d) })
}

// wraps reports whether d may replace the result. A callee that cannot be followed is trusted to.
func wraps(fn *flow.Func, d *flow.Defer) bool {
	if d.Literal != nil && d.Literal.Writes(fn.Result) {
		return true
	}
	return slices.ContainsFunc(fn.Facts.Pointers(d.Stmt.Call, nil), func(p summary.Pointer) bool {
		return p.Root == fn.Result && p.MayWrite()
	})
}
