package staleerror

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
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
	field := ""
	if selector, ok := e.(*ast.SelectorExpr); ok && c.isOwnField(selector) {
		e, field = selector.X, selector.Sel.Name
	}
	v := code.Local(c.fn.Info, e)
	if v == nil || v.Kind() != types.LocalVar || !c.fn.Owns(v) {
		return false
	}
	return !slices.ContainsFunc(c.fn.StepsOf(v), func(step *flow.Step) bool {
		switch {
		case step.Declares:
			return !leavesZero(step, field)
		case step.Kind == flow.Watch && !step.Writes, c.selectsAnother(step, field):
			return false
		}
		return step.Reaches(at)
	})
}

// isOwnField reports whether selector names a field, and not by way of an embedded one.
func (c *bypassCheck) isOwnField(selector *ast.SelectorExpr) bool {
	selection := c.fn.Info.Selections[selector]
	return selection != nil && selection.Kind() == types.FieldVal && len(selection.Index()) == 1
}

// leavesZero reports whether a declaration gives no value to the variable or, if one is named, to its field.
func leavesZero(declaration *flow.Step, field string) bool {
	if declaration.Value == nil {
		_, isVar := declaration.Stmt.(*ast.DeclStmt)
		return isVar
	}
	value := declaration.Value
	if target := code.Addressed(value); target != nil {
		value = target
	}
	lit, ok := value.(*ast.CompositeLit)
	return ok && field != "" && !slices.ContainsFunc(lit.Elts, func(element ast.Expr) bool {
		pair, keyed := element.(*ast.KeyValueExpr)
		return !keyed || types.ExprString(pair.Key) == field
	})
}

// selectsAnother reports whether step uses its variable only for some other field than the one named.
func (c *bypassCheck) selectsAnother(step *flow.Step, field string) bool {
	if field == "" || step.Stmt == nil {
		return false
	}
	for selector := range code.Own[*ast.SelectorExpr](step.Stmt) {
		if selector.X == step.Node {
			return c.isOwnField(selector) && selector.Sel.Name != field
		}
	}
	return false
}
