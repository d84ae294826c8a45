package staleerror

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// isNotOpenedYet reports whether it makes no difference to d what v holds at ret, because all that d does about v
// stands under a test like "f != nil" of something that is not opened yet.
func (fn *function) isNotOpenedYet(ret *flow.Step, d *flow.Defer, v *types.Var) bool {
	isPassed := code.Mentions(fn.Info, &ast.CompositeLit{Elts: d.Stmt.Call.Args}, v)
	return d.Literal != nil && !isPassed && !fn.comesTo(d.Literal, ret, v, func(n ast.Node, dependent bool) bool {
		return (code.IsNode[ast.Stmt](n) || code.Has[*ast.CallExpr](n)) && (dependent || code.Mentions(fn.Info, n, v))
	})
}

// comesTo reports whether lit, when it runs after ret, may come to a statement or a condition that matches.
// matches is also told whether that stands under a condition on v.
func (fn *function) comesTo(lit *flow.Func, ret *flow.Step, v *types.Var, matches func(ast.Node, bool) bool) bool {
	isAboutV := func(cond ast.Expr, _ bool) bool { return cond != nil && code.Mentions(fn.Info, cond, v) }
	needsOpening := guard.Nil(fn.Info, false, func(x ast.Expr) bool { return !fn.IsError(x) && fn.isUnset(x, ret) })
	independent := map[ast.Node]bool{}
	for _, n := range guard.Outside(lit.Body, isAboutV) {
		independent[n] = true
	}
	reached := guard.Outside(lit.Body, needsOpening)
	return slices.ContainsFunc(reached, func(n ast.Node) bool { return matches(n, !independent[n]) })
}

// isUnset reports whether e, a local variable or a field of one, still has the zero value that it was declared with.
func (fn *function) isUnset(e ast.Expr, at *flow.Step) bool {
	place, _ := code.PlaceOf(fn.Info, e)
	steps := fn.StepsOf(place.Root)
	if len(steps) == 0 || place.Path.Depth() > 1 || !steps[0].Declares || !leavesZero(steps[0], place.Path) {
		return false
	}
	return !slices.ContainsFunc(fn.On(place), func(e trace.Event) bool {
		step := fn.StepOf(e.Node())
		maySet := e.Act.Has(known.Replace|known.Unknown|known.Transfers|known.Lend) && (!e.Deferred || e.Call == nil)
		return maySet && e.Node() != steps[0].Node && step != nil && step.Reaches(at)
	})
}

// leavesZero reports whether a declaration gives no value to the part of its variable that is at path.
func leavesZero(declaration *flow.Step, path code.Path) bool {
	if declaration.Value == nil {
		return code.IsNode[*ast.DeclStmt](declaration.Stmt)
	}
	lit, ok := cmp.Or(code.Addressed(declaration.Value), declaration.Value).(*ast.CompositeLit)
	return ok && path != "" && !slices.ContainsFunc(lit.Elts, func(element ast.Expr) bool {
		pair, keyed := element.(*ast.KeyValueExpr)
		return !keyed || "."+types.ExprString(pair.Key) == string(path)
	})
}
