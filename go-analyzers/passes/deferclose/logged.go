package deferclose

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/trace"
)

func (fn *function) isWriter(c closing, w *writer) bool {
	if w != nil {
		return !w.bottom().inMemory
	}
	t := fn.Info.TypeOf(c.receiver)
	return trace.HoldsBack(t) || trace.IsWriteOnly(t)
}

// isOnlyLogged reports whether the error of c is used, and only by calls that hand nothing back.
func (fn *function) isOnlyLogged(c closing) bool {
	lit := c.d.Literal
	stmt := lit.Paths().NodeAt(lit.CursorAt(c.call))
	if code.IsNode[*ast.ExprStmt](stmt) {
		return fn.isLogging(stmt)
	}
	var v *types.Var
	for _, a := range code.Assignments(stmt) {
		if a.Value == c.call {
			v = code.Local(fn.Info, a.Target)
		}
	}
	if v == nil || !lit.Owns(v) || fn.Result != nil && lit.Writes(fn.Result) {
		return false
	}
	logged := false
	for _, step := range lit.StepsOf(v) {
		if _, isTest := step.Stmt.(*ast.IfStmt); step.Reads && !isTest {
			if logged = fn.isLogging(step.Stmt); !logged {
				return false
			}
		}
	}
	return logged && !slices.ContainsFunc(lit.Steps, func(step *flow.Step) bool { return step.Kind == flow.Abort })
}

// isLogging reports whether stmt is a call that gets no address through which it could store an error.
func (fn *function) isLogging(stmt ast.Node) bool {
	for e := range code.Own[ast.Expr](stmt) {
		if code.IsErrorPointer(fn.Info.TypeOf(e)) {
			return false
		}
	}
	return code.IsNode[*ast.ExprStmt](stmt)
}
