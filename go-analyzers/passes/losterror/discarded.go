package losterror

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// builtAndDropped finds the calls of d that do nothing but build an error, which nothing receives.
func builtAndDropped(fn *flow.Func, d *flow.Defer) []finding.Finding {
	stmts := []ast.Stmt{d.Stmt}
	if d.Literal != nil {
		stmts = stmts[:0]
		for stmt := range code.Own[*ast.ExprStmt](d.Literal.Body) {
			stmts = append(stmts, stmt)
		}
	} else if passesNilError(fn, d.Stmt.Call) {
		return nil // staleerror reports it
	}
	var findings []finding.Finding
	for _, stmt := range stmts {
		call := code.SoleCall(stmt)
		if call == nil || !fn.Facts.OnlyBuilds(call) {
			continue
		}
		if len(errorsIn(fn, call)) > 0 || fn.Facts.NeverNil(call) {
			f := finding.At(stmt, "%s only builds an error, and nothing receives it; assign it to the named result", code.ShortName(call))
			f.Losses = losses(stmt)
			findings = append(findings, f)
		}
	}
	return findings
}

func passesNilError(fn *flow.Func, call *ast.CallExpr) bool {
	return slices.ContainsFunc(errorsIn(fn, call), func(arg ast.Expr) bool { return fn.ReadAt(arg) != nil && fn.StateOf(arg) == flow.Nil })
}

// errorsIn returns the arguments of call that are errors.
func errorsIn(fn *flow.Func, call *ast.CallExpr) []ast.Expr {
	return slices.DeleteFunc(slices.Clone(call.Args), func(arg ast.Expr) bool { return !code.IsError(fn.Info.TypeOf(arg)) })
}

func returnedToNobody(fn *flow.Func, d *flow.Defer) []finding.Finding {
	lit := d.Literal
	if lit.Result == nil || code.Literal(d.Stmt.Call.Fun) == nil {
		return nil
	}
	var findings []finding.Finding
	for _, ret := range lit.Returns {
		value, state := lit.Outcome(ret)
		if v := code.Local(lit.Info, value); !state.MayFail() || v != nil && fn.IsResult(v) {
			continue
		}
		f := finding.At(ret.Node, "this error is lost: defer discards what a function returns")
		f.Relate(lit.ResultSyntax(), "the result of the function literal, not of %s", fn.Name())
		f.Losses, f.Minor = losses(ret.Node), lit.OnlyClosesReaders(value, nil)
		findings = append(findings, f)
	}
	return findings
}
