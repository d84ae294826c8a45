package staleerror

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// bypassCheck finds the returns of one function that fail without the knowledge of its deferred code.
type bypassCheck struct {
	pass *analysis.Pass
	fn   *flow.Func

	left   map[query][]*flow.Step  // see returnsAfter
	byName map[string][]*flow.Step // the returns that hand on an error variable of each name
	ends   []ending                // see endings
}

type query struct {
	v        *types.Var
	constant bool
}

// check reports d if it reads a local error, and a later return can fail while that local is nil.
func (c *bypassCheck) check(d *flow.Defer) (finding.Finding, bool) {
	if c.fn.Result == nil {
		return finding.Finding{}, false
	}
	locals, readsResult := c.errorsReadBy(d)
	for _, v := range locals {
		constant := c.fn.IsConstantGuard(d, v)
		if readsResult && !constant {
			continue
		}
		for _, ret := range c.returnsAfter(d, query{v, constant}) {
			if c.failsWhileNil(ret, v) && d.Step.Reaches(ret) && !c.isAlreadyEnded(ret, d, v) && !c.isNotOpenedYet(ret, d, v) {
				return c.describe(d, v, ret), true
			}
		}
	}
	return finding.Finding{}, false
}

// returnsAfter lists the returns after d that q.v should know of. A guard that is nil for good should know of all.
// Defers come in the order of the source, so what cannot bypass the variable is dropped from the front for good.
func (c *bypassCheck) returnsAfter(d *flow.Defer, q query) []*flow.Step {
	returns, known := c.left[q]
	switch {
	case known:
	case q.constant:
		returns = c.fn.Returns
	case !c.isAboutSomethingElse(q.v):
		returns = c.returnsInPhase(q.v)
	}
	returns = returns[indexAfter(returns, d.Stmt.Pos()):]
	for len(returns) > 0 && !c.failsWhileNil(returns[0], q.v) {
		returns = returns[1:]
	}
	if c.left == nil {
		c.left = map[query][]*flow.Step{}
	}
	c.left[q] = returns
	return returns
}

// indexAfter returns the index of the first of steps, which are in the order of the source, that lies after pos.
func indexAfter(steps []*flow.Step, pos token.Pos) int {
	return sort.Search(len(steps), func(i int) bool { return steps[i].Node.Pos() > pos })
}

func (c *bypassCheck) describe(d *flow.Defer, v *types.Var, ret *flow.Step) finding.Finding {
	f := finding.At(head(d.Stmt), "deferred code reads %s, but %s can return a failure while %s is nil", v.Name(), c.fn.Name(), v.Name())
	f.Relate(finding.Declaration(v), "this %s is not the result", v.Name())
	f.Relate(head(ret.Node), "this return does not set it")
	f.Losses = []token.Pos{d.Stmt.Pos()}
	f.Plan = func() finding.Plan { return fixplan.NameResult(c.pass, c.fn.Node, v) }
	return f
}

// head returns stmt up to the body of its first function literal.
func head(stmt ast.Node) analysis.Range {
	for lit := range code.Own[*ast.FuncLit](stmt) {
		return finding.Span{From: stmt.Pos(), To: lit.Type.End()}
	}
	return stmt
}

func (c *bypassCheck) failsWhileNil(ret *flow.Step, v *types.Var) bool {
	value, outcome := c.fn.Outcome(ret)
	if !outcome.MayFail() || value != nil && c.derivesFrom(value, v) {
		return false
	}
	state := c.fn.StateAt(v, ret)
	if value != nil && c.isMadeUp(value) {
		// "if failed { return errors.New(…) }" may well be about v, by way of a flag.
		return state == flow.Nil
	}
	return state&(flow.Nil|flow.Unknown) != 0
}

// isMadeUp reports whether value is a new error that holds no failure which was received here.
func (c *bypassCheck) isMadeUp(value ast.Expr) bool {
	for v := range code.Locals(c.fn.Info, value) {
		if code.IsError(v.Type()) {
			return false
		}
	}
	return c.fn.Facts.NeverNil(value)
}

// derivesFrom reports whether value holds v, or a variable that was set together with v or from it.
func (c *bypassCheck) derivesFrom(value ast.Expr, v *types.Var) bool {
	if code.Mentions(c.fn.Info, value, v) {
		return true
	}
	return slices.ContainsFunc(c.sources(value), func(origin *flow.Step) bool {
		return origin.Value != nil && code.Mentions(c.fn.Info, origin.Value, v)
	})
}

// sources returns the assignments that gave the errors in value.
func (c *bypassCheck) sources(value ast.Expr) []*flow.Step {
	var origins []*flow.Step
	for id := range code.Own[*ast.Ident](value) {
		if read := c.fn.ReadAt(id); read != nil && code.IsError(read.Var.Type()) {
			origins = append(origins, read.Origins()...)
		}
	}
	return origins
}
