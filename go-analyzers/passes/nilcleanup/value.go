package nilcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A value is a variable as one defer uses it.
type value struct {
	*function
	d        *flow.Defer
	call     *ast.CallExpr // that d makes, with a method value spelled out
	variable *types.Var
	source   *types.Var // of which it is a copy, or else itself
	captured bool       // a literal reads it at the return; otherwise the defer statement evaluates it

	mentioned []*types.Var  // all that the defer and its literals name of the function's variables
	later     paths.Reached // see afterDefer
}

// valuesOf lists the variables that d uses and that can be nil.
func (f *function) valuesOf(d *flow.Defer) []*value {
	deferred := f.Facts.Direct(d.Stmt.Call)
	if code.Literal(deferred.Fun) != nil {
		deferred = d.Stmt.Call
	}
	var values []*value
	var mentioned []*types.Var
	add := func(v *types.Var, captured bool) {
		if v != nil && !slices.Contains(mentioned, v) {
			mentioned = append(mentioned, v)
		}
		mayBeNil := v != nil && !code.IsError(v.Type()) && (summary.PanicsIfNil(v.Type()) || f.IsResult(v) && namesResources(v.Type()))
		if mayBeNil && !slices.ContainsFunc(values, func(other *value) bool { return other.variable == v && other.captured == captured }) {
			values = append(values, &value{function: f, d: d, call: deferred, variable: v, source: f.sourceOf(v), captured: captured})
		}
	}
	for id := range code.Own[*ast.Ident](deferred) {
		add(code.Local(f.Info, id), false)
	}
	var capture func(call *ast.CallExpr, depth int)
	capture = func(call *ast.CallExpr, depth int) {
		lit, _ := f.literalOf(call)
		if lit == nil || depth > maxDepth {
			return
		}
		for v := range code.Locals(f.Info, lit) {
			if f.Owns(v) && (v.Pos() < lit.Pos() || v.Pos() >= lit.End()) && len(f.StepsOf(v)) > 0 {
				add(v, true)
			}
		}
		for inner := range code.Own[*ast.CallExpr](lit.Body) {
			capture(inner, depth+1)
		}
	}
	capture(d.Stmt.Call, 0)
	for _, v := range values {
		v.mentioned = mentioned
	}
	return values
}

// sourceOf returns the variable that v copies, where v is given no other value; or else v.
func (f *function) sourceOf(v *types.Var) *types.Var {
	for _, step := range f.StepsOf(v) {
		if id, ok := step.Node.(*ast.Ident); ok && step.Declares {
			if place, ok := f.Origin(id); ok && place.Path == "" && place.Root != nil && types.Identical(place.Root.Type(), v.Type()) {
				return place.Root
			}
		}
	}
	return v
}

// namesResources reports whether a value of type t can be a list of things to clean up, or the name of one.
func namesResources(t types.Type) bool {
	return code.Is[*types.Slice](t) || code.Is[*types.Map](t) || types.Identical(t, types.Typ[types.String])
}

// setByLaterDefer exempts a variable that a defer which runs earlier may assign.
func (v *value) setByLaterDefer() bool {
	return v.captured && v.writtenByLaterDefer(v.variable)
}

func (v *value) writtenByLaterDefer(variable *types.Var) bool {
	if v.lastDeferredWrite == nil {
		v.lastDeferredWrite = map[*types.Var]token.Pos{}
		for _, step := range v.Steps {
			if step.Kind == flow.Watch && step.Writes {
				v.lastDeferredWrite[step.Var] = step.Stmt.Pos()
			}
		}
	}
	return v.lastDeferredWrite[variable] > v.d.Stmt.Pos()
}

// afterDefer returns what follows the defer statement.
func (v *value) afterDefer() paths.Reached {
	if v.later == nil {
		v.later = paths.Reached{}
		if known, ok := v.graph.Before(v.d.Stmt); ok {
			v.later = v.graph.From(v.d.Stmt, known, paths.Search{})
		}
	}
	return v.later
}
