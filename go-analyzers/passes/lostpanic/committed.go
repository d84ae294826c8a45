package lostpanic

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// committedInPanic reports a defer that commits because an error is nil, as it also is during a panic.
func committedInPanic(pass *finding.Pass, fn *flow.Func, d *flow.Defer) {
	commit, err := commitOf(fn, d)
	if commit == nil || nothingIsCalledAfter(fn, d) || failureIsPreset(fn, d, err) {
		return
	}
	f := pass.Reportf(commit, "%s is also nil during a panic, so this then commits work that is half done", err.Name())
	// Another check's finding about this commit, or about the error that the defer sees, comes first.
	f.LostAt(d.Stmt.Pos(), commit.Lparen)
	f.Plan = func() finding.Plan { return fixplan.RollBackInPanic(pass.Pass, fn.Node, d.Stmt) }
}

// commitOf returns the call that commits if an error variable is nil, or leads to one that does, and that variable.
func commitOf(fn *flow.Func, d *flow.Defer) (*ast.CallExpr, *types.Var) {
	call := d.Stmt.Call
	if first := code.Call(call.Fun); first != nil && len(call.Args) == 0 {
		call = first // defer finish(tx, &err)()
	}
	for i, arg := range code.Arguments(fn.Info, call) {
		err := code.Local(fn.Info, code.Addressed(arg))
		if err == nil || !code.IsError(err.Type()) || !fn.Facts.Callee(call).Param(i).CommitsIfNil {
			continue
		}
		if lit := code.Literal(call.Fun); lit != nil {
			call = fn.Facts.CommitIfNil(lit, fn.Info.TypeOf(lit).(*types.Signature).Params().At(i))
		}
		return call, err
	}
	lit := fn.Facts.Literal(call.Fun)
	if lit == nil {
		return nil, nil
	}
	for _, err := range fn.FuncOf(lit).Variables() {
		if !code.IsError(err.Type()) || err.Pos() > lit.Pos() {
			continue
		}
		if commit := fn.Facts.CommitIfNil(lit, err); commit != nil {
			return commit, err
		}
	}
	return nil, nil
}

// nothingIsCalledAfter exempts a function that calls no function after d.
func nothingIsCalledAfter(fn *flow.Func, d *flow.Defer) bool {
	for _, stmt := range slices.Backward(fn.Body.List) {
		for call := range code.Own[*ast.CallExpr](stmt) {
			if call.Pos() > d.Stmt.End() && runsCode(fn.Info, call) {
				return false
			}
		}
		if stmt.Pos() <= d.Stmt.Pos() {
			break
		}
	}
	return true
}

// runsCode is false of conversions, of the built-in functions other than panic, and of making an error.
func runsCode(info *types.Info, call *ast.CallExpr) bool {
	fun, name := info.Types[call.Fun], code.CalleeName(info, call)
	return !fun.IsType() && (!fun.IsBuiltin() || name == "panic") && name != "errors.New" && name != "fmt.Errorf"
}
