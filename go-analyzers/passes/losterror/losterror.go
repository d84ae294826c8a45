// Package losterror defines an analyzer that reports an error that is overwritten, dropped or mistaken for another.
package losterror

import (
	_ "embed"
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed losterror.md
var text string

// Analyzer reports an error that is overwritten, dropped or mistaken for another.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

type function struct {
	*flow.Func
	pass     *finding.Pass
	testedBy map[*types.Var]*flow.Defer // the first of the defers so far to test each local
}

func run(pass *finding.Pass) {
	for _, f := range flow.Of(pass.Pass).Funcs {
		fn := &function{f, pass, map[*types.Var]*flow.Defer{}}
		fn.wrongErrors()
		fn.wrongTests()
		for _, d := range fn.Defers {
			fn.builtAndDropped(d)
			fn.overwrittenByHelper(d)
			if d.Literal != nil {
				overwrites := fn.overwrittenByLiteral(d)
				fn.wrongVariables(d.Literal, overwrites)
				fn.returnedToNobody(d)
			}
		}
	}
}

// reportf reports stmt, with the places at which other checks see what it drops.
func (fn *function) reportf(stmt ast.Node, format string, args ...any) *finding.Finding {
	f := fn.pass.Reportf(stmt, format, args...)
	f.LostAt(stmt.Pos())
	for _, a := range code.Assignments(stmt) {
		f.LostAt(a.Target.Pos())
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		f.LostAt(call.Lparen)
	}
	return f
}
