package fixplan

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"

	"govet-defer/go-analyzers/internal/finding"
)

type insertionPlan struct {
	Kind string `json:"kind"`
	At   Offset `json:"at"`
}

// AddDefer plans to defer the call that stmt makes.
func AddDefer(pass *analysis.Pass, stmt *ast.ExprStmt) finding.Plan {
	if _, ok := stmt.X.(*ast.CallExpr); !ok {
		return nil
	}
	path, _ := astutil.PathEnclosingInterval(fileAt(pass, stmt.Pos()).syntax, stmt.Pos(), stmt.End())
	for i, around := range path {
		switch around.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return nil // the call would run once for each turn, all at the return
		case *ast.FuncLit, *ast.FuncDecl:
			return &insertionPlan{"addDefer", Offset(stmt.Pos())}
		}
		if i > 0 && initOf(around) == stmt {
			return nil
		}
	}
	return nil
}

// AddCall plans to defer the function that the call in stmt returns.
func AddCall(pass *analysis.Pass, stmt *ast.DeferStmt) finding.Plan {
	returned, ok := pass.TypesInfo.TypeOf(stmt.Call).Underlying().(*types.Signature)
	if !ok || returned.Params().Len() > 1 || returned.Params().Len() == 1 && !returned.Variadic() {
		return nil
	}
	return &insertionPlan{"addCall", Offset(stmt.Call.End())}
}
