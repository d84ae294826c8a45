// Package mend works out, from types and scopes, the data that each fix needs.
package mend

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
)

func NameResult(pass *analysis.Pass, fn ast.Node, v *types.Var) finding.Plan { return nil }
func KeepBoth(pass *analysis.Pass, fn ast.Node, assign *ast.AssignStmt, result *types.Var) finding.Plan {
	return nil
}
func CaptureClose(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	return nil
}
func DelayCall(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	return nil
}
func AddDefer(pass *analysis.Pass, stmt *ast.ExprStmt) finding.Plan { return nil }
func AddCall(pass *analysis.Pass, stmt *ast.DeferStmt) finding.Plan { return nil }
func ReturnError(pass *analysis.Pass, fn ast.Node, block *ast.IfStmt, assign *ast.AssignStmt, v *types.Var) finding.Plan {
	return nil
}
func InsertWrap(pass *analysis.Pass, decl *ast.FuncDecl, result *types.Var) finding.Plan { return nil }
