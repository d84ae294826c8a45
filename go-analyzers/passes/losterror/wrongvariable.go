package losterror

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A failureTest is a test of the function's own error, under which code runs only when the function has failed.
type failureTest struct {
	cond ast.Expr // nil outside any
	v    *types.Var
}

// An obtained error comes from a call that a deferred literal makes whether or not the function has failed.
type obtained struct {
	stmt      ast.Node
	call      *ast.CallExpr
	onFailure failureTest // under which it is used
	elsewhere bool        // it is also used outside such a test
}

// wrongVariable finds the errors that the literal of d obtains in any case, and uses only after another failure.
// An inverted guard also makes that use one of the overwrites, and is reported only as such.
func wrongVariable(fn *flow.Func, d *flow.Defer, overwrites []finding.Finding) []finding.Finding {
	lit := d.Literal
	assume := func(test failureTest, cond ast.Expr, truth bool) failureTest {
		x, isNil := code.NilTest(lit.Info, cond, truth)
		if read := lit.ReadAt(x); read != nil && !isNil && isFunctionsError(lit, read) {
			return failureTest{cond, read.Var}
		}
		return test
	}
	errs := map[*types.Var]*obtained{}
	var order []*types.Var
	guard.Walker[failureTest]{
		Assume: assume,
		Visit: func(test failureTest, n ast.Node) {
			// In "cerr != nil && err != nil", cerr matters only after a failure.
			for _, whole := range []bool{true, false} {
				if cond, ok := n.(ast.Expr); ok && len(maps.Collect(guard.Implied(cond, whole))) > 1 {
					for part, truth := range guard.Implied(cond, whole) {
						test = assume(test, part, truth)
					}
				}
			}
			for v := range code.Locals(lit.Info, n) {
				if e := errs[v]; e != nil && (test.cond == nil || slices.ContainsFunc(overwrites, func(f finding.Finding) bool { return f.Pos == n.Pos() })) {
					e.elsewhere = true
				} else if e != nil && e.onFailure.cond == nil {
					e.onFailure = test
				}
			}
			for _, a := range code.Assignments(n) {
				v, call := code.Local(lit.Info, a.Target), code.Call(a.Value)
				if v != nil && call != nil && v.Pos() == a.Target.Pos() && code.IsError(v.Type()) && test.cond == nil && !lit.Facts.NeverNil(call) {
					errs[v] = &obtained{stmt: n, call: call}
					order = append(order, v)
				}
			}
		},
	}.Walk(failureTest{}, lit.Body.List)

	var findings []finding.Finding
	for _, v := range order {
		e := errs[v]
		if e.elsewhere || e.onFailure.cond == nil || isExpectedToFail(fn, e.call) || isRepeated(fn, e.call) {
			continue
		}
		f := finding.At(e.stmt, "%s is used only when %s is not nil, so a failure of %s alone goes unseen",
			v.Name(), e.onFailure.v.Name(), code.ShortName(e.call))
		f.Relate(e.onFailure.cond, "this tests %s, not %s", e.onFailure.v.Name(), v.Name())
		f.Losses, f.Minor = losses(e.stmt), lit.OnlyClosesReaders(e.call, nil)
		findings = append(findings, f)
	}
	return findings
}

// isFunctionsError reports whether read sees the error that the function had when its deferred literal began.
func isFunctionsError(lit *flow.Func, read *flow.Step) bool {
	if !code.IsError(read.Var.Type()) || lit.Owns(read.Var) {
		return false
	}
	version := read.Prev[0]
	for version.Kind == flow.Test {
		version = version.Prev[0]
	}
	return version.Kind != flow.Assign
}

// isExpectedToFail knows the calls whose error says nothing after a success.
func isExpectedToFail(fn *flow.Func, call *ast.CallExpr) bool {
	switch code.CalleeName(fn.Info, call) {
	case "context.Context.Err", "context.Cause":
		return true // they only explain a failure
	}
	_, rollsBack := fn.Does(call, known.Rollback) // which fails after every commit
	return rollsBack || code.ShortName(call) == "Rollback"
}

// isRepeated reports whether fn does outside its deferred code what call does. A second Close, like a Rollback,
// matters only where the first was not reached.
func isRepeated(fn *flow.Func, call *ast.CallExpr) bool {
	return slices.ContainsFunc(fn.Actions(call), func(a trace.Action) bool {
		return a.How != "" && a.Path == "" && slices.ContainsFunc(fn.Events(a.Operand), func(e trace.Event) bool {
			return e.How == a.How && e.Path == "" && !e.Wrapped && e.Call == e.Node() && e.Call != call
		})
	})
}
