// Package sentinel knows the errors that callers compare with ==, by the contracts of the standard library.
package sentinel

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// bareMethods are those whose errors callers compare with ==, with their signatures.
var bareMethods = map[string]string{
	"Read":     "[]uint8 int error",
	"ReadAt":   "[]uint8 int64 int error",
	"ReadByte": "uint8 error",
	"ReadRune": "int32 int error",
	"Unwrap":   "error",
}

// sentinels are the errors that callers compare with ==.
var sentinels = map[string]bool{
	"io.EOF": true, "database/sql/driver.ErrSkip": true,
	"io/fs.SkipDir": true, "io/fs.SkipAll": true, "path/filepath.SkipDir": true, "path/filepath.SkipAll": true,
}

// MustStayBare reports whether wrapping the error of fn would break its callers.
func MustStayBare(fn *flow.Func) bool {
	if want, ok := bareMethods[fn.Name()]; ok && fn.Signature.Recv() != nil && shape(fn.Signature) == want {
		return true
	}
	isSentinel := func(e ast.Expr) bool { return sentinels[code.Name(code.Object(fn.Info, e))] }
	for ret := range code.Own[*ast.ReturnStmt](fn.Body) {
		if slices.ContainsFunc(ret.Results, isSentinel) {
			return true
		}
	}
	for a := range code.AllAssignments(fn.Body) {
		if isSentinel(a.Value) {
			return true
		}
	}
	// "if err == io.EOF { return err }" returns it as well.
	for stmt := range code.Own[*ast.IfStmt](fn.Body) {
		if test, ok := stmt.Cond.(*ast.BinaryExpr); ok && test.Op == token.EQL && isSentinel(test.Y) {
			for ret := range code.Own[*ast.ReturnStmt](stmt.Body) {
				same := func(e ast.Expr) bool { return code.Same(fn.Info, e, test.X) }
				if slices.ContainsFunc(ret.Results, same) || len(ret.Results) == 0 && code.Local(fn.Info, test.X) == fn.Result {
					return true
				}
			}
		}
	}
	return false
}

// shape spells the types of the parameters and results of sig, without aliases.
func shape(sig *types.Signature) string {
	var spell func(t types.Type) string
	spell = func(t types.Type) string {
		switch t := types.Unalias(t).(type) {
		case *types.Slice:
			return "[]" + spell(t.Elem())
		case *types.Basic:
			return types.Typ[t.Kind()].Name()
		default:
			return t.String()
		}
	}
	var parts []string
	for _, tuple := range []*types.Tuple{sig.Params(), sig.Results()} {
		for v := range tuple.Variables() {
			parts = append(parts, spell(v.Type()))
		}
	}
	return strings.Join(parts, " ")
}
