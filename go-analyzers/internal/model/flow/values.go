package flow

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// CursorAt returns a cursor at n, or at the body for the return that stands for its end.
func (fn *Func) CursorAt(n ast.Node) inspector.Cursor {
	if fn.cursors == nil {
		fn.cursors = map[ast.Node]inspector.Cursor{}
		for c := range fn.Cursor.Preorder() {
			fn.cursors[c.Node()] = c
		}
	}
	return cmp.Or(fn.cursors[n], fn.Cursor)
}

// Events lists what fn does to the value that e names, under any name.
func (fn *Func) Events(e ast.Expr) []trace.Event {
	if place, ok := fn.Origin(e); ok {
		return fn.On(place)
	}
	return nil
}

// Paths returns the graph of fn for searches, with a budget of its own.
func (fn *Func) Paths() *paths.Graph { return fn.graph.Fork() }

// Fails reports whether ret, before which known holds, tells the caller of a failure, or that there is nothing.
func (fn *Func) Fails(g *paths.Graph, ret *ast.ReturnStmt, known paths.Known) bool {
	after := g.After(ret, known)
	if fn.Result != nil && after.Var(fn.Result) == paths.NonZero || fn.followsFailure(ret, known) {
		return true
	}
	others := slices.DeleteFunc(slices.Collect(fn.Signature.Results().Variables()), func(v *types.Var) bool { return v == fn.Result })
	if len(others) == 0 {
		return false
	}
	if last := others[len(others)-1]; code.IsBool(last.Type()) {
		return after.Var(last) == paths.Zero
	}
	return !slices.ContainsFunc(others, func(v *types.Var) bool { return after.Var(v) != paths.Zero })
}

// followsFailure reports whether ret stands in a branch for an error.
func (fn *Func) followsFailure(ret *ast.ReturnStmt, known paths.Known) bool {
	var test ast.Node
	switch branch := fn.CursorAt(ret).Parent(); n := branch.Node().(type) {
	case *ast.CaseClause:
		test = &ast.CompositeLit{Elts: n.List}
	case *ast.BlockStmt:
		if choice, ok := branch.Parent().Node().(*ast.IfStmt); ok {
			test = choice.Cond
		}
	}
	if test == nil {
		return false
	}
	for v := range code.Locals(fn.Info, test) {
		if code.IsError(v.Type()) && known.Var(v) == paths.NonZero {
			return true
		}
	}
	return false
}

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
