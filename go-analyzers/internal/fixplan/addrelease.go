package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
)

type addReleasePlan struct {
	Kind   string `json:"kind"`
	Call   Range  `json:"call"`             // to copy
	Method string `json:"method,omitempty"` // to call on the text of Call, which is then a value
	Before Offset `json:"before"`           // the return
	// Deferred lets the return's operands be evaluated first.
	Deferred bool    `json:"deferred"`
	Blocks   []Range `json:"blocks"`
}

// Skipped describes a return that skips a release.
type Skipped struct {
	Acquired *ast.CallExpr
	Value    ast.Expr      // as the release spells it
	Release  *ast.CallExpr // on another path, or in a defer that comes too late
	Exit     *ast.ReturnStmt
}

// AddRelease plans to move a late defer of fn above the exit, or else to make the release just before that.
func AddRelease(pass *analysis.Pass, fn ast.Node, s Skipped) finding.Plan {
	f, release := in(pass, fn), safety.Release{Acquired: s.Acquired, Value: s.Value, Call: s.Release}
	if moved := f.moveDeferUp(release, s.Exit); moved != nil {
		return moved
	}
	var copied ast.Expr = s.Release
	edit := &addReleasePlan{Kind: "addRelease", Before: Offset(s.Exit.Pos()), Blocks: f.blocksAround(s.Exit)}
	if f.judge.Commits(release) {
		rollback := code.MethodOf(f.Info.TypeOf(s.Value), "Rollback")
		if rollback == nil || rollback.Signature().Params().Len() > 0 {
			return nil
		}
		copied, edit.Method = s.Value, "Rollback"
	}
	if !f.InList(s.Exit) || !f.meansTheSame(copied, s.Exit.Pos()) {
		return nil
	}
	edit.Call = rangeOf(copied)
	edit.Deferred = slices.ContainsFunc(s.Exit.Results, func(e ast.Expr) bool { return f.mayNeed(e, s) }) ||
		slices.ContainsFunc(s.Release.Args, func(arg ast.Expr) bool { return code.IsErrorPointer(f.Info.TypeOf(arg)) })
	return f.offer(edit, f.judge.ReleaseBefore(release, s.Exit))
}

// mayNeed reports whether evaluating e may need the value still to be held. A lock may guard any variable.
func (f *function) mayNeed(e ast.Expr, s Skipped) bool {
	_, isLock := f.Parent[s.Acquired].(*ast.ExprStmt)
	isLock = isLock || code.Contains(f.Info, s.Acquired, s.Value)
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
		selector, _ := f.Parent[id].(*ast.SelectorExpr)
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
