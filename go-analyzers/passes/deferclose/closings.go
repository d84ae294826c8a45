package deferclose

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A closing is a call of Close, Flush, Sync or Commit that a defer makes.
type closing struct {
	d        *flow.Defer
	call     *ast.CallExpr
	receiver ast.Expr
	place    code.Place // of the receiver, past any copies; the zero Place where it has none
	method   string

	dropped      bool // nothing receives its error, not even _
	returned     bool // it is dropped by being the result of the deferred literal
	conditional  bool // it runs only in some cases, such as after a failure
	afterFailure bool
}

func closings(fn *flow.Func, d *flow.Defer) (found []closing) {
	if d.Literal == nil {
		if c, ok := closingOf(fn, d, d.Stmt.Call); ok {
			c.dropped = true
			return []closing{c}
		}
		return nil
	}
	for call := range code.Own[*ast.CallExpr](d.Literal.Body) {
		if c, ok := closingOf(fn, d, call); ok {
			at := d.Literal.CursorAt(call)
			guards := d.Literal.GuardsAt(at)
			c.conditional, c.afterFailure = guards.Conditional, guards.OnFailure
			c.returned = code.IsNode[*ast.ReturnStmt](code.Parent(at).Node())
			c.dropped = c.returned || code.IsNode[*ast.ExprStmt](code.Parent(at).Node())
			found = append(found, c)
		}
	}
	return found
}

// closingOf describes a call that completes one of its operands, itself or in a helper that hands on the error.
func closingOf(fn *flow.Func, d *flow.Defer, call *ast.CallExpr) (closing, bool) {
	actions := fn.Actions(call)
	i := slices.IndexFunc(actions, func(a trace.Action) bool {
		if !known.Finishes[a.How] || a.Path != "" || a.Wrapped || a.Conditional || a.Dropped || a.Act == known.Remove {
			return false
		}
		isMethod := !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.Within(a.Operand, arg) })
		return isMethod || code.IsError(fn.Info.TypeOf(call)) && trace.CanEnd(fn.Info.TypeOf(a.Operand))
	})
	if i < 0 {
		return closing{}, false
	}
	c := closing{d: d, call: call, receiver: actions[i].Operand, method: actions[i].How}
	c.place, _ = fn.Origin(c.receiver)
	if arg := d.Literal.ArgumentFor(c.place.Root, d.Stmt.Call); arg != nil && c.place.Path == "" {
		c.place, _ = fn.Origin(arg)
	}
	return c, true
}
