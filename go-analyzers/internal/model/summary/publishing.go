package summary

import (
	"cmp"
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Renames reports whether call puts a file in its place, itself or in a callee.
func (in *Facts) Renames(call *ast.CallExpr) bool {
	if trace.IsStandard(calleePackage(in.info, call)) {
		return known.Renames[code.CalleeName(in.info, call)]
	}
	return code.ReturnsError(in.info, call) && cmp.Or(in.Callee(call), nothing).Renames
}

func (fn *function) inferRenaming() {
	for call := range code.All[*ast.CallExpr](fn.body) {
		fn.out.Renames = fn.out.Renames || fn.Renames(call)
	}
}
