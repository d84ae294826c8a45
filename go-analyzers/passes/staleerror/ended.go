package staleerror

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// isAlreadyEnded reports whether nothing is left to undo at ret, since the function has itself ended the value that d
// cleans up. That holds after a successful Commit. After a failed one, or after a Close, it holds only if d does
// nothing else about a failure.
func (c *bypassCheck) isAlreadyEnded(ret *flow.Step, d *flow.Defer, v *types.Var) bool {
	var deferred ast.Node = d.Stmt
	if d.Literal != nil && code.Literal(d.Stmt.Call.Fun) == nil {
		deferred = d.Literal.Node
	}
	for _, end := range c.endings() {
		if !c.mentions(deferred, end.Operand) {
			continue
		}
		failed := c.returnsErrorOf(ret, end.call)
		succeeded := !failed && end.step != nil && d.Step.Dominates(end.step) && end.step.Dominates(ret)
		if failed && c.namesWhatItCommits(end, deferred) {
			continue
		}
		if succeeded && end.Act == known.Commit || (succeeded || failed) && c.onlyEnds(d, v, end.Operand) {
			return true
		}
	}
	return false
}

func (c *bypassCheck) mentions(root ast.Node, value ast.Expr) bool {
	for e := range code.All[ast.Expr](root) {
		if c.fn.SamePlace(value, e) {
			return true
		}
	}
	return false
}

// namesWhatItCommits reports whether end is a store's Commit(key), and the deferred code uses that key too. If that
// fails, both the store and the draft are still there.
func (c *bypassCheck) namesWhatItCommits(end ending, deferred ast.Node) bool {
	return end.Act == known.Commit && slices.ContainsFunc(end.call.Args, func(arg ast.Expr) bool {
		t := c.fn.Info.TypeOf(arg)
		return arg != end.Operand && code.TypeName(t) != "context.Context" && !code.IsError(t) && c.mentions(deferred, arg)
	})
}

// An ending is a call of the function's own that commits or closes a value.
type ending struct {
	trace.Action
	call *ast.CallExpr
	step *flow.Step // the read of the value; nil where that is no local
}

func (c *bypassCheck) endings() []ending {
	if c.ends == nil {
		c.ends = []ending{}
		deferred := map[*ast.CallExpr]bool{}
		for _, d := range c.fn.Defers {
			deferred[d.Stmt.Call] = true
		}
		for call := range code.Own[*ast.CallExpr](c.fn.Body) {
			action, ok := c.fn.Does(call, known.Commit|known.Release)
			if ok && !deferred[call] && action.Path == "" && (action.Act == known.Commit || action.How == "Close") {
				step := cmp.Or(c.fn.ReadAt(call.Fun), c.fn.ReadAt(code.Base(action.Operand)))
				c.ends = append(c.ends, ending{action, call, step})
			}
		}
	}
	return c.ends
}

// returnsErrorOf reports whether ret may hand on the error of call.
func (c *bypassCheck) returnsErrorOf(ret *flow.Step, call *ast.CallExpr) bool {
	holds := func(e ast.Expr) bool { return e != nil && e.Pos() <= call.Pos() && call.End() <= e.End() }
	value, _ := c.fn.Outcome(ret)
	var origins []*flow.Step
	if value == nil {
		origins = c.fn.VersionAt(c.fn.Result, ret).Origins()
	} else {
		origins = c.sources(value)
	}
	return holds(value) || slices.ContainsFunc(origins, func(origin *flow.Step) bool { return holds(origin.Value) })
}

// onlyEnds reports whether all that d does about v, messages apart, is to call methods of value or to pass it on.
func (c *bypassCheck) onlyEnds(d *flow.Defer, v *types.Var, value ast.Expr) bool {
	if d.Literal == nil {
		return true // what a helper does is not known
	}
	info, only := c.fn.Info, true
	isValue := func(e ast.Expr) bool { return c.fn.SamePlace(value, e) }
	isOnValue := func(a trace.Action) bool { return isValue(a.Operand) }
	guard.Walker[bool]{
		Assume: func(dependent bool, cond ast.Expr, _ bool) bool {
			return dependent || cond != nil && code.Mentions(info, cond, v)
		},
		Visit: func(dependent bool, n ast.Node) {
			stmt, _ := n.(ast.Stmt)
			for call := range code.Own[*ast.CallExpr](n) {
				acts := code.ReturnsError(info, call) && !c.fn.Facts.OnlyBuilds(call) || call == code.SoleCall(stmt) && !isMessage(info, call)
				if dependent && acts && !slices.ContainsFunc(c.fn.Actions(call), isOnValue) && !slices.ContainsFunc(call.Args, isValue) {
					only = false
				}
			}
		},
	}.Walk(false, d.Literal.Body.List)
	return only
}

// isMessage reports whether call looks like a log line or a panic: it is given an error or a constant text.
func isMessage(info *types.Info, call *ast.CallExpr) bool {
	return code.CalleeName(info, call) == "panic" || slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		value := info.Types[arg].Value
		return code.IsError(info.TypeOf(arg)) || value != nil && value.Kind() == constant.String
	})
}
