package deferclose

import (
	"go/ast"
	"slices"
	"sort"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/writer"
)

// takenTooEarly returns the call that takes the content of w's buffer before c has written the end of it, or nil.
func (fn *function) takenTooEarly(c closing, w *opened) ast.Node {
	if w == nil || w.buffer == nil || c.conditional || !w.isCompletedBy(c.method) {
		return nil
	}
	uses := fn.usesOf(w.v)
	written := slices.IndexFunc(uses, func(use writer.Use) bool { return fn.writes(w, use) })
	if written < 0 || fn.isCompletedInBody(c, w) {
		return nil
	}
	steps := fn.StepsOf(w.buffer)
	after := max(c.d.Stmt.Pos(), uses[written].Node.Pos())
	for _, step := range steps[sort.Search(len(steps), func(i int) bool { return steps[i].Node.Pos() > after }):] {
		if take := fn.taking(step); take != nil && c.d.Step.Reaches(step) {
			return take
		}
	}
	return nil
}

// isCompletedInBody reports whether the function may do before the return what c does at it.
func (fn *function) isCompletedInBody(c closing, w *opened) bool {
	flushSuffices := c.method == "Flush" || w.kind != writer.Stream
	return slices.ContainsFunc(fn.usesOf(w.v), func(use writer.Use) bool {
		closes := use.Actions&(writer.Closes|writer.HandsOver) != 0 || use.Method == "Close"
		flushes := use.Actions&writer.Flushes != 0 || use.Method == "Flush"
		return !use.Deferred && (closes || flushes && flushSuffices || w.kind == writer.Other && use.Method != "" && fn.mayComplete(w, use))
	})
}

// consumers read all of a buffer that they are given, or fix its length, before they return.
var consumers = map[string]bool{
	"io.Copy": true, "io.ReadAll": true, "io/ioutil.ReadAll": true,
	"net/http.NewRequest": true, "net/http.NewRequestWithContext": true, "net/http.Post": true, "net/http.Client.Post": true,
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
		if consumers[code.CalleeName(fn.Info, call)] && bufferIn(fn.Info, call.Args[len(call.Args)-1]) == step.Var {
			return call
		}
	}
	return nil
}
