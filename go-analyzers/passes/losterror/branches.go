package losterror

import (
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// A failureBranch is code that runs because one error is not nil, or because a panic was recovered.
type failureBranch struct {
	*function
	failed ast.Expr
	body   *ast.BlockStmt
}

// failureBranches returns the branches of an if statement or a case that run because exactly one thing has failed.
func (fn *function) failureBranches(stmt ast.Stmt) (branches []failureBranch) {
	cond, then, otherwise := fn.choiceOf(stmt)
	for i, body := range [][]ast.Stmt{then, otherwise} {
		var failed []ast.Expr
		for part, truth := range guard.Implied(cond, i == 0) {
			if x, isNil := code.NilTest(fn.Info, part, truth); x != nil && !isNil && (fn.IsError(x) || isRecovered(fn.Func, x)) {
				failed = append(failed, x)
			}
		}
		if len(failed) == 1 && len(body) > 0 {
			branches = append(branches, failureBranch{fn, failed[0], &ast.BlockStmt{List: body}})
		}
	}
	return branches
}

// choiceOf returns the condition of an if statement or a case, and what runs only where that is true, and false.
func (fn *function) choiceOf(stmt ast.Stmt) (cond ast.Expr, then, otherwise []ast.Stmt) {
	switch stmt := stmt.(type) {
	case *ast.IfStmt:
		if stmt.Else == nil {
			return stmt.Cond, stmt.Body.List, fn.secondReturn(stmt, stmt.Body)
		}
		return stmt.Cond, stmt.Body.List, code.Statements(stmt.Else)
	case *ast.CaseClause:
		choice, ok := fn.CursorAt(stmt).Parent().Parent().Node().(*ast.SwitchStmt)
		if !ok || len(stmt.List) != 1 {
			break
		}
		if clauses := choice.Body.List; len(clauses) == 1 {
			otherwise = fn.secondReturn(choice, stmt)
		} else if last := clauses[1].(*ast.CaseClause); len(clauses) == 2 && last.List == nil {
			otherwise = last.Body
		}
		return guard.CaseCondition(choice.Tag, stmt.List), stmt.Body, otherwise
	}
	return nil, nil, nil
}

// secondReturn returns the last statement of "if e == nil { return nil }; return …", all there is for a failure.
func (fn *function) secondReturn(choice ast.Stmt, branch ast.Node) []ast.Stmt {
	success, _ := code.Last(branch).(*ast.ReturnStmt)
	if success == nil || len(success.Results) == 0 || !code.IsNil(fn.Info, success.Results[len(success.Results)-1]) {
		return nil
	}
	if next, ok := fn.CursorAt(choice).NextSibling(); ok {
		if failure, ok := next.Node().(*ast.ReturnStmt); ok && len(failure.Results) > 0 {
			return []ast.Stmt{failure}
		}
	}
	return nil
}
