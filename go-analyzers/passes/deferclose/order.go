package deferclose

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/writer"
)

// endedBelow returns the call that ends something below w before c has written the last of w's data to it, or nil.
func (fn *function) endedBelow(c closing, w *opened) *ast.CallExpr {
	if w == nil || w.below == nil || c.conditional || !w.isCompletedBy(c.method) || !fn.isWritten(w) || fn.isCompletedEarlier(c, w) {
		return nil
	}
	for below := w.below; below != nil; below = below.below {
		if end := fn.callBefore(c, below, "Close"); end != nil {
			return end
		}
		if end := fn.callBefore(c, below, "Flush"); end != nil && below.kind == writer.Buffered && !fn.isFlushedAfter(c, below) {
			return end
		}
	}
	return nil
}

// isCompletedEarlier reports whether c is only a second try, for the paths that fail.
func (fn *function) isCompletedEarlier(c closing, w *opened) bool {
	return fn.isCompletedInBody(c, w) ||
		slices.ContainsFunc(fn.closingsOf[w.v], func(other closing) bool { return other.runsBefore(c) })
}

// callBefore returns a call of the method on w that runs before c when the function succeeds, or nil.
func (fn *function) callBefore(c closing, w *opened, method string) *ast.CallExpr {
	for _, other := range fn.closingsOf[w.v] {
		if other.method == method && !other.conditional && other.runsBefore(c) && isSameValue(other.version, w.version) {
			return other.call
		}
	}
	for _, use := range fn.usesOf(w.v) {
		call, isCall := use.Node.(*ast.CallExpr)
		step := fn.ReadAt(use.Ident)
		if isCall && use.Method == method && !use.Deferred && !use.Failed && step != nil &&
			c.d.Step.Dominates(step) && isSameValue(step, w.version) && step.ReachesAvoiding(fn.maySucceed, isNoStep) {
			return call
		}
	}
	return nil
}

func isNoStep(*flow.Step) bool { return false }

// isFlushedAfter reports whether w may still be flushed once c has run: by deferred code, or by whoever else has it.
func (fn *function) isFlushedAfter(c closing, w *opened) bool {
	return w.opened == nil || slices.ContainsFunc(fn.usesOf(w.v), func(use writer.Use) bool {
		return use.Actions&writer.HandsOver != 0
	}) || slices.ContainsFunc(fn.closingsOf[w.v], c.runsBefore)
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
