package flow

import (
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

// traced answers a question from the trace of fn, which the checks share.
func traced[T any](fn *Func, ask func(*trace.Func) T) T {
	fn.mu.Lock()
	defer fn.mu.Unlock()
	if fn.trace == nil {
		fn.trace = fn.Tracer.New(fn.Signature, fn.Body)
	}
	return ask(fn.trace)
}

// Cursor returns a cursor at the body of fn.
func (fn *Func) Cursor() inspector.Cursor {
	return traced(fn, func(t *trace.Func) inspector.Cursor { return t.Body })
}

// CursorAt returns a cursor at n, or at the body for the return that stands for its end.
func (fn *Func) CursorAt(n ast.Node) inspector.Cursor {
	if c, ok := fn.Cursor().FindNode(n); ok {
		return c
	}
	return fn.Cursor()
}

// On lists what fn does to the value at a place. The result must not be changed.
func (fn *Func) On(place code.Place) []trace.Event {
	return traced(fn, func(t *trace.Func) []trace.Event { return t.On(place) })
}

// Origin returns the place that e names or, where that is a copy which is never changed, the place that it copies.
func (fn *Func) Origin(e ast.Expr) (place code.Place, ok bool) {
	ok = traced(fn, func(t *trace.Func) (ok bool) {
		place, ok = t.Origin(e)
		return ok
	})
	return place, ok
}

// Events lists what fn does to the value that e names, under any name.
func (fn *Func) Events(e ast.Expr) []trace.Event {
	if place, ok := fn.Origin(e); ok {
		return fn.On(place)
	}
	return nil
}

// Outside returns the effect of e with the conditions under which fn comes to it.
func (fn *Func) Outside(e trace.Event) trace.Effect {
	return traced(fn, func(t *trace.Func) trace.Effect { return t.Outside(e) })
}

// IsPrivate reports whether no other code can reach the fields of v.
func (fn *Func) IsPrivate(v *types.Var) bool {
	return traced(fn, func(t *trace.Func) bool { return t.IsPrivate(v) })
}

// LockRoots lists the variables through which fn may take or release a lock. nil stands for those of the packages.
func (fn *Func) LockRoots() []*types.Var { return traced(fn, (*trace.Func).LockRoots) }

// Paths returns the graph of fn for searches, with a budget of its own.
func (fn *Func) Paths() *paths.Graph {
	fn.mu.Lock()
	defer fn.mu.Unlock()
	if fn.paths == nil {
		fn.paths = fn.Facts.Graph(fn.Signature, fn.Body)
	}
	return fn.paths.Fork()
}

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
func (fn *Func) Actions(call *ast.CallExpr) []trace.Action {
	for fn.Parent != nil {
		fn = fn.Parent
	}
	return traced(fn, func(t *trace.Func) []trace.Action { return t.Actions(call) })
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
	for fn.Parent != nil {
		fn = fn.Parent
	}
	first, ok := fn.Origin(a)
	second, _ := fn.Origin(b)
	return ok && first == second && (!strings.Contains(string(first.Path), string(code.Element)) || code.Same(fn.Info, a, b))
}
