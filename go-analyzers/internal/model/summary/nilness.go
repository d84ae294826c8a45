package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Results is a set of a function's results, by their indexes.
type Results uint32

// Has reports whether result i is in r.
func (r Results) Has(i int) bool { return r>>i&1 != 0 }

// NilOnFailure reports whether result i of call is known to be nil beside some failure of the call.
func (in *Facts) NilOnFailure(call *ast.CallExpr, i int) bool {
	return in.failingCallee(call, i).NilOnFailure.Has(i)
}

// standardFailure stands for any function of the standard library.
var standardFailure = &Summary{NilOnFailure: ^Results(0)}

// conventionalFailure stands for a callee that cannot be seen. Go's convention is to return nil with a failure.
var conventionalFailure = &Summary{NilOnFailure: ^Results(0)}

// failingCallee returns what is known of the results of call, which may be nil, if result i comes with an error.
func (in *Facts) failingCallee(call *ast.CallExpr, i int) *Summary {
	if call == nil || code.Signature(in.info, call) == nil || !mayBeNilOnFailure(code.Signature(in.info, call), i) {
		return nothing
	}
	if callee, ok := typeutil.Callee(in.info, in.Direct(call)).(*types.Func); ok && trace.IsStandard(callee.Pkg()) {
		return standardFailure
	}
	return cmp.Or(in.Callee(call), conventionalFailure)
}

func mayBeNilOnFailure(sig *types.Signature, i int) bool {
	_, failure := code.ErrorResult(sig)
	return i < failure && PanicsIfNil(sig.Results().At(i).Type())
}

// PanicsIfNil reports whether t is a pointer, an interface or a function.
func PanicsIfNil(t types.Type) bool {
	if _, isParam := types.Unalias(t).(*types.TypeParam); isParam {
		return false
	}
	return code.Is[*types.Pointer](t) || code.Is[*types.Interface](t) || code.Is[*types.Signature](t)
}

func (fn *function) inferNilOnFailure() {
	for i := range fn.sig.Results().Len() {
		if result := fn.sig.Results().At(i); !mayBeNilOnFailure(fn.sig, i) || trace.IsStandard(result.Pkg()) || fn.deferredCodeSets(result) {
			continue
		}
		returns := slices.Collect(code.Own[*ast.ReturnStmt](fn.body))
		if slices.ContainsFunc(returns, func(ret *ast.ReturnStmt) bool { return fn.spellsNilAndFailure(ret, i) }) ||
			slices.ContainsFunc(returns, func(ret *ast.ReturnStmt) bool { return fn.passesOnNilAndFailure(ret, i) }) {
			fn.out.NilOnFailure |= 1 << i
		}
	}
}

func (fn *function) deferredCodeSets(result *types.Var) bool {
	if result.Name() == "" {
		return false
	}
	for d := range code.Own[*ast.DeferStmt](fn.body) {
		for _, a := range code.AllAssignments(d) {
			if code.Local(fn.info, a.Target) == result && !code.IsNil(fn.info, a.Value) {
				return true
			}
		}
	}
	return false
}

func (fn *function) spellsNilAndFailure(ret *ast.ReturnStmt, i int) bool {
	_, failure := code.ErrorResult(fn.sig)
	return len(ret.Results) > 1 && code.IsNil(fn.info, ret.Results[i]) && !code.IsNil(fn.info, ret.Results[failure])
}

// passesOnNilAndFailure recognises "return g()", and a variable that has no value yet or one from such a call.
func (fn *function) passesOnNilAndFailure(ret *ast.ReturnStmt, i int) bool {
	err, failure := code.ErrorResult(fn.sig)
	v := fn.sig.Results().At(i)
	switch len(ret.Results) {
	case 0:
	case 1:
		return fn.NilOnFailure(code.Call(ret.Results[0]), i)
	default:
		if code.IsNil(fn.info, ret.Results[failure]) {
			return false
		}
		v, err = code.Local(fn.info, ret.Results[i]), code.Local(fn.info, ret.Results[failure])
	}
	if v == nil || v.Kind() != types.LocalVar && v.Kind() != types.ResultVar || v.Kind() == types.LocalVar && v.Pos() < fn.body.Pos() {
		return false
	}
	value, errValue := fn.lastBefore(v, ret), fn.lastBefore(err, ret)
	if value.Value == nil {
		return (len(ret.Results) > 0 || errValue.Value != nil) && fn.startsNil(v)
	}
	return value.Value == errValue.Value && fn.NilOnFailure(code.Call(value.Value), value.Index)
}

// lastBefore returns the last assignment to v that is written above ret, or else the zero value.
func (fn *function) lastBefore(v *types.Var, ret *ast.ReturnStmt) code.Assignment {
	sources := fn.sources()[v]
	i, _ := slices.BinarySearchFunc(sources, ret, func(a code.Assignment, ret *ast.ReturnStmt) int { return int(a.Target.Pos() - ret.Pos()) })
	if i == 0 {
		return code.Assignment{}
	}
	return sources[i-1]
}

// startsNil reports whether v is a result or declared without a value, and its address is never taken.
func (fn *function) startsNil(v *types.Var) bool {
	declared := v.Kind() == types.ResultVar
	for n := range code.All[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.ValueSpec:
			declared = declared || code.Covers(n, v.Pos())
		case *ast.UnaryExpr:
			if code.Local(fn.info, code.Addressed(n)) == v {
				return false
			}
		}
	}
	return declared
}

func (fn *function) inferNilOnSuccess() {
	err, _ := code.ErrorResult(fn.sig)
	for i, holding := range fn.out.Holdings {
		if holding.Holds == 0 {
			continue
		}
		for _, value := range fn.returnedValues(i) {
			if call := code.Call(value.Value); call != nil && cmp.Or(fn.Callee(call), nothing).NilOnSuccess.Has(value.Index) {
				fn.out.NilOnSuccess |= 1 << i
			}
		}
		// A variable without a value reaches a return only by a path on which nothing is acquired.
		acquires := func(n ast.Node) bool {
			return slices.ContainsFunc(code.Assignments(n), func(a code.Assignment) bool { return fn.holdingOf(a).Holds != 0 })
		}
		g := fn.Graph(fn.sig, fn.body)
		for _, search := range []paths.Search{{}, {Stop: acquires}} {
			for n, before := range g.FromEntry(nil, search) {
				ret, ok := n.(*ast.ReturnStmt)
				if !ok || len(ret.Results) == 1 && code.Call(ret.Results[0]) != nil {
					continue
				}
				after := g.After(ret, before)
				isNil := after.Var(fn.sig.Results().At(i)) == paths.Zero
				fails := err != nil && (after.Var(err) == paths.NonZero || after.Var(err) == paths.Unknown && len(ret.Results) > 0 && code.IsNil(fn.info, ret.Results[i]))
				if isNil && !fails {
					fn.out.NilOnSuccess |= 1 << i
				}
			}
		}
	}
}
