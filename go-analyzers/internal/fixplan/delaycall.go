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
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
)

type delayCallPlan struct {
	Kind      string    `json:"kind"`
	Variable  string    `json:"variable"`
	Statement Offset    `json:"statement"`
	Call      Range     `json:"call"`
	Operands  []Operand `json:"operands"`
}

// dropParameterPlan is for a call that is a literal already, which then reads the variable itself.
type dropParameterPlan struct {
	Kind     string  `json:"kind"`
	Variable string  `json:"variable"`
	Removed  []Range `json:"removed"`
	Uses     []Range `json:"uses"`
}

// DelayCall plans to have the call that stmt defers in fn read its argument v when it runs, and every other operand
// at the defer, as before.
func DelayCall(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	arg := slices.IndexFunc(stmt.Call.Args, func(e ast.Expr) bool { return f.Is(e, v) })
	if arg < 0 {
		return nil
	}
	if literal, ok := ast.Unparen(stmt.Call.Fun).(*ast.FuncLit); ok {
		return f.dropParameter(stmt, literal, arg, v)
	}
	return f.delayCall(stmt, v)
}

func (f *function) delayCall(stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	if f.Mentioned(v, stmt.Call.Fun) || f.CallsBuiltin(stmt.Call, "panic") {
		return nil
	}
	d := safety.Delay{Stmt: stmt, Late: v}
	pinned := operands{function: f, stmt: stmt}
	pinned.callee()
	for i, arg := range code.Arguments(f.Info, stmt.Call) {
		switch {
		case f.Is(arg, v):
		case f.Mentioned(v, arg) && !pinned.isStable(arg):
			return nil // nothing says whether the early value is meant there
		case pinned.isMeantLate(arg):
			d.Unpinned = append(d.Unpinned, arg)
		default:
			stem, signature := lastName(arg), code.Signature(f.Info, stmt.Call)
			if !signature.Variadic() || i+1 < signature.Params().Len() {
				stem = cmp.Or(stem, signature.Params().At(i).Name())
			}
			pinned.pin(arg, stem)
		}
	}
	if !pinned.fit() || f.isMethodExpression(stmt.Call.Fun) {
		return nil
	}
	return f.offer(&delayCallPlan{"delayCall", v.Name(), Offset(stmt.Pos()), rangeOf(stmt.Call), pinned.list}, f.judge.Delay(d))
}

func (f *function) isMethodExpression(fun ast.Expr) bool {
	selector, _ := ast.Unparen(fun).(*ast.SelectorExpr)
	return f.Info.Selections[selector] != nil && f.Info.Selections[selector].Kind() == types.MethodExpr
}

func (f *function) dropParameter(stmt *ast.DeferStmt, literal *ast.FuncLit, arg int, v *types.Var) finding.Plan {
	call := stmt.Call
	signature := f.Info.TypeOf(literal).(*types.Signature)
	if signature.Variadic() || !types.Identical(signature.Params().At(arg).Type(), v.Type()) {
		return nil
	}
	param := signature.Params().At(arg)
	if f.Declaration(param) == nil {
		return nil
	}
	uses := f.Mentions[param][1:]
	for _, id := range uses {
		if meant := f.Lookup(v.Name(), id.Pos()); f.AccessOf(id) != scope.Read || meant != v && meant != param {
			return nil
		}
	}
	field := f.Parent(f.Declaration(param)).(*ast.Field)
	removed := []Range{withComma(literal.Type.Params.List, field, literal.Type.Params.Closing), withComma(call.Args, call.Args[arg], call.Rparen)}
	if len(field.Names) > 1 {
		removed[0] = withComma(field.Names, f.Declaration(param), field.Names[len(field.Names)-1].End())
	}
	hasComment := func(r Range) bool { return !f.Erasable(token.Pos(r.Start), token.Pos(r.End)) }
	if len(uses) > maxPlaces || slices.ContainsFunc(removed, hasComment) {
		return nil
	}
	d, others := safety.Delay{Stmt: stmt, Late: v}, operands{function: f, stmt: stmt}
	for _, other := range call.Args {
		if !f.Is(other, v) && others.isMeantLate(other) {
			d.Stale = append(d.Stale, other)
		}
	}
	return f.offer(&dropParameterPlan{"dropParameter", v.Name(), removed, rangesOf(uses)}, f.judge.Delay(d))
}

// withComma gives the range that takes an item out of a list, which ends at end.
func withComma[T interface {
	ast.Node
	comparable
}](list []T, item T, end token.Pos) Range {
	switch i := slices.Index(list, item); {
	case i+1 < len(list):
		return between(item.Pos(), list[i+1].Pos())
	case i > 0:
		return between(list[i-1].End(), item.End())
	}
	return between(item.Pos(), end)
}
