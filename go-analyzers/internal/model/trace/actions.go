package trace

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// An Action is what a call does to one of its operands.
type Action struct {
	Effect
	Operand ast.Expr
}

// Actions lists what a call does to its receiver and its arguments, itself or through its callees. The call may be
// in a function literal, and may be that of a method value in a variable.
func (f *Func) Actions(call *ast.CallExpr) (actions []Action) {
	add := func(operand ast.Expr, effects []Effect) {
		for _, e := range effects {
			actions = append(actions, Action{e, ast.Unparen(operand)})
		}
	}
	if selector := f.methodValue(call.Fun); selector != nil {
		add(selector.X, f.OnReceiver(selector))
	}
	for i, arg := range call.Args {
		if t := f.Info.TypeOf(arg); f.Info.Types[call.Fun].IsType() || !f.Follows(t) && !code.Is[*types.Basic](t) {
			continue
		}
		effects, selector := f.OnArgument(call, i), f.methodValue(arg)
		if selector == nil {
			add(arg, effects)
			continue
		}
		for _, outer := range effects {
			for _, e := range f.OnReceiver(selector) {
				if outer.Act == known.Call {
					add(selector.X, []Effect{e.through(outer)})
				}
			}
		}
	}
	return actions
}

// methodValue returns the x.Method that e is, or that the variable e holds throughout its life.
func (f *Func) methodValue(e ast.Expr) *ast.SelectorExpr {
	selector, _ := ast.Unparen(f.ValueOf(e)).(*ast.SelectorExpr)
	if sel := f.Info.Selections[selector]; sel != nil && sel.Kind() == types.MethodVal {
		return selector
	}
	return nil
}
