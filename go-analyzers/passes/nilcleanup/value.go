package nilcleanup

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A value is a variable, or a field, as one defer uses it.
type value struct {
	*function
	d        *flow.Defer
	call     *ast.CallExpr // that d makes, with a method value spelled out
	expr     ast.Expr      // its first mention
	variable *types.Var    // nil for a field
	place    code.Place
	source   code.Place    // of which it is a copy, or else its own place
	captured bool          // a literal reads it at the return; otherwise the defer statement evaluates it
	later    paths.Reached // see afterDefer
}

// valuesOf lists the values that d uses and that can be nil.
func (f *function) valuesOf(d *flow.Defer) (values []*value) {
	deferred := f.Facts.Direct(d.Stmt.Call)
	if code.Literal(deferred.Fun) != nil {
		deferred = d.Stmt.Call
	}
	add := func(e ast.Expr, captured bool) {
		place := placeOf(f.Info, e)
		v := &value{f, d, deferred, e, code.Local(f.Info, e), place, place, captured, nil}
		isSame := func(other *value) bool { return other.place == place && other.captured == captured }
		if !v.canBeNil() || slices.ContainsFunc(values, isSame) {
			return
		}
		source, _ := f.Origin(e)
		if v.variable != nil && source.Path == "" && types.Identical(source.Root.Type(), v.variable.Type()) {
			v.source = source
		}
		values = append(values, v)
	}
	for e := range code.Own[ast.Expr](deferred) {
		add(e, false)
	}
	var capture func(call *ast.CallExpr, depth int)
	capture = func(call *ast.CallExpr, depth int) {
		lit, _ := f.literalOf(call)
		if lit == nil || depth > maxDepth {
			return
		}
		for e := range code.All[ast.Expr](lit) {
			if v := code.Local(f.Info, e); v == nil || f.Owns(v) && len(f.StepsOf(v)) > 0 {
				add(e, true)
			}
		}
		for inner := range code.Own[*ast.CallExpr](lit.Body) {
			capture(inner, depth+1)
		}
	}
	capture(d.Stmt.Call, 0)
	return values
}

// canBeNil is also true of a result that can be a list of things to clean up, or the name of one.
func (v *value) canBeNil() bool {
	if v.variable == nil || v.place.Root == nil {
		return len(v.failures[v.place]) > 0
	}
	t := v.variable.Type()
	namesResources := isList(t) || types.Identical(t, types.Typ[types.String])
	return !code.IsError(t) && (summary.PanicsIfNil(t) || v.IsResult(v.variable) && namesResources)
}

func isList(t types.Type) bool { return code.Is[*types.Slice](t) || code.Is[*types.Map](t) }

// isSetByLaterDefer reports whether a defer which runs earlier may assign the variable.
func (v *value) isSetByLaterDefer(variable *types.Var) bool {
	return v.lastDeferredWrite[variable] > v.d.Stmt.Pos()
}

// afterDefer returns what follows the defer statement.
func (v *value) afterDefer() paths.Reached {
	if v.later == nil {
		if known, ok := v.graph.Before(v.d.Stmt); ok {
			v.later = v.graph.From(v.d.Stmt, known, paths.Search{})
		}
	}
	return v.later
}
