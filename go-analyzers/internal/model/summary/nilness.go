package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Results is a set of a function's results, by their indexes.
type Results uint32

// Has reports whether result i is in r.
func (r Results) Has(i int) bool { return r>>i&1 != 0 }

// NilOnFailure reports whether result i of call, which may be nil, is known to be nil beside some failure of the call.
// That is Go's convention, which the standard library and a callee that cannot be seen are taken to follow.
func (in *Facts) NilOnFailure(call *ast.CallExpr, i int) bool {
	if call == nil || code.Signature(in.info, call) == nil || !mayBeNilOnFailure(code.Signature(in.info, call), i) {
		return false
	}
	if trace.IsStandard(code.CalleePackage(in.info, in.Direct(call))) {
		return true
	}
	callee := in.Callee(call)
	return callee == nil || callee.NilOnFailure.Has(i)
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

func (fn *function) inferNilResults() {
	for i := range fn.Signature.Results().Len() {
		if mayBeNilOnFailure(fn.Signature, i) && fn.isNilBesideFailure(i) {
			fn.out.NilOnFailure |= 1 << i
		}
		if fn.out.Holdings != nil && fn.out.Holdings[i].Holds != 0 && fn.isNilBesideSuccess(i) {
			fn.out.NilOnSuccess |= 1 << i
		}
	}
}

func (fn *function) isNilBesideFailure(i int) bool {
	result := fn.Signature.Results().At(i)
	err, failure := code.ErrorResult(fn.Signature)
	isSetByDefer := func(a code.Assignment) bool {
		_, isDeferred := code.Around[*ast.DeferStmt](fn.CursorAt(a.Target))
		return isDeferred && !code.IsNil(fn.info, a.Value)
	}
	spellsIt := func(ret *ast.ReturnStmt) bool {
		return len(ret.Results) > 1 && code.IsNil(fn.info, ret.Results[i]) && !code.IsNil(fn.info, ret.Results[failure])
	}
	if slices.ContainsFunc(fn.Sources[result], isSetByDefer) {
		return false
	} else if slices.ContainsFunc(fn.ReturnStmts, spellsIt) {
		return true
	}

	// A call that is handed the failure may not return, as check(err).
	asserts := func(n ast.Node) bool {
		stmt, _ := n.(ast.Stmt)
		call := code.SoleCall(stmt)
		isError := func(arg ast.Expr) bool { return code.IsError(fn.info.TypeOf(arg)) }
		return call != nil && !trace.Prints(fn.info, call) && slices.ContainsFunc(call.Args, isError)
	}
	g := fn.Graph(fn.Signature, fn.Body)
	for ret, before := range g.FromEntry(g.Entry(), paths.Search{Assume: fn.failing(g, i), Stop: asserts}).Returns() {
		after, forwards := g.After(ret, before), len(ret.Results) == 1
		isVariable := len(ret.Results) == 0 || code.Local(fn.info, code.Returned(ret, failure).Value) != nil
		mayFail := after.Var(err) == paths.NonZero || after.Var(err) == paths.Unknown && isVariable
		if after.Var(result) == paths.Zero && mayFail || forwards && fn.NilOnFailure(code.Call(ret.Results[0]), i) {
			return true
		}
	}
	return false
}

// failing has a search take for failed each call that gives a value of the type of result i.
func (fn *function) failing(g *paths.Graph, i int) func(ast.Node, paths.Known) paths.Known {
	return func(n ast.Node, after paths.Known) paths.Known {
		list, t := code.Assignments(n), fn.Signature.Results().At(i).Type()
		for _, a := range list {
			if types.Identical(fn.info.TypeOf(a.Target), t) && fn.NilOnFailure(code.Call(a.Value), a.Index) {
				return g.With(g.With(after, a.Target, paths.Zero), list[len(list)-1].Target, paths.NonZero)
			}
		}
		return after
	}
}

func (fn *function) isNilBesideSuccess(i int) bool {
	err, _ := code.ErrorResult(fn.Signature)

	// A variable without a value reaches a return only by a path on which nothing is acquired.
	acquires := func(n ast.Node) bool {
		return slices.ContainsFunc(code.Assignments(n), func(a code.Assignment) bool { return fn.holdingOf(a).Holds != 0 })
	}
	g := fn.Graph(fn.Signature, fn.Body)
	for _, search := range []paths.Search{{}, {Stop: acquires}, {Assume: fn.failing(g, i)}} {
		for ret, before := range g.FromEntry(nil, search).Returns() {
			after, spellsNil := g.After(ret, before), i < len(ret.Results) && code.IsNil(fn.info, ret.Results[i])
			fails := err != nil && (after.Var(err) == paths.NonZero || after.Var(err) == paths.Unknown && spellsNil)
			if after.Var(fn.Signature.Results().At(i)) == paths.Zero && !fails {
				return true
			}
		}
	}
	passesNilOn := func(a code.Assignment) bool { return fn.called(a.Value).NilOnSuccess.Has(a.Index) }
	return slices.ContainsFunc(fn.returnedValues(i), passesNilOn)
}
