package deadassign

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// isMinor reports whether the dead store step is shown to lose no error, or only that of closing a reader.
func isMinor(fn *flow.Func, step *flow.Step) bool {
	if !code.HoldsErrors(step.Var.Type()) && !code.HoldsErrors(code.ValueType(fn.Info, step.Value, step.Index)) {
		return true
	}
	return fn.StateOf(step.Value) == flow.Nil || fn.OnlyClosesReaders(step.Value, nil) || passesOldValue(fn, step)
}

// passesOldValue recognises err = handle(err), where the call has dealt with the error. A call that only wraps it has
// not, and a second error among the arguments would be lost all the same.
func passesOldValue(fn *flow.Func, step *flow.Step) bool {
	call := code.Call(step.Value)
	if call == nil || fn.Facts.OnlyBuilds(call) || code.CalleeName(fn.Info, call) == "append" {
		return false
	}
	errs := slices.DeleteFunc(slices.Clone(call.Args), func(arg ast.Expr) bool { return !fn.IsError(arg) })
	return len(errs) == 1 && code.Local(fn.Info, errs[0]) == step.Var
}
