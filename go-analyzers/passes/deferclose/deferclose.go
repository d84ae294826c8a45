// Package deferclose defines an analyzer that reports a deferred Close, Flush, Sync or Commit that hides a failed write.
package deferclose

import (
	_ "embed"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed deferclose.md
var text string

// Analyzer reports a deferred Close, Flush, Sync or Commit that hides a failed write.
var Analyzer = finding.NewAnalyzer(text, find, flow.Analyzer, fixplan.Analyzer)

func find(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	for _, fn := range flow.Of(pass).Funcs {
		function := newFunction(fn)
		for _, c := range function.closings {
			if f, ok := check(pass, function, c); ok {
				findings = append(findings, f)
			}
		}
	}
	return findings
}

func check(pass *analysis.Pass, fn *function, c closing) (f finding.Finding, ok bool) {
	callee := types.ExprString(c.call.Fun)
	w := fn.writerOf(c)
	if take := fn.takenTooEarly(c, w); take != nil {
		f = finding.At(c.call, "%s runs only at the return, after the content of %s was taken, so the end of the data is missing",
			callee, w.bottom().buffer.Name())
		f.Relate(take, "the content is taken here")
		return f, true
	}
	if end := fn.endedBelow(c, w); end != nil {
		f = finding.At(c.call, "%s runs after %s, which ends what it writes to, so the end of the data is missing",
			callee, types.ExprString(end.Fun))
		f.Relate(end, "this runs first")
		return f, true
	}

	canReport := fn.Result != nil && !code.InTestFile(pass.Fset, c.call.Pos())
	returnsError := code.IsError(fn.Info.TypeOf(c.call))
	switch {
	case c.dropped && canReport && fn.hidesFailedWrite(c, w):
		f = finding.At(c.call, "the error of %s is dropped, so %s reports success when the write has failed", callee, fn.Name())
		f.Relate(w.opened, "%s is opened for writing here", w.place.Root.Name()+string(w.place.Path))
	case c.dropped && canReport && fn.hidesFailedCommit(c):
		f = finding.At(c.call, "the error of %s is dropped, so %s reports success when nothing was committed", callee, fn.Name())
	case !returnsError || c.method != "Close" && c.method != "Flush":
		return f, false
	case c.dropped:
		f = finding.At(c.call, "the error of %s is dropped", callee)
		f.Strict, f.Minor = true, fn.ClosesReader(c.receiver)
	case fn.isWriter(c, w) && fn.isOnlyLogged(c):
		f = finding.At(c.call, "the error of %s is only logged, so callers never learn that the write has failed", callee)
		f.Strict = true
	default:
		return f, false
	}
	f.Losses = []token.Pos{c.call.Lparen}
	if fn.Result != nil && returnsError && c.dropped && !c.returned {
		f.Plan = func() finding.Plan { return fixplan.CaptureClose(pass, fn.Node, c.d.Stmt, c.call) }
	}
	return f, true
}
