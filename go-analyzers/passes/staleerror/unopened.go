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

// isNotOpenedYet reports whether it makes no difference to d what v holds at ret, because all that d does about v stands
// under a test like "f != nil" of something that is not opened yet.
func (c *bypassCheck) isNotOpenedYet(ret *flow.Step, d *flow.Defer, v *types.Var) bool {
	if d.Literal == nil {
		return false
	}
	type state struct{ dependent, unreached bool }
	info, idle := c.fn.Info, true
	guard.Walker[state]{
		Assume: func(s state, cond ast.Expr, truth bool) state {
			if cond == nil {
				return s
			}
			x, isNil := code.NilTest(info, cond, truth)
			return state{
				dependent: s.dependent || code.Mentions(info, cond, v),
				unreached: s.unreached || x != nil && !isNil && !code.IsError(info.TypeOf(x)) && c.isUnset(x, ret),
			}
		},
		Visit: func(s state, n ast.Node) {
			_, acts := n.(ast.Stmt)
			for range code.Own[*ast.CallExpr](n) {
				acts = true
			}
			if acts && !s.unreached && (s.dependent || code.Mentions(info, n, v)) {
				idle = false
			}
		},
	}.Walk(state{}, d.Literal.Body.List)
	return idle && !code.Mentions(info, &ast.CompositeLit{Elts: d.Stmt.Call.Args}, v)
}

// isUnset reports whether e, a local variable or a field of one, still has the zero value that it was declared with.
func (c *bypassCheck) isUnset(e ast.Expr, at *flow.Step) bool {
	place, _ := code.PlaceOf(c.fn.Info, e)
	steps := c.fn.StepsOf(place.Root)
	if len(steps) == 0 || place.Path.Depth() > 1 || !steps[0].Declares || !leavesZero(steps[0], place.Path) {
		return false
	}
	return !slices.ContainsFunc(c.fn.On(place), func(e trace.Event) bool {
		step := c.fn.StepOf(e.Node())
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
