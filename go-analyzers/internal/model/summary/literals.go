package summary

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

func (in *inference) literal(e ast.Expr) *ast.FuncLit { return code.Literal(in.resolve(e)) }

// resolve returns the literal, function or method value that the variable e holds throughout its life, or else e.
func (in *inference) resolve(e ast.Expr) ast.Expr {
	v := code.Local(in.info, e)
	if v == nil || v.Kind() != types.LocalVar || !code.Is[*types.Signature](v.Type()) {
		return e
	}
	for _, root := range in.unscanned {
		addFixedFunctions(in.fixed, in.info, root)
	}
	in.unscanned = nil
	value := in.resolve(in.fixed[v])
	if _, isDeclared := typeutil.Callee(in.info, &ast.CallExpr{Fun: value}).(*types.Func); isDeclared || code.Literal(value) != nil {
		return value
	}
	return e
}

// direct returns call as it would be written without a variable for its function. Only the parts of that have types.
func (in *inference) direct(call *ast.CallExpr) *ast.CallExpr {
	if fun := in.resolve(call.Fun); fun != call.Fun {
		return &ast.CallExpr{Fun: fun, Lparen: call.Lparen, Args: call.Args, Ellipsis: call.Ellipsis, Rparen: call.Rparen}
	}
	return call
}

// Direct returns call as it would be written without a variable for its function, to ask for its name or receiver.
func (f *Facts) Direct(call *ast.CallExpr) *ast.CallExpr {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.direct(call)
}

// addFixedFunctions finds the local variables that are declared with a function and never changed.
func addFixedFunctions(fixed map[*types.Var]ast.Expr, info *types.Info, root ast.Node) {
	for n := range code.All[ast.Node](root) {
		if e, ok := n.(*ast.UnaryExpr); ok && code.Addressed(e) != nil {
			delete(fixed, code.Local(info, e.X))
		}
		for a := range code.Assignments(n) {
			if v := code.Local(info, a.Target); v != nil && v.Pos() == a.Target.Pos() && code.Is[*types.Signature](info.TypeOf(a.Value)) {
				fixed[v] = a.Value
			} else {
				delete(fixed, v)
			}
		}
	}
}
