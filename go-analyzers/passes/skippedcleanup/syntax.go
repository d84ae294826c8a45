package skippedcleanup

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

func returns(branch ast.Node) bool {
	list := code.Statements(branch)
	if len(list) == 0 {
		return false
	}
	_, ok := list[len(list)-1].(*ast.ReturnStmt)
	return ok
}

func leaves(branch ast.Node) bool {
	list := code.Statements(branch)
	if len(list) == 0 {
		return false
	}
	switch list[len(list)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	return false
}

// branchesOf lists the blocks of a chain of if and else.
func branchesOf(stmt ast.Stmt) []ast.Stmt {
	switch stmt := stmt.(type) {
	case nil:
		return nil
	case *ast.IfStmt:
		return append(branchesOf(stmt.Else), stmt.Body)
	}
	return []ast.Stmt{stmt}
}

// branchAround returns the branch of an if statement that holds n. Any other node is its own branch.
func branchAround(outer, n ast.Node) ast.Node {
	if s, ok := outer.(*ast.IfStmt); ok && code.Within(n, s.Body) {
		return s.Body
	} else if ok {
		return s.Else
	}
	return outer
}

func innermostStatement(stack []ast.Node) ast.Stmt {
	for _, n := range slices.Backward(stack) {
		if stmt, ok := n.(ast.Stmt); ok {
			return stmt
		}
	}
	return nil
}

func isPlain(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.AssignStmt, *ast.DeclStmt, *ast.ExprStmt, *ast.IncDecStmt:
		return true
	}
	return false
}
