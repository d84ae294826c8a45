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

type captureClosePlan struct {
	Kind   string  `json:"kind"`
	Naming *Naming `json:"naming"`
	Keep   *Keep   `json:"keep"`
	// Closed is set where the file may have been closed before, so that os.ErrClosed is no failure.
	Closed *closedPackages `json:"closed,omitempty"`
	// Direct is set where the call is deferred itself, and has to move into a literal.
	Direct *directCall `json:"direct,omitempty"`
}

type closedPackages struct {
	Errors *scope.Import `json:"errors"`
	OS     *scope.Import `json:"os"`
}

type directCall struct {
	Statement Offset    `json:"statement"`
	Operands  []Operand `json:"operands"`

	// These let a close helper stand in for the literal.
	Method   Range     `json:"method"`
	Receiver Range     `json:"receiver"`
	Fits     []string  `json:"fits"`    // the types of parameter that can take the receiver, in order to close it
	Action   string    `json:"action"`  // what failed, as in "close f"
	MayJoin  bool      `json:"mayJoin"` // a helper may combine the error with the function's failure
	MayWrap  bool      `json:"mayWrap"` // it may also wrap a lone failure
	Surround *Surround `json:"surround,omitempty"`
}

// CaptureClose plans to return the error of call, a method that stmt defers in fn, unless fn has failed already.
func CaptureClose(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	f := in(pass, fn)
	method, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if result, _ := f.ErrorResult(); result == nil || f.Info.Selections[method] == nil || len(call.Args) > 0 || !code.IsError(f.Info.TypeOf(call)) {
		return nil
	}
	direct := call == stmt.Call
	if _, ok := f.Parent(call).(*ast.ExprStmt); !direct && !(ok && f.InList(f.Parent(call)) && f.Owner(call) == stmt.Call.Fun) {
		return nil
	}
	plan := &captureClosePlan{Kind: "captureClose", Naming: f.reachResult([]token.Pos{call.Pos()}, nil)}
	if plan.Naming.places() > maxPlaces || plan.Naming.renamesIn(rangeOf(call)) {
		return nil
	}
	plan.Keep = f.capture(&ast.ExprStmt{X: call}, call, plan.Naming.Result)
	plan.Keep.Blocks, plan.Keep.Join = f.blocksAround(call), nil

	if commit := f.judge.CommitAfter(stmt); commit != nil {
		if early := f.closeBefore(stmt, call, commit); early != nil {
			return early
		}
	}
	effect := safety.Adding(stmt, true, false, call)
	if code.CalleeName(f.Info, call) == "os.File.Close" && f.judge.MayBeClosed(stmt, call) {
		plan.Closed = &closedPackages{f.Standard("errors", call.Pos()), f.Standard("os", call.Pos())}
		effect.IgnoresClosed = true
	}
	d := safety.Delivery{Effects: []safety.Effect{effect}}
	if !direct {
		return f.offerDelivery(plan, d)
	}
	pinned := operands{function: f, stmt: stmt, reserved: []string{plan.Keep.Result, plan.Keep.Local, "errors", "os"}}
	if pinned.callee(); !pinned.fit() {
		return nil
	}
	d.Enclosed = call
	// A helper may stand in if that leaves the verdict as it is.
	verdict := f.judge.Delivery(d)
	withHelper := func(extra summary.Change) bool {
		joining := safety.Adding(stmt, true, true, call)
		joining.Change, joining.IgnoresClosed = joining.Change|extra, effect.IgnoresClosed
		return f.judge.Delivery(safety.Delivery{Effects: []safety.Effect{joining}}) == verdict
	}
	plan.Direct = &directCall{
		Statement: Offset(stmt.Pos()),
		Operands:  pinned.list,
		Method:    rangeOf(method),
		Receiver:  rangeOf(method.X),
		Fits:      f.closerTypes(method),
		Action:    strings.TrimSpace(lastName(method) + " " + finalName(method.X)),
		MayJoin:   withHelper(0),
		MayWrap:   withHelper(summary.Wraps),
		Surround:  f.surrounding(),
	}
	return f.offer(plan, verdict)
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

type closeBeforePlan struct {
	Kind   string   `json:"kind"`
	Call   Range    `json:"call"`
	Before Offset   `json:"before"`
	Others []string `json:"others"` // the results before the error
	Blocks []Range  `json:"blocks"`
}

// closeBefore plans to close a file, and to return the error of that, before the commit that publishes it.
func (f *function) closeBefore(stmt *ast.DeferStmt, call, commit *ast.CallExpr) finding.Plan {
	var at ast.Node = f.StatementOf(commit)
	if scope.InitOf(f.Parent(at)) == at {
		at = f.Parent(at)
	}
	others, ok := f.resultsOnFailure(at.Pos())
	if !ok || !f.InList(at) || f.Owner(at) != f.Node || !f.meansTheSame(call, at.Pos()) {
		return nil
	}
	edit := &closeBeforePlan{"closeBefore", rangeOf(call), Offset(at.Pos()), others, f.blocksAround(at)}
	return f.offer(edit, f.judge.CloseBefore(stmt, call, commit))
}
