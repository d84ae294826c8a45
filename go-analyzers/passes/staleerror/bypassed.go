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
	"govet-defer/go-analyzers/internal/model/helper"
)

// bypassCheck finds the returns of one function that fail without the knowledge of its deferred code.
type bypassCheck struct {
	pass *analysis.Pass
	fn   *flow.Func

	searches map[*types.Var]*search
	names    map[string]bool         // of the function's error variables
	byName   map[string][]*flow.Step // the returns that hand on an error variable of a name
}

// A search goes once through the returns that may bypass one variable.
type search struct {
	returns []*flow.Step // those that are left, in the order of the source
}

func (c *bypassCheck) check(d *flow.Defer) (finding.Finding, bool) {
	if c.fn.Result == nil {
		return finding.Finding{}, false
	}
	for _, v := range c.consulted(d) {
		ret := c.bypass(d, v)
		if ret == nil {
			continue
		}
		f := finding.At(head(d.Stmt), "deferred code reads %s, but %s can return a failure while %s is nil", v.Name(), c.fn.Name(), v.Name())
		f.Relate(finding.Declaration(v), "this %s is not the result", v.Name())
		f.Relate(head(ret.Node), "this return does not set it")
		f.Losses = []token.Pos{d.Stmt.Pos()}
		f.Plan = func() finding.Plan { return fixplan.NameResult(c.pass, c.fn.Node, v) }
		return f, true
	}
	return finding.Finding{}, false
}

// head returns stmt up to the body of its first function literal.
func head(stmt ast.Node) analysis.Range {
	for lit := range code.Own[*ast.FuncLit](stmt) {
		return finding.Span{From: stmt.Pos(), To: lit.Type.End()}
	}
	return stmt
}

// consulted returns the error variables, other than results, from which d learns how the function has ended.
func (c *bypassCheck) consulted(d *flow.Defer) []*types.Var {
	var vars []*types.Var
	for _, p := range c.fn.Facts.Pointers(d.Stmt.Call, nil) {
		if p.Effect.Has(helper.Reads) && (!p.Effect.Has(helper.Writes) || c.fn.IsResult(p.Root)) {
			vars = append(vars, p.Root)
		}
	}
	if d.Literal != nil {
		vars = append(vars, slices.DeleteFunc(d.Literal.Variables(), func(v *types.Var) bool {
			return d.Literal.Owns(v) || !d.Literal.ReadsOnEntry(v) || onlyExtends(d.Literal, v)
		})...)
	}
	if slices.Contains(vars, c.fn.Result) {
		return nil
	}
	return slices.DeleteFunc(vars, func(v *types.Var) bool {
		return !code.IsError(v.Type()) || !c.fn.Owns(v) || c.fn.IsResult(v)
	})
}

// onlyExtends reports whether lit first of all folds v into a new value of v, as in err = errors.Join(err, f.Close()).
// What it then reads is about its own work.
func onlyExtends(lit *flow.Func, v *types.Var) bool {
	steps := lit.StepsOf(v)
	i := slices.IndexFunc(steps, func(step *flow.Step) bool { return step.Kind == flow.Assign })
	return i >= 0 && steps[i].Branch == nil && steps[0].Stmt == steps[i].Stmt
}

// bypass returns a return statement that can fail after d while v is nil, or nil.
func (c *bypassCheck) bypass(d *flow.Defer, v *types.Var) *flow.Step {
	s := c.searchFor(v)
	s.returns = s.returns[sort.Search(len(s.returns), func(i int) bool { return s.returns[i].Node.Pos() > d.Stmt.Pos() }):]
	for len(s.returns) > 0 && !c.failsWhileNil(s.returns[0], v) {
		s.returns = s.returns[1:]
	}
	for _, ret := range s.returns {
		if c.failsWhileNil(ret, v) && d.Step.Reaches(ret) && !c.endsCleanedValue(ret, d) && !c.isIdle(ret, d, v) {
			return ret
		}
	}
	return nil
}

func (c *bypassCheck) searchFor(v *types.Var) *search {
	if c.searches == nil {
		c.index()
	}
	if c.searches[v] == nil {
		s := &search{}
		switch {
		case !c.standsForOutcome(v):
		case len(c.names) > 1:
			s.returns = c.byName[v.Name()]
		default:
			s.returns = c.fn.Returns
		}
		c.searches[v] = s
	}
	return c.searches[v]
}

func (c *bypassCheck) index() {
	fn := c.fn
	c.searches, c.names, c.byName = map[*types.Var]*search{}, map[string]bool{}, map[string][]*flow.Step{}
	for _, v := range fn.Variables() {
		if code.IsError(v.Type()) && fn.Owns(v) {
			c.names[v.Name()] = true
		}
	}
	for _, ret := range fn.Returns {
		value, _ := fn.Outcome(ret)
		if value == nil {
			c.byName[fn.Result.Name()] = append(c.byName[fn.Result.Name()], ret)
			continue
		}
		for v := range code.Locals(fn.Info, value) {
			if code.IsError(v.Type()) {
				c.byName[v.Name()] = append(c.byName[v.Name()], ret)
			}
		}
	}
}

func (c *bypassCheck) standsForOutcome(v *types.Var) bool {
	if c.fn.HandsOn(v) {
		return true
	}
	assigned := slices.ContainsFunc(c.fn.StepsOf(v), func(step *flow.Step) bool {
		return step.Writes && !(step.Declares && step.State == flow.Nil)
	})
	return v.Kind() == types.LocalVar && !assigned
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

// endsCleanedValue reports whether ret hands on a failure of Commit or Close on the value that d cleans up,
// after which nothing is left to undo.
func (c *bypassCheck) endsCleanedValue(ret *flow.Step, d *flow.Defer) bool {
	var deferred ast.Node = d.Stmt
	if d.Literal != nil && code.Literal(d.Stmt.Call.Fun) == nil {
		deferred = d.Literal.Node
	}
	ends := func(e ast.Expr) bool {
		for call := range code.Own[*ast.CallExpr](e) {
			receiver, method := code.Method(c.fn.Info, call)
			if (method == "Commit" || method == "Close") && code.Contains(c.fn.Info, deferred, receiver) {
				return true
			}
		}
		return false
	}
	value, _ := c.fn.Outcome(ret)
	var origins []*flow.Step
	if value == nil {
		origins = c.fn.VersionAt(c.fn.Result, ret).Origins()
	} else if ends(value) {
		return true
	} else {
		origins = c.sources(value)
	}
	return slices.ContainsFunc(origins, func(origin *flow.Step) bool { return origin.Value != nil && ends(origin.Value) })
}
