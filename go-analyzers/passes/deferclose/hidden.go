package deferclose

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/writer"
)

// hidesFailedWrite reports whether only the error that c drops would tell that a write to w has failed.
func (fn *function) hidesFailedWrite(c closing, w *opened) bool {
	if w == nil || !w.isCompletedBy(c.method) || c.conditional || !fn.isWritten(w) || !fn.maySucceedAfter(c.d) {
		return false
	}
	return !w.inMemory && !fn.isChecked(c, w) && !fn.isHandedOver(w) && !fn.isScratchFile(w.file)
}

func (w *opened) isCompletedBy(method string) bool {
	return method == "Close" || method == "Flush" || method == "Sync" && w.kind == writer.File
}

func (fn *function) isWritten(w *opened) bool {
	return slices.ContainsFunc(fn.usesOf(w.v), func(use writer.Use) bool { return fn.writes(w, use) })
}

// writes also knows a type without Write, which takes its data through methods of its own.
func (fn *function) writes(w *opened, use writer.Use) bool {
	if use.Actions&writer.Writes != 0 {
		return true
	}
	call, ok := use.Node.(*ast.CallExpr)
	if !ok || w.kind != writer.Other || use.Method == "" || len(call.Args) == 0 || writer.IsWriter(w.v.Type()) {
		return false
	}
	return code.IsError(fn.Info.TypeOf(call)) || code.Signature(fn.Info, call).Results().Len() == 0
}

// isChecked reports whether the success path heeds a call that tells what c would.
func (fn *function) isChecked(c closing, w *opened) bool {
	checked := writer.Closes
	switch {
	case c.method == "Sync":
		// Sync takes the failure of the write-back, which Close then no longer reports.
		checked = writer.Syncs
	case w.kind == writer.File:
		checked |= writer.Syncs
	}
	if c.method == "Flush" || w.kind == writer.Buffered {
		checked |= writer.Flushes
	}
	return slices.ContainsFunc(fn.usesOf(w.v), func(use writer.Use) bool {
		return use.Actions&checked != 0 || w.kind == writer.Other && use.Method != "" && use.Heeded && !use.Failed && fn.mayComplete(w, use)
	})
}

// mayComplete reports whether use calls a method that may do the work of Close, as Commit or Finish do.
func (fn *function) mayComplete(w *opened, use writer.Use) bool {
	call, ok := use.Node.(*ast.CallExpr)
	if !ok || !code.ReturnsError(fn.Info, call) {
		return false
	}
	callee := fn.Facts.Callee(call)
	return !fn.writes(w, use) || callee != nil && callee.Flushes
}

// isHandedOver reports whether whatever is written to w is, on the way to success, left to code that may complete it.
func (fn *function) isHandedOver(w *opened) bool {
	var handOvers, writes []*flow.Step
	for _, use := range fn.usesOf(w.v) {
		step := fn.ReadAt(use.Ident)
		switch {
		case use.Actions&writer.HandsOver != 0 && step == nil:
			return true // in a function literal, which may run at any time
		case use.Actions&writer.HandsOver != 0:
			handOvers = append(handOvers, step)
		case step != nil && fn.writes(w, use):
			writes = append(writes, step)
		}
	}
	if len(handOvers) == 0 {
		return false
	}
	handed := flow.After(handOvers)
	return !slices.ContainsFunc(writes, func(write *flow.Step) bool {
		return !handed.Contains(write) &&
			write.ReachesAvoiding(fn.maySucceed, func(step *flow.Step) bool { return slices.Contains(handOvers, step) })
	})
}

func (fn *function) maySucceed(step *flow.Step) bool {
	if step.Kind != flow.Return {
		return false
	}
	if fn.Result == nil {
		return true
	}
	value, state := fn.Outcome(step)
	if call := code.Call(value); call != nil && fn.Facts.OnlyBuilds(call) {
		return !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
			return code.IsError(fn.Info.TypeOf(arg)) && fn.StateOf(arg) == flow.NonNil
		}) && state != flow.NonNil
	}
	return state != flow.NonNil
}

func (fn *function) maySucceedAfter(d *flow.Defer) bool {
	if fn.success == nil {
		region := flow.Before(slices.DeleteFunc(slices.Clone(fn.Returns), func(ret *flow.Step) bool { return !fn.maySucceed(ret) }))
		fn.success = &region
	}
	return fn.success.Contains(d.Step)
}
