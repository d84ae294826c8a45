package deferclose

import (
	"go/ast"
	"slices"
	"sort"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// takenTooEarly returns the call that takes the content of w's buffer before c has written the end of it, or nil.
func (fn *function) takenTooEarly(c closing, w *opened) ast.Node {
	if w == nil || w.buffer == nil || w.owner != fn.Func || c.conditional || !w.isCompletedBy(c.method) {
		return nil
	}
	written := slices.IndexFunc(w.events(), w.isWrite)
	if written < 0 || fn.isCompletedInBody(c, w) {
		return nil
	}
	steps := fn.StepsOf(w.buffer)
	after := max(c.d.Stmt.Pos(), w.events()[written].Node().End())
	for _, step := range steps[sort.Search(len(steps), func(i int) bool { return steps[i].Node.Pos() > after }):] {
		if take := fn.taking(step); take != nil && c.d.Step.Reaches(step) {
			return take
		}
	}
	return nil
}

// isCompletedInBody reports whether the function may do before the return what c does at it.
func (fn *function) isCompletedInBody(c closing, w *opened) bool {
	flushSuffices := c.method == "Flush" || w.kind != known.Stream
	return slices.ContainsFunc(fn.eventsOn(w), func(e trace.Event) bool {
		closes := e.Act.Has(known.Release|known.Escape|known.Unknown) && !trace.IsPaired(e.Effect) || e.Act == known.Return && !e.Plain
		flushes := e.Act.Has(known.Flush) || e.How == "Flush" && !e.Wrapped
		return !e.Deferred && (closes || flushes && flushSuffices || w.mayComplete(e))
	})
}

// taking returns the call by which step, a mention of a buffer, takes its content, or nil.
func (fn *function) taking(step *flow.Step) ast.Node {
	for call := range code.Own[*ast.CallExpr](step.Stmt) {
		if step.Node.Pos() < call.Pos() || step.Node.End() > call.End() {
			continue
		}
		receiver, method := code.Method(fn.Info, call)
		if (method == "Bytes" || method == "String" || method == "WriteTo") && code.Local(fn.Info, receiver) == step.Var {
			return call
		}
		if known.Consumers[code.CalleeName(fn.Info, call)] && bufferIn(fn.Info, call.Args[len(call.Args)-1]) == step.Var {
			return call
		}
	}
	return nil
}
