package summary

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Renames reports whether call puts a file in its place, itself or in a callee. Only a callee that gives nothing but
// an error is asked, and only if it is given a name or something that can be released.
func (in *Facts) Renames(call *ast.CallExpr) bool {
	if trace.IsStandard(code.CalleePackage(in.info, call)) {
		return known.Renames[code.CalleeName(in.info, call)]
	}
	receiver, _ := code.Method(in.info, call)
	isFile := func(e ast.Expr) bool { return code.IsString(in.info.TypeOf(e)) || trace.CanEnd(in.info.TypeOf(e)) }
	return code.IsError(in.info.TypeOf(call)) && (isFile(receiver) || slices.ContainsFunc(call.Args, isFile)) &&
		in.called(call).Renames
}
