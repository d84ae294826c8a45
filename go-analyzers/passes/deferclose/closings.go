package deferclose

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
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

func closings(fn *flow.Func, d *flow.Defer) []closing {
	if c, ok := closingOf(fn, d, d.Stmt.Call); ok {
		c.dropped = true
		return []closing{c}
	}
	if d.Literal == nil {
		return nil
	}
	var found []closing
	type path struct{ conditional, failed bool }
	guard.Walker[path]{
		Assume: func(p path, cond ast.Expr, truth bool) path {
			// "if f != nil" only asks whether there is something to close.
			x, isNil := code.NilTest(fn.Info, cond, truth)
			return path{
				conditional: p.conditional || x == nil || isNil || !takesWrites(fn, fn.Info.TypeOf(x)),
				failed:      p.failed || x != nil && !isNil && code.IsError(fn.Info.TypeOf(x)),
			}
		},
		Visit: func(p path, n ast.Node) {
			for call := range code.Own[*ast.CallExpr](n) {
				c, ok := closingOf(fn, d, call)
				if !ok {
					continue
				}
				switch n := n.(type) {
				case *ast.ExprStmt:
					c.dropped = code.Call(n.X) == call
				case *ast.ReturnStmt:
					c.returned = code.Call(n.Results[0]) == call
					c.dropped = c.returned
				}
				c.stmt, c.conditional, c.afterFailure = n, p.conditional, p.failed
				found = append(found, c)
			}
		},
	}.Walk(path{}, d.Literal.Body.List)
	return found
}

func takesWrites(fn *flow.Func, t types.Type) bool {
	return code.HasMethod(t, "Write") || fn.Facts.CloseFlushes(t)
}

var completing = known.Set{"Close": true, "Flush": true, "Sync": true, "Commit": true}

// closingOf describes a call that completes one of its operands, itself or in a helper that hands on the error.
func closingOf(fn *flow.Func, d *flow.Defer, call *ast.CallExpr) (closing, bool) {
	if call == d.Stmt.Call && d.Literal != nil {
		return closing{}, false
	}
	actions := fn.Actions(call)
	i := slices.IndexFunc(actions, func(a trace.Action) bool {
		if !completing[a.How] || a.Path != "" || a.Wrapped || a.Conditional || a.Dropped || a.Act == known.Remove {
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
	if ok && place.Path == "" && d.Literal != nil && argumentFor(fn.Info, d, place.Root) != nil {
		place, ok = fn.Origin(argumentFor(fn.Info, d, place.Root))
	}
	if ok && place.Root != nil && place.Path == "" {
		c.owner, c.version = fn.VersionOf(place.Root, d.Step)
	}
	return c, true
}

// argumentFor returns what d passes for the parameter param of its literal, or nil.
func argumentFor(info *types.Info, d *flow.Defer, param *types.Var) ast.Expr {
	for i, arg := range code.Arguments(info, d.Stmt.Call) {
		if d.Literal.Signature.Params().At(i) == param {
			return arg
		}
	}
	return nil
}
