package code

import (
	"go/ast"
	"go/token"
)

// Covers reports whether pos lies in n.
func Covers(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// Within reports whether inner lies in outer.
func Within(inner, outer ast.Node) bool { return Covers(outer, inner.Pos()) }

// Statements returns the statements of a block or a clause, and none for any other node.
func Statements(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}

// Last returns the last statement of a block or a clause, or nil.
func Last(n ast.Node) ast.Stmt {
	if list := Statements(n); len(list) > 0 {
		return list[len(list)-1]
	}
	return nil
}

// IsNode reports whether n is a T.
func IsNode[T ast.Node](n ast.Node) bool {
	_, ok := n.(T)
	return ok
}
