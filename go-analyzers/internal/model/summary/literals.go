package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

func (in *inference) literal(e ast.Expr) *ast.FuncLit {
	if lit := code.Literal(e); lit != nil {
		return lit
	}
	v := code.Local(in.info, e)
	if v == nil || v.Kind() != types.LocalVar {
		return nil
	}
	for _, root := range in.unscanned {
		addFixedLiterals(in.literals, in.info, root)
	}
	in.unscanned = nil
	return in.literals[v]
}

// addFixedLiterals finds the local variables that are declared with a function literal and never changed.
func addFixedLiterals(literals map[*types.Var]*ast.FuncLit, info *types.Info, root ast.Node) {
	for n := range code.All[ast.Node](root) {
		if e, ok := n.(*ast.UnaryExpr); ok && code.Addressed(e) != nil {
			delete(literals, code.Local(info, e.X))
		}
		for a := range code.Assignments(n) {
			v := code.Local(info, a.Target)
			if lit := code.Literal(a.Value); v != nil && lit != nil && v.Pos() == a.Target.Pos() {
				literals[v] = lit
			} else {
				delete(literals, v)
			}
		}
	}
}
