package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// Literal returns the function literal that e is, or that the local variable e holds throughout its life.
func (in *Facts) Literal(e ast.Expr) *ast.FuncLit { return code.Literal(in.resolve(e)) }

// resolve returns the literal, function or method value that the variable e holds throughout its life, or else e.
func (in *Facts) resolve(e ast.Expr) ast.Expr {
	v := code.Local(in.info, e)
	if v == nil || v.Kind() != types.LocalVar || !code.Is[*types.Signature](v.Type()) {
		return e
	}
	if i := slices.IndexFunc(in.unscanned, func(root ast.Node) bool { return code.Covers(root, v.Pos()) }); i >= 0 {
		addFixedFunctions(in.fixed, in.info, in.unscanned[i])
		in.unscanned = slices.Delete(in.unscanned, i, i+1)
	}
	value := in.resolve(in.fixed[v])
	if code.CalleePackage(in.info, &ast.CallExpr{Fun: value}) != nil || code.Literal(value) != nil {
		return value
	}
	return e
}

// Direct returns call as it would be written without a variable for its function, to ask for its name or receiver.
func (in *Facts) Direct(call *ast.CallExpr) *ast.CallExpr {
	if fun := in.resolve(call.Fun); fun != call.Fun {
		return &ast.CallExpr{Fun: fun, Lparen: call.Lparen, Args: call.Args, Ellipsis: call.Ellipsis, Rparen: call.Rparen}
	}
	return call
}

// addFixedFunctions finds the local variables that are declared with a function and never changed.
func addFixedFunctions(fixed map[*types.Var]ast.Expr, info *types.Info, root ast.Node) {
	for n := range code.All[ast.Node](root) {
		if e, ok := n.(*ast.UnaryExpr); ok && code.Addressed(e) != nil {
			delete(fixed, code.Local(info, e.X))
		}
		for _, a := range code.Assignments(n) {
			v := code.Local(info, a.Target)
			if v != nil && v.Pos() == a.Target.Pos() && code.Is[*types.Signature](info.TypeOf(a.Value)) {
				fixed[v] = a.Value
			} else {
				delete(fixed, v)
			}
		}
	}
}
