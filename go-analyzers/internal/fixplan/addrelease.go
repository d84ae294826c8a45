package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/resource"
)

type addReleasePlan struct {
	Kind string `json:"kind"`
	Call *Range `json:"call,omitempty"` // to copy
	Text string `json:"text,omitempty"` // or else the call itself

	Before *Offset `json:"before,omitempty"` // the return
	After  *Range  `json:"after,omitempty"`  // or else the statement below which it goes
	// Deferred lets the operands of the return be evaluated first.
	Deferred bool    `json:"deferred"`
	Blocks   []Range `json:"blocks"`
}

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
	edit, spelled := &addReleasePlan{Kind: "addRelease"}, s.Value
	if r.Method == "" {
		edit.Call, spelled = new(rangeOf(s.Release)), s.Release
	} else {
		edit.Text = types.ExprString(s.Value) + "." + r.Method + "()"
	}
	if s.Exit == nil {
		after := f.endOfAcquisition(s.Acquired)
		edit.After, edit.Deferred, edit.Blocks = new(rangeOf(after)), true, f.blocksAround(after)
		if test, ok := after.(*ast.IfStmt); !f.InList(after) || r.CanFail() && (!ok || !f.Leaves(test.Body)) {
			return nil
		}
		return f.offer(edit, f.judge.DeferRelease(r, after))
	}
	if !f.InList(s.Exit) || !f.meansTheSame(spelled, s.Exit.Pos()) {
		return nil
	}
	edit.Before, edit.Blocks = new(Offset(s.Exit.Pos())), f.blocksAround(s.Exit)
	edit.Deferred = slices.ContainsFunc(s.Exit.Results, func(e ast.Expr) bool { return f.mayNeed(e, r.Kind == resource.Lock) }) ||
		r.Method == "" && slices.ContainsFunc(s.Release.Args, func(arg ast.Expr) bool { return code.IsErrorPointer(f.Info.TypeOf(arg)) })
	return f.offer(edit, f.judge.ReleaseBefore(r, s.Exit))
}

// endOfAcquisition gives the statement of call, or the test of its error if that follows.
func (f *function) endOfAcquisition(call *ast.CallExpr) ast.Stmt {
	stmt := f.StatementOf(call)
	if _, after, _ := f.Siblings(stmt); len(after) > 0 && code.ReturnsError(f.Info, call) {
		return after[0]
	}
	return stmt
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

// meansTheSame reports whether a copy of e at pos names the same things.
func (f *function) meansTheSame(e ast.Expr, pos token.Pos) bool {
	for id := range code.All[*ast.Ident](e) {
		if obj := f.Info.Uses[id]; obj != nil && len(f.MentionsIn(obj, id.Pos(), id.End())) > 0 && f.Lookup(id.Name, pos) != obj {
			return false
		}
	}
	return true
}
