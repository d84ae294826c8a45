package losterror

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// wrongVariables reports the errors that the deferred literal lit obtains in any case, and uses only after another
// failure. An inverted guard also makes that use one of the overwrites, and is reported only as such.
func (fn *function) wrongVariables(lit *flow.Func, overwrites map[ast.Node]bool) {
	// The state is the test under which code runs only when the function has failed, or nil outside any.
	assume := func(test, cond ast.Expr, truth bool) ast.Expr {
		if x, isNil := code.NilTest(lit.Info, cond, truth); !isNil && isFunctionsError(lit, x) {
			return cond
		}
		return test
	}
	obtained := map[*types.Var]ast.Node{} // by a statement outside such a test, and not used outside one so far
	usedUnder := map[*types.Var]ast.Expr{}
	visit := func(test ast.Expr, n ast.Node) {
		// In "cerr != nil && err != nil", cerr matters only after a failure.
		for _, whole := range []bool{true, false} {
			if cond, ok := n.(ast.Expr); ok && len(maps.Collect(guard.Implied(cond, whole))) > 1 {
				for part, truth := range guard.Implied(cond, whole) {
					test = assume(test, part, truth)
				}
			}
		}
		for v := range code.Locals(lit.Info, n) {
			if usedUnder[v] = cmp.Or(usedUnder[v], test); test == nil && code.Covers(n, v.Pos()) {
				obtained[v] = n
			} else if test == nil || overwrites[n] {
				delete(obtained, v)
			}
		}
	}
	guard.Walker[ast.Expr]{Assume: assume, Visit: visit}.Walk(nil, lit.Body.List)

	for v, stmt := range obtained {
		test := usedUnder[v]
		if test == nil || !code.IsError(v.Type()) || !code.IsNode[*ast.AssignStmt](stmt) || len(lit.StepsOf(v)) == 0 {
			continue
		}
		call := code.Call(lit.StepsOf(v)[0].Value)
		if call == nil || fn.Facts.NeverNil(call) || fn.isExpectedToFail(call) || fn.isRepeated(call) {
			continue
		}
		x, _ := code.NilTest(lit.Info, test, true)
		f := fn.reportf(stmt, "%s is used only when %s is not nil, so a failure of %s alone goes unseen",
			v.Name(), x, code.ShortName(call))
		f.Relate(test, "this tests %s, not %s", x, v.Name())
		f.Minor = lit.OnlyClosesReaders(call, nil)
	}
}

// isFunctionsError reports whether e reads the error that the function had when its deferred literal began.
func isFunctionsError(lit *flow.Func, e ast.Expr) bool {
	read := lit.ReadAt(e)
	if read == nil || !lit.IsError(e) || lit.Owns(read.Var) {
		return false
	}
	version := read.Prev[0]
	for version.Kind == flow.Test {
		version = version.Prev[0]
	}
	return version.Kind != flow.Assign
}

// isExpectedToFail knows the calls whose error says nothing after a success. Those of a context only explain a
// failure, and a rollback fails after every commit.
func (fn *function) isExpectedToFail(call *ast.CallExpr) bool {
	name := code.CalleeName(fn.Info, call)
	_, rollsBack := fn.Does(call, known.Rollback)
	return name == "context.Context.Err" || name == "context.Cause" || rollsBack || code.ShortName(call) == "Rollback"
}

// isRepeated reports whether fn does outside its deferred code what call does. A second Close, like a Rollback,
// matters only where the first was not reached.
func (fn *function) isRepeated(call *ast.CallExpr) bool {
	return slices.ContainsFunc(fn.Actions(call), func(a trace.Action) bool {
		return a.How != "" && a.Path == "" && slices.ContainsFunc(fn.Events(a.Operand), func(e trace.Event) bool {
			return e.How == a.How && e.Path == "" && !e.Wrapped && e.Call == e.Node() && e.Call != call
		})
	})
}
