package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// CaptureClose plans to return the error of call, a method that stmt defers in fn, unless fn has failed already.
func CaptureClose(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	f := in(pass, fn)
	method, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if f.ErrorResult == nil || f.Info.Selections[method] == nil || len(call.Args) > 0 {
		return nil
	}
	inLiteral := code.IsNode[*ast.ExprStmt](f.Parent(call)) && f.InList(f.Parent(call)) && f.Owner(call) == stmt.Call.Fun
	n := f.reachResult([]token.Pos{call.Pos()}, nil)
	if call != stmt.Call && !inLiteral || n.places() > maxPlaces || n.Renames.countIn(call) > 0 {
		return nil
	}
	if early := f.closeBefore(stmt, call); early != nil {
		return early
	}
	k := f.capture(call, call, nil, n.Result)
	edit, effect := fields{"naming": n, "keep": k}, safety.Adding(stmt, true, false, call)
	if code.CalleeName(f.Info, call) == "os.File.Close" && f.judge.MayBeClosed(stmt, call) {
		edit["closed"] = fields{"errors": f.Standard("errors", call.Pos()), "os": f.Standard("os", call.Pos())}
		effect.IgnoresClosed = true
	}
	if inLiteral {
		return f.offer("captureClose", f.judge.Delivery(safety.Delivery{Effects: []safety.Effect{effect}}), edit)
	}
	pinned := operands{function: f, stmt: stmt, reserved: []string{k.Result, k.Local, "errors", "os"}}
	if pinned.callee(); !pinned.fit() {
		return nil
	}
	verdict := f.judge.Delivery(safety.Delivery{Effects: []safety.Effect{effect}, Enclosed: call})
	// A helper may stand in for the literal if that leaves the verdict as it is.
	withHelper := func(extra summary.Change) bool {
		joining := safety.Adding(stmt, true, true, call)
		joining.Change, joining.IgnoresClosed = joining.Change|extra, effect.IgnoresClosed
		other := f.judge.Delivery(safety.Delivery{Effects: []safety.Effect{joining}})
		return other.Offered() && other.Reason() == verdict.Reason()
	}
	direct := fields{
		"statement": stmt.Pos(),
		"operands":  pinned.list,
		"method":    method,
		"receiver":  method.X,
		"fits":      f.closerTypes(method),
		"action":    strings.TrimSpace(lastName(method) + " " + finalName(method.X)),
		"mayJoin":   withHelper(0),
		"mayWrap":   withHelper(summary.Wraps),
	}
	if surround := f.SurroundAt(stmt.Pos()); len(surround.Locals) <= maxPlaces {
		direct["surround"] = surround
	}
	edit["direct"] = direct
	return f.offer("captureClose", verdict, edit)
}

// closerTypes lists the types, as a helper would spell them, that hold the receiver of a Close.
func (f *function) closerTypes(method *ast.SelectorExpr) (fits []string) {
	t := f.Info.TypeOf(method.X)
	if method.Sel.Name != "Close" || !code.HasMethod(t, "Close") {
		return nil
	}
	fits = []string{"io.Closer", "interface{Close() error}"}
	if code.TypeName(t) == "os.File" {
		fits = append(fits, "*os.File")
	}
	if write, _, _ := types.LookupFieldOrMethod(t, false, nil, "Write"); scope.IsStandard(write) {
		fits = append(fits, "io.WriteCloser")
	}
	return fits
}

// closeBefore plans to close a file, and to return the error of that, before a commit that publishes it.
func (f *function) closeBefore(stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	commit := f.judge.CommitAfter(stmt)
	if commit == nil {
		return nil
	}
	at := f.Whole(f.StatementOf(commit))
	others, ok := f.resultsOnFailure(at.Pos())
	if !ok || !f.InList(at) || f.Owner(at) != f.Node || !f.MeansTheSame(call, at.Pos()) {
		return nil
	}
	edit := fields{"call": call, "before": at.Pos(), "others": others, "blocks": f.blocksAround(at)}
	return f.offer("closeBefore", f.judge.CloseBefore(stmt, call, commit), edit)
}
