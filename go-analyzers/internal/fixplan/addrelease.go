package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/resource"
)

// Skipped describes a release that a function fails to make.
type Skipped struct {
	Acquired *ast.CallExpr
	Value    ast.Expr        // what is to be released; it need not be a part of the file
	Release  *ast.CallExpr   // on another path, or in a defer that comes too late; nil where there is none
	Method   string          // of Value, which then releases it
	Exit     *ast.ReturnStmt // that skips the release; nil where all do
}

// AddRelease plans to move a late defer of fn above the exit, or else to make the release just before that. Without an
// exit, it defers the release below the acquisition.
func AddRelease(pass *analysis.Pass, fn ast.Node, s Skipped) finding.Plan {
	f := in(pass, fn)
	r, ok := f.judge.Release(s.Acquired, s.Value, s.Release, s.Method)
	if !ok {
		return nil
	}
	if moved := f.moveDeferUp(r, s.Exit); moved != nil {
		return moved
	}
	edit, spelled := fields{"text": types.ExprString(s.Value) + "." + r.Method + "()"}, s.Value
	if r.Method == "" {
		edit, spelled = fields{"call": s.Release}, s.Release
	}
	if s.Exit == nil {
		return f.deferRelease(r, edit)
	}
	if !f.InList(s.Exit) || !f.MeansTheSame(spelled, s.Exit.Pos()) {
		return nil
	}
	// A defer lets the operands of the return be evaluated first.
	mayNeed := func(e ast.Expr) bool { return f.mayNeed(e, r.Kind == resource.Lock) }
	isAddress := func(arg ast.Expr) bool { return code.IsErrorPointer(f.Info.TypeOf(arg)) }
	edit["deferred"] = slices.ContainsFunc(s.Exit.Results, mayNeed) ||
		r.Method == "" && slices.ContainsFunc(s.Release.Args, isAddress)
	edit["before"], edit["blocks"] = s.Exit.Pos(), f.blocksAround(s.Exit)
	return f.offer("addRelease", f.judge.ReleaseBefore(r, s.Exit), edit)
}

// deferRelease puts the release below the acquisition, or below the test of its error, which must follow at once.
func (f *function) deferRelease(r safety.Release, edit fields) finding.Plan {
	after := f.StatementOf(r.Acquisition)
	if _, rest := f.Siblings(after); len(rest) > 0 && r.CanFail() {
		after = rest[0]
	}
	if test, ok := after.(*ast.IfStmt); !f.InList(after) || r.CanFail() && (!ok || !f.Leaves(test.Body)) {
		return nil
	}
	edit["after"], edit["deferred"], edit["blocks"] = after, true, f.blocksAround(after)
	return f.offer("addRelease", f.judge.DeferRelease(r, after), edit)
}

// mayNeed reports whether evaluating e may need the value still to be held. A lock may guard any variable.
func (f *function) mayNeed(e ast.Expr, isLock bool) bool {
	for part := range code.All[ast.Expr](e) {
		if call, ok := part.(*ast.CallExpr); ok && !f.Facts.Inert(call) {
			return true
		}
		id, _ := part.(*ast.Ident)
		v, ok := f.Info.Uses[id].(*types.Var)
		if !ok || code.IsGlobal(v) && code.IsError(v.Type()) {
			continue
		}
		isPlain := code.Is[*types.Basic](v.Type()) || code.IsError(v.Type())
		selector, _ := f.Parent(id).(*ast.SelectorExpr)
		if isLock && (!isPlain || code.Local(f.Info, id) == nil) || !isPlain && (selector == nil || selector.Sel == id) {
			return true
		}
	}
	return false
}
