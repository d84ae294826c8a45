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
	method   string
	stmt     ast.Node // the statement of a deferred literal that holds the call

	// version is the receiver as the function that declares it knows it at the defer; nil if it is no local variable.
	version *flow.Step
	owner   *flow.Func

	dropped      bool // nothing receives its error, not even _
	returned     bool // it is dropped by being the result of the deferred literal
	conditional  bool // it runs only in some cases, such as after a failure
	afterFailure bool
}

func closings(fn *flow.Func, d *flow.Defer) (found []closing) {
	if c, ok := closingOf(fn, d, d.Stmt.Call); ok {
		c.dropped = true
		return []closing{c}
	}
	if d.Literal == nil {
		return nil
	}
	for call := range code.Own[*ast.CallExpr](d.Literal.Body) {
		if c, ok := closingOf(fn, d, call); ok {
			at := d.Literal.CursorAt(call)
			guards := d.Literal.GuardsAt(at)
			c.stmt, c.conditional, c.afterFailure = d.Literal.Paths().NodeAt(at), guards.Conditional, guards.OnFailure
			c.returned = code.IsNode[*ast.ReturnStmt](code.Parent(at).Node())
			c.dropped = c.returned || code.IsNode[*ast.ExprStmt](code.Parent(at).Node())
			found = append(found, c)
		}
	}
	return found
}

// closingOf describes a call that completes one of its operands, itself or in a helper that hands on the error.
func closingOf(fn *flow.Func, d *flow.Defer, call *ast.CallExpr) (closing, bool) {
	if call == d.Stmt.Call && d.Literal != nil {
		return closing{}, false
	}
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
	place, ok := fn.Origin(c.receiver)
	if arg := d.Literal.ArgumentFor(place.Root, d.Stmt.Call); arg != nil && place.Path == "" {
		place, ok = fn.Origin(arg)
	}
	if ok && place.Root != nil && place.Path == "" {
		c.owner, c.version = fn.VersionOf(place.Root, d.Step)
	} else if ok && fn.IsPrivate(place.Root) {
		c.owner, c.version = fn, fieldAt(fn, place, d)
	}
	return c, true
}

// fieldAt returns the last assignment above d to a field of a local struct, as if that were a variable.
func fieldAt(fn *flow.Func, field code.Place, d *flow.Defer) (last *flow.Step) {
	for _, e := range fn.On(field) {
		for _, a := range code.Assignments(e.At.Parent().Node()) {
			if e.Act == known.Replace && !e.Wrapped && a.Target == e.Node() && a.Target.Pos() < d.Stmt.Pos() {
				last = &flow.Step{Kind: flow.Assign, Var: field.Root, Node: a.Target, Value: a.Value, Index: a.Index}
			}
		}
	}
	return last
}
