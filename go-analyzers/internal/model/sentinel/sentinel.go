// Package sentinel knows the errors that callers compare with ==, by the contracts of the standard library.
package sentinel

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
)

// MustStayBare reports whether the function's own code shows that wrapping its error would break its callers.
func MustStayBare(info *types.Info, name string, sig *types.Signature, body *ast.BlockStmt) bool {
	result, _ := code.ErrorResult(sig)
	if want, ok := known.BareMethods[name]; ok && sig.Recv() != nil && code.Shape(sig) == want {
		return true
	}
	isSentinel := func(e ast.Expr) bool { return known.Bare[code.Name(code.Object(info, e))] }
	for ret := range code.Own[*ast.ReturnStmt](body) {
		if slices.ContainsFunc(ret.Results, isSentinel) {
			return true
		}
	}
	for _, a := range code.AllAssignments(body) {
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
				isResult := len(ret.Results) == 0 && code.Local(info, equal) == result
				found = found || isResult || slices.ContainsFunc(ret.Results, same)
			}
		},
	}.Walk(nil, body.List)
	return found
}
