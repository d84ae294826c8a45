// Package missingwrap defines an analyzer that reports a function with a named error result that does not start
// with a defer.
package missingwrap

import (
	_ "embed"
	"go/ast"
	"go/token"
	"slices"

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
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		decl, ok := fn.Node.(*ast.FuncDecl)
		isNamed := fn.Result != nil && fn.Result.Name() != "" && fn.Result.Name() != "_"
		if !ok || !isNamed || code.InTestFile(pass.Fset, decl.Pos()) || isWrapped(fn) ||
			sentinel.MustStayBare(fn.Info, fn.Name(), fn.Signature, fn.Body) {
			continue
		}
		f := pass.Reportf(decl.Name,
			"%s returns %s without saying where it arose: it does not start with a defer that wraps it",
			fn.Name(), fn.Result.Name())
		f.Relate(fn.ResultSyntax(), "the error result")
		f.Losses = attempts(fn)
		f.Plan = func() finding.Plan { return fixplan.InsertWrap(pass.Pass, decl, fn.Result) }
	}
}

// attempts returns the statements that hand the result to a helper, in vain. Another check says what is wrong there.
func attempts(fn *flow.Func) (places []token.Pos) {
	for _, stmt := range fn.Body.List {
		for call := code.SoleCall(stmt); call != nil; call = code.Call(call.Fun) {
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

// isWrapped reports whether fn starts with a defer, or has one outside any block that may replace the result.
// A callee that cannot be followed is trusted to.
func isWrapped(fn *flow.Func) bool {
	mayWrite := func(p summary.Pointer) bool { return p.Root == fn.Result && p.MayWrite() }
	return slices.ContainsFunc(fn.Defers, func(d *flow.Defer) bool {
		wraps := d.Literal != nil && d.Literal.Writes(fn.Result) ||
			slices.ContainsFunc(fn.Facts.Pointers(d.Stmt.Call, nil), mayWrite)
		return d.Stmt == fn.Body.List[0] || wraps && fn.CursorAt(d.Stmt).Parent() == fn.Cursor
	})
}
