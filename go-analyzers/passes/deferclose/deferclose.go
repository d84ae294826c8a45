// Package deferclose defines an analyzer that reports a deferred Close, Flush, Sync or Commit that hides a failed write.
package deferclose

import (
	_ "embed"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
)

//go:embed deferclose.md
var text string

// Analyzer reports a deferred Close, Flush, Sync or Commit that hides a failed write.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		function := newFunction(fn)
		for _, c := range function.closings {
			if w := function.writerOf(c); !function.checkOrder(pass, c, w) {
				function.checkError(pass, c, w)
			}
		}
	}
}

// checkOrder reports a closing that comes too late for the end of the data to arrive, and whether c is one.
func (fn *function) checkOrder(pass *finding.Pass, c closing, w *writer) bool {
	const cut = "so the end of the data is missing"
	callee := types.ExprString(c.call.Fun)
	if w != nil && w.kind == known.OtherWriter && code.InTestFile(pass.Fset, c.call.Pos()) {
		return false // its Close may write nothing, and the test would fail if data were missing
	}
	if take := fn.takenTooEarly(c, w); take != nil {
		f := pass.Reportf(c.call, "%s runs only at the return, after the content of %s was taken, %s",
			callee, w.bottom().buffer.Name(), cut)
		f.Relate(take, "the content is taken here")
		return true
	}
	end := fn.endedBelow(c, w)
	if end != nil {
		f := pass.Reportf(c.call, "%s runs after %s, which ends what it writes to, %s", callee, types.ExprString(end.Fun), cut)
		f.Relate(end, "this runs first")
	}
	return end != nil
}

// checkError reports a closing whose error does not reach the caller.
func (fn *function) checkError(pass *finding.Pass, c closing, w *writer) {
	const dropped = "the error of %s is dropped"
	callee, returnsError := types.ExprString(c.call.Fun), fn.IsError(c.call)
	canReport := c.dropped && fn.Result != nil && !code.InTestFile(pass.Fset, c.call.Pos())
	var f *finding.Finding
	switch {
	case canReport && fn.hidesFailedWrite(c, w):
		f = pass.Reportf(c.call, dropped+", so %s reports success when the write has failed", callee, fn.Name())
		f.Relate(w.opened, "%s is opened for writing here", w.place.Root.Name()+string(w.place.Path))
	case canReport && fn.hidesFailedCommit(c):
		f = pass.Reportf(c.call, dropped+", so %s reports success when nothing was committed", callee, fn.Name())
	case !returnsError || !known.Completes[c.method]:
		return
	case c.dropped:
		f = pass.Reportf(c.call, dropped, callee)
		f.Strict, f.Minor = true, fn.ClosesReader(c.receiver)
	case fn.isWriter(c, w) && fn.isOnlyLogged(c):
		f = pass.Reportf(c.call, "the error of %s is only logged, so callers never learn that the write has failed", callee)
		f.Strict = true
	default:
		return
	}
	f.LostAt(c.call.Lparen)
	if fn.Result != nil && returnsError && c.dropped && !c.returned {
		f.Plan = func() finding.Plan { return fixplan.CaptureClose(pass.Pass, fn.Node, c.d.Stmt, c.call) }
	}
}
