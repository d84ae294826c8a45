package flow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Events lists what fn does to the value that e names, under any name.
func (fn *Func) Events(e ast.Expr) []trace.Event {
	if place, ok := fn.Origin(e); ok {
		return fn.On(place)
	}
	return nil
}

// Paths returns the graph of fn for searches, with a budget of its own.
func (fn *Func) Paths() *paths.Graph { return fn.graph.Fork() }

// Actions lists what a call, in fn or in a function around it, does to its operands.
func (fn *Func) Actions(call *ast.CallExpr) []trace.Action { return fn.Outermost().Func.Actions(call) }

// Outermost returns fn, or the declared function around it.
func (fn *Func) Outermost() *Func {
	if fn.Parent == nil {
		return fn
	}
	return fn.Parent.Outermost()
}

// Does returns the first action of call that has one of the acts, and has it in any case.
func (fn *Func) Does(call *ast.CallExpr, acts known.Act) (trace.Action, bool) {
	for _, action := range fn.Actions(call) {
		if action.Act.Has(acts) && !action.Conditional && !action.Wrapped {
			return action, true
		}
	}
	return trace.Action{}, false
}

// SamePlace reports whether a and b name one value, perhaps by way of a copy. They may be in different literals.
func (fn *Func) SamePlace(a, b ast.Expr) bool {
	first, ok := fn.Outermost().Origin(a)
	second, _ := fn.Outermost().Origin(b)
	return ok && first == second && (!strings.Contains(string(first.Path), string(code.Element)) || code.Same(fn.Info, a, b))
}

// StepOf returns the first step of fn's own statement around n, or nil if that cannot be reached.
func (fn *Func) StepOf(n ast.Node) (first *Step) {
	if fn.firstSteps == nil {
		fn.firstSteps = map[ast.Node]*Step{}
		for _, step := range slices.Backward(fn.Steps) {
			fn.firstSteps[step.Stmt] = step
		}
	}
	found := false
	for outer := range fn.CursorAt(n).Enclosing() {
		if code.IsNode[*ast.FuncLit](outer.Node()) && outer.Node() != n {
			found = false
		} else if !found && code.IsNode[ast.Stmt](outer.Node()) {
			first, found = fn.firstSteps[outer.Node()], true
		}
	}
	return first
}

// ArgumentFor returns what call, a call of fn, passes for v. It is nil unless v is a parameter of fn, which may be nil.
func (fn *Func) ArgumentFor(v *types.Var, call *ast.CallExpr) ast.Expr {
	if fn == nil {
		return nil
	}
	return code.Argument(fn.Info, call, code.IndexIn(fn.Signature.Params(), v))
}

// IsError reports whether e is of type error.
func (fn *Func) IsError(e ast.Expr) bool { return code.IsError(fn.Info.TypeOf(e)) }
