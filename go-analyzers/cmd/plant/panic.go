package main

import (
	"fmt"
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
)

// onlyLogPanic replaces a deferred literal that recovers and sets the result with one that prints the panic.
func onlyLogPanic(fn *function) []edit {
	for _, d := range fn.defers() {
		lit := code.Literal(d.Call.Fun)
		if fn.result == nil || lit == nil || !fn.writesResult(d) {
			continue
		}
		for call := range code.Own[*ast.CallExpr](lit.Body) {
			if code.IsRecover(fn.info, call) {
				return []edit{replace(lit.Body, "{ if p := recover(); p != nil { println(p) } }")}
			}
		}
	}
	return nil
}

// commitIfNil defers the commit of a transaction that the function begins, under a test of its error.
func commitIfNil(fn *function) []edit {
	for _, a := range fn.acquisitions() {
		tx := code.Local(fn.info, a.assign.Lhs[0])
		if tx != nil && code.HasMethod(tx.Type(), "Commit") && code.HasMethod(tx.Type(), "Rollback") {
			return []edit{insert(a.test.End(), fmt.Sprintf("; defer func() { if %[1]s == nil { %[1]s = %[2]s.Commit() } }()", a.err.Name(), tx.Name()))}
		}
	}
	return nil
}
