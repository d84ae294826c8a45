package staleerror

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// bypassed reports d if it reads a local error, and a later return can fail while that local is nil.
func (fn *function) bypassed(d *flow.Defer) {
	read := fn.errorsReadBy(d)
	for _, v := range read {
		if !code.IsError(v.Type()) || !fn.Owns(v) || fn.IsResult(v) {
			continue
		}
		constant := fn.IsConstantGuard(d, v)
		if slices.Contains(read, fn.Result) && !constant {
			continue
		}
		for _, ret := range fn.returnsAfter(d, query{v, constant}) {
			if !fn.failsWhileNil(ret, v) || !d.Step.Reaches(ret) || fn.isAlreadyEnded(ret, d, v) || fn.isNotOpenedYet(ret, d, v) {
				continue
			}
			f := fn.pass.Reportf(finding.Head(d.Stmt), "deferred code reads %s, but %s can return a failure while %[1]s is nil",
				v.Name(), fn.Name())
			f.Relate(finding.Declaration(v), "this %s is not the result", v.Name())
			f.Relate(finding.Head(ret.Node), "this return does not set it")
			f.LostAt(d.Stmt.Pos())
			f.Plan = func() finding.Plan { return fixplan.NameResult(fn.pass.Pass, fn.Node, v) }
			return
		}
	}
}

// errorsReadBy returns the variables from which d may learn how the function has ended.
func (fn *function) errorsReadBy(d *flow.Defer) (vars []*types.Var) {
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, nil) {
		if p.Effect.Has(summary.Reads) && (!p.Effect.Has(summary.Writes) || fn.IsResult(p.Root)) {
			vars = append(vars, p.Root)
		}
	}
	if d.Literal == nil {
		return vars
	}
	return append(vars, slices.DeleteFunc(d.Literal.Variables(), func(v *types.Var) bool {
		return d.Literal.Owns(v) || !d.Literal.ReadsOnEntry(v) || onlyExtends(d.Literal, v)
	})...)
}

// onlyExtends reports whether lit first of all folds v into a new value of v, as in err = errors.Join(err, f.Close()).
// What it then reads is about its own work.
func onlyExtends(lit *flow.Func, v *types.Var) bool {
	steps := lit.StepsOf(v)
	i := slices.IndexFunc(steps, func(step *flow.Step) bool { return step.Kind == flow.Assign })
	return i >= 0 && steps[i].Branch == nil && steps[0].Stmt == steps[i].Stmt
}

type query struct {
	v        *types.Var
	constant bool // it is a guard that is nil for good, and so should know of all returns
}

// returnsAfter lists the returns after d that q.v should know of.
// Defers come in the order of the source, so what cannot bypass the variable is dropped from the front for good.
func (fn *function) returnsAfter(d *flow.Defer, q query) []*flow.Step {
	returns, known := fn.left[q]
	if !known && q.constant {
		returns = fn.Returns
	} else if !known {
		returns = fn.returnsInPhase(q.v)
	}
	returns = flow.Below(returns, d.Stmt.Pos())
	for len(returns) > 0 && !fn.failsWhileNil(returns[0], q.v) {
		returns = returns[1:]
	}
	fn.left[q] = returns
	return returns
}

func (fn *function) failsWhileNil(ret *flow.Step, v *types.Var) bool {
	value, outcome := fn.Outcome(ret)
	holdsIt := func(e ast.Expr) bool { return code.Mentions(fn.Info, e, v) }
	if !outcome.MayFail() || value != nil && slices.ContainsFunc(fn.sources(ret), holdsIt) {
		return false
	}
	if outcome == flow.NonNil && len(fn.errorsReturned(ret)) == 0 {
		// "if failed { return errors.New(…) }" may well be about v, by way of a flag.
		return fn.StateAt(v, ret) == flow.Nil
	}
	return fn.StateAt(v, ret)&(flow.Nil|flow.Unknown) != 0
}

// sources returns the error that ret gives, and the values that were assigned to the error variables in it.
func (fn *function) sources(ret *flow.Step) (values []ast.Expr) {
	if value, _ := fn.Outcome(ret); value != nil {
		values = append(values, value)
	}
	for _, origin := range flow.Origins(fn.errorsReturned(ret)...) {
		if origin.Value != nil {
			values = append(values, origin.Value)
		}
	}
	return values
}

// errorsReturned returns the versions of the error variables that ret hands on.
func (fn *function) errorsReturned(ret *flow.Step) (versions []*flow.Step) {
	value, _ := fn.Outcome(ret)
	if value == nil {
		return []*flow.Step{cmp.Or(fn.VersionAt(fn.Result, ret), &flow.Step{Var: fn.Result})} // _ has no versions
	}
	for id := range code.Own[*ast.Ident](value) {
		if read := fn.ReadAt(id); read != nil && fn.IsError(id) {
			versions = append(versions, read)
		}
	}
	return versions
}
