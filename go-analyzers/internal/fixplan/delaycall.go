package fixplan

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
)

// DelayCall plans to have the call that stmt defers in fn read its argument v when it runs, and every other operand
// at the defer, as before.
func DelayCall(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	f, call := in(pass, fn), stmt.Call
	index := slices.IndexFunc(call.Args, func(e ast.Expr) bool { return f.Is(e, v) })
	if index < 0 {
		return nil
	}
	pinned := operands{function: f, stmt: stmt}
	isSettled := func(e ast.Expr) bool { return f.Is(e, v) || !pinned.isMeantLate(e) }
	changing := slices.DeleteFunc(slices.Clone(call.Args), isSettled)
	verdict := f.judge.Delay(stmt, v, changing)
	if code.Literal(call.Fun) != nil {
		return f.dropParameter(call, index, v, verdict)
	}
	selector, _ := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	isMethodExpression := f.Info.Selections[selector] != nil && f.Info.Types[selector.X].IsType()
	if f.Mentioned(v, call.Fun) || code.CalleeName(f.Info, call) == "panic" || isMethodExpression {
		return nil
	}
	pinned.callee()
	for i, arg := range code.Arguments(f.Info, call) {
		stem, signature := lastName(arg), code.Signature(f.Info, call)
		if !signature.Variadic() || i+1 < signature.Params().Len() {
			stem = cmp.Or(stem, signature.Params().At(i).Name())
		}
		switch {
		case f.Is(arg, v):
		case f.Mentioned(v, arg) && !pinned.isStable(arg):
			return nil // nothing says whether the early value is meant there
		case !slices.Contains(changing, arg):
			pinned.pin(arg, stem)
		}
	}
	if !pinned.fit() {
		return nil
	}
	edit := fields{"variable": v.Name(), "statement": stmt.Pos(), "call": call, "operands": pinned.list}
	return f.offer("delayCall", verdict, edit)
}

// dropParameter is for a call of a literal, which then reads the variable itself.
func (f *function) dropParameter(call *ast.CallExpr, index int, v *types.Var, verdict safety.Verdict) finding.Plan {
	params, signature := code.Literal(call.Fun).Type.Params, code.Signature(f.Info, call)
	if signature.Variadic() {
		return nil
	}
	param := signature.Params().At(index)
	id, uses := f.Declaration(param), f.Uses(param)
	differs := func(use *ast.Ident) bool {
		meant := f.Lookup(v.Name(), use.Pos())
		return f.MayChange(use) || meant != v && meant != param
	}
	if id == nil || !types.Identical(param.Type(), v.Type()) || len(uses) > maxPlaces || slices.ContainsFunc(uses, differs) {
		return nil
	}
	field := f.Parent(id).(*ast.Field)
	removed := []finding.Span{f.withComma(field, params.Closing), f.withComma(call.Args[index], call.Rparen)}
	if len(field.Names) > 1 {
		removed[0] = f.withComma(id, id.End())
	}
	if !f.Erasable(removed[0].From, removed[0].To) || !f.Erasable(removed[1].From, removed[1].To) {
		return nil
	}
	return f.offer("dropParameter", verdict, fields{"variable": v.Name(), "removed": removed, "uses": uses})
}

// withComma gives the range that takes an item out of its list, which ends at end.
func (f *function) withComma(item ast.Node, end token.Pos) finding.Span {
	c := f.Flow.CursorAt(item)
	if next, ok := c.NextSibling(); ok && next.ParentEdgeKind() == c.ParentEdgeKind() {
		return between(item.Pos(), next.Node().Pos())
	}
	if previous, _ := c.PrevSibling(); c.ParentEdgeIndex() > 0 {
		return between(previous.Node().End(), item.End())
	}
	return between(item.Pos(), end)
}
