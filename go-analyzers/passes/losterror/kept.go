package losterror

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// keepsOldValue returns a test of whether a write to v, in the literal lit that fn defers, keeps what v held.
// The old value may be in a variable, in one in which fn notes its failures too, behind a function literal that reads
// v, or in a collector, as with all.Add(err) followed by all.Err(). Or lit has saved it, and reads that copy later.
func keepsOldValue(fn, lit *flow.Func, v *types.Var) func(write *flow.Step) bool {
	notesFailure := func(s *flow.Step) bool { return s.Var.Kind() == types.LocalVar && s.Value != nil && !s.Declares }
	holders := map[*types.Var]bool{v: true}
	isOld := func(e ast.Expr) bool {
		place, _ := code.PlaceOf(lit.Info, e)
		closure := lit.Facts.Literal(e)
		return place.Root != nil && holders[place.Root] || closure != nil && code.Mentions(lit.Info, closure, v) ||
			code.HoldsErrors(lit.Info.TypeOf(e)) && slices.ContainsFunc(fn.StepsOf(place.Root), notesFailure)
	}
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		receiver, _ := code.Method(lit.Info, call)
		if collector, ok := code.PlaceOf(lit.Info, receiver); ok && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
			return lit.IsError(arg) && lit.IsMadeOf(arg, isOld)
		}) {
			holders[collector.Root] = true
		}
	}
	isNoCopy := func(s *flow.Step) bool { return code.Local(lit.Info, s.Value) != v }
	copies := slices.DeleteFunc(slices.Clone(lit.Steps), isNoCopy)
	return func(write *flow.Step) bool {
		return lit.IsMadeOf(write.Value, isOld) || slices.ContainsFunc(copies, func(saved *flow.Step) bool {
			return saved.Dominates(write) && slices.ContainsFunc(lit.StepsOf(saved.Var), func(read *flow.Step) bool {
				return read.Kind == flow.Load && write.Reaches(read)
			})
		})
	}
}
