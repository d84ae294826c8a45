// Package sentinel knows the errors that callers compare with ==, by the contracts of the standard library.
package sentinel

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
)

// bareMethods are those whose errors callers compare with ==, with their signatures.
var bareMethods = map[string]string{
	"Read":     "[]uint8 int error",
	"ReadAt":   "[]uint8 int64 int error",
	"ReadByte": "uint8 error",
	"ReadRune": "int32 int error",
	"Unwrap":   "error",
}

// MustStayBare reports whether the function's own code shows that wrapping its error would break its callers.
func MustStayBare(info *types.Info, name string, sig *types.Signature, body *ast.BlockStmt) bool {
	result, _ := code.ErrorResult(sig)
	if want, ok := bareMethods[name]; ok && sig.Recv() != nil && shape(sig) == want {
		return true
	}
	isSentinel := func(e ast.Expr) bool { return known.Bare[code.Name(code.Object(info, e))] }
	for ret := range code.Own[*ast.ReturnStmt](body) {
		if slices.ContainsFunc(ret.Results, isSentinel) {
			return true
		}
	}
	for a := range code.AllAssignments(body) {
		if isSentinel(a.Value) {
			return true
		}
	}
	// "if err == io.EOF { return err }" returns it as well.
	found := false
	guard.Walker[ast.Expr]{
		Assume: func(equal, cond ast.Expr, truth bool) ast.Expr {
			if test, ok := cond.(*ast.BinaryExpr); ok && truth == (test.Op == token.EQL) && isSentinel(test.Y) {
				return test.X
			}
			return equal
		},
		Visit: func(equal ast.Expr, n ast.Node) {
			if ret, ok := n.(*ast.ReturnStmt); ok && equal != nil {
				same := func(e ast.Expr) bool { return code.Same(info, e, equal) }
				found = found || slices.ContainsFunc(ret.Results, same) || len(ret.Results) == 0 && code.Local(info, equal) == result
			}
		},
	}.Walk(nil, body.List)
	return found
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
