package deferclose

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// endedBelow returns the call that ends something below w before c has written the last of w's data to it, or nil.
func (fn *function) endedBelow(c closing, w *writer) *ast.CallExpr {
	// An earlier closing makes c only a second try, for the paths that fail.
	isEarlier := func(other closing) bool { return other.place == w.place && other.runsBefore(c) }
	if !c.completes(w) || w.below == nil || fn.isCompletedInBody(c, w) || slices.ContainsFunc(fn.closings, isEarlier) {
		return nil
	}
	for below := w.below; below != nil; below = below.below {
		if below.version == nil {
			continue
		}
		if end := fn.callBefore(c, below, "Close"); end != nil {
			return end
		}
		if end := fn.callBefore(c, below, "Flush"); end != nil && below.kind == known.Buffered && !fn.isFlushedAfter(c, below) {
			return end
		}
	}
	return nil
}

// callBefore returns a call of the method on w that runs before c when the function succeeds, or nil.
func (fn *function) callBefore(c closing, w *writer, method string) *ast.CallExpr {
	for _, other := range fn.closings {
		if other.place != w.place || other.method != method || other.conditional || !other.runsBefore(c) {
			continue
		}
		if _, version := fn.VersionOf(w.place.Root, other.d.Step); version != nil && isSameValue(version, w.version) {
			return other.call
		}
	}
	for _, e := range fn.On(w.place) {
		isOwnCall := e.How == method && e.Path == "" && !e.Wrapped && e.Call == e.Node()
		if !isOwnCall || e.Deferred || e.Conditional || fn.Outside(e).OnFailure {
			continue
		}
		step := fn.ReadAt(code.Base(e.Subject))
		if step == nil || !c.d.Step.Dominates(step) || !fn.MaySucceedFrom(step) {
			continue
		}
		if w.owner != fn.Func || step.Var != w.place.Root || isSameValue(step, w.version) {
			return e.Call
		}
	}
	return nil
}

// isFlushedAfter reports whether w may still be flushed once c has run: by deferred code, or by whoever else has it.
func (fn *function) isFlushedAfter(c closing, w *writer) bool {
	handsOver := func(e trace.Event) bool {
		return e.Act.Has(known.Escape|known.Unknown) || e.Act == known.Return && !e.Plain
	}
	isLater := func(other closing) bool { return other.place == w.place && c.runsBefore(other) }
	return w.opened == nil || w.owner != fn.Func || slices.ContainsFunc(w.events(), handsOver) ||
		slices.ContainsFunc(fn.closings, isLater)
}

// isSameValue reports whether two steps on one variable see the same assignments.
func isSameValue(a, b *flow.Step) bool { return slices.Equal(a.Origins(), b.Origins()) }

// runsBefore reports whether c and other both run at one return, and c first.
func (c closing) runsBefore(other closing) bool {
	if c.d == other.d {
		return c.call.Pos() < other.call.Pos()
	}
	return other.d.Step.Dominates(c.d.Step)
}
