package deferclose

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// takenTooEarly returns the call that takes the content of w's buffer before c has written the end of it, or nil.
func (fn *function) takenTooEarly(c closing, w *writer) ast.Node {
	if !c.completes(w) || w.owner != fn.Func || w.bottom().buffer == nil || fn.isCompletedInBody(c, w) {
		return nil
	}
	written := w.events()[slices.IndexFunc(w.events(), w.isWrite)].Node()
	for _, step := range fn.StepsOf(w.bottom().buffer) {
		if step.Node.Pos() > max(c.d.Stmt.Pos(), written.End()) {
			at, ok := code.Around[*ast.CallExpr](fn.CursorAt(step.Node))
			if ok && fn.takes(at.Node().(*ast.CallExpr), step.Var) && c.d.Step.Reaches(step) {
				return at.Node()
			}
		}
	}
	return nil
}

// isCompletedInBody reports whether the function may do before the return what c does at it.
func (fn *function) isCompletedInBody(c closing, w *writer) bool {
	flushSuffices := c.method == "Flush" || w.kind != known.Stream
	return slices.ContainsFunc(fn.On(w.place), func(e trace.Event) bool {
		closes := e.Act.Has(known.Release|known.Escape|known.Unknown) && !trace.IsPaired(e.Effect) ||
			e.Act == known.Return && !e.Plain
		flushes := e.Act.Has(known.Flush) || e.How == "Flush" && !e.Wrapped
		return !e.Deferred && (closes || flushes && flushSuffices || w.mayComplete(e))
	})
}

// takes reports whether call takes the content of the buffer.
func (fn *function) takes(call *ast.CallExpr, buffer *types.Var) bool {
	if known.Consumers[code.CalleeName(fn.Info, call)] {
		return bufferIn(fn.Info, call.Args[len(call.Args)-1]) == buffer
	}
	receiver, method := code.Method(fn.Info, call)
	return (method == "Bytes" || method == "String" || method == "WriteTo") && code.Local(fn.Info, receiver) == buffer
}
