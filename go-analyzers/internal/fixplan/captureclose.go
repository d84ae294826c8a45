package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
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
	Errors *Package `json:"errors"`
	OS     *Package `json:"os"`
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
	return planIn(pass, fn, func(f *function) finding.Plan { return f.captureClose(stmt, call) })
}

func (f *function) captureClose(stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	method, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if result, _ := f.errorResult(); result == nil || f.info.Selections[method] == nil || len(call.Args) > 0 || !code.IsError(f.info.TypeOf(call)) {
		return nil
	}
	direct := call == stmt.Call
	if _, ok := f.parent[call].(*ast.ExprStmt); !direct && !(ok && f.inList(f.parent[call]) && f.owner(call) == stmt.Call.Fun) {
		return nil
	}
	plan := &captureClosePlan{Kind: "captureClose", Naming: f.reachResult([]token.Pos{call.Pos()}, nil)}
	if plan.Naming.places() > maxPlaces || plan.Naming.renamesIn(rangeOf(call)) {
		return nil
	}
	plan.Keep = f.capture(&ast.ExprStmt{X: call}, call, plan.Naming.Result)
	plan.Keep.Blocks, plan.Keep.Join = f.blocksAround(call), nil

	d := delivering(stmt, true, false, call)
	if code.CalleeName(f.info, call) == "os.File.Close" && f.mayBeEnded(f.targets(d, d.Operations[0])[0]) {
		plan.Closed, d.ignoresClosed = &closedPackages{f.standard("errors", call.Pos()), f.standard("os", call.Pos())}, true
	}
	c := change{delivered: []delivery{d}, spelled: plan.Naming.spelled()}
	if !direct {
		return f.offer(plan, c)
	}
	pinned := operands{function: f, stmt: stmt, reserved: []string{plan.Keep.Result, plan.Keep.Local, "errors", "os"}}
	pinned.callee()
	if !pinned.declare() {
		return nil
	}
	c.enclosed, c.spelled = call, append(c.spelled, pinned.spelled...)
	withHelper := func(extra summary.Change) bool {
		joining := delivering(stmt, true, true, call)
		joining.Change, joining.ignoresClosed = joining.Change|extra, d.ignoresClosed
		return f.judge(change{delivered: []delivery{joining}}) == ""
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
	return f.offer(plan, c)
}

// closerTypes lists the types, as a helper would spell them, that hold the receiver of a Close.
func (f *function) closerTypes(method *ast.SelectorExpr) (fits []string) {
	t := f.info.TypeOf(method.X)
	if method.Sel.Name != "Close" || !code.HasMethod(t, "Close") {
		return nil
	}
	fits = []string{"io.Closer", "interface{Close() error}"}
	if code.TypeName(t) == "os.File" {
		fits = append(fits, "*os.File")
	}
	if write, _, _ := types.LookupFieldOrMethod(t, false, nil, "Write"); isStandard(write) {
		fits = append(fits, "io.WriteCloser")
	}
	return fits
}
