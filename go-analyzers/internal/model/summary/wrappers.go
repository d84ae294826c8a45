package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// OnlyBuilds reports whether call does nothing but build an error, as errors.Join and fmt.Errorf do.
func (in *Facts) OnlyBuilds(call *ast.CallExpr) bool {
	switch code.CalleeName(in.info, call) {
	case "errors.New", "errors.Join", "fmt.Errorf":
		return true
	}
	if !code.IsError(in.info.TypeOf(call)) {
		return false
	}
	callee := in.Callee(call)
	return callee != nil && callee.OnlyBuilds
}

// inferWrapping summarises a function that makes an error out of other errors, or out of a format's operands.
func (fn *function) inferWrapping() {
	if fn.sig.Results().Len() != 1 || !code.IsError(fn.sig.Results().At(0).Type()) {
		return
	}
	takesErrors, isFirst := false, true
	for i := range fn.sig.Params().Len() {
		param := fn.sig.Params().At(i)
		if slice, ok := param.Type().(*types.Slice); ok {
			takesErrors = takesErrors || code.IsError(slice.Elem()) || code.IsAny(slice.Elem())
		} else if code.IsError(param.Type()) {
			if fn.passesOn(param, true, fn.keepsNil) {
				fn.param(i).NilForNil = true
			}
			fn.out.Swallows = fn.out.Swallows || isFirst && !fn.passesOn(param, false, fn.KeepsFailure)
			takesErrors, isFirst = true, false
		}
	}
	fn.out.OnlyBuilds = takesErrors && !fn.hasEffects()
}

// passesOn reports whether the function's result is nil where param is, or else a failure where param is one. keeps
// says the same of an expression.
func (fn *function) passesOn(param *types.Var, isNil bool, keeps func(ast.Expr, *types.Var) bool) bool {
	isParam := func(e ast.Expr) bool { return code.Local(fn.info, e) == param }
	for _, n := range guard.Outside(fn.body, guard.Nil(fn.info, !isNil, isParam)) {
		if ret, ok := n.(*ast.ReturnStmt); ok && (len(ret.Results) == 0 || !keeps(ret.Results[0], param)) {
			return false
		}
		for _, a := range code.AllAssignments(n) {
			if isParam(a.Target) && !keeps(a.Value, param) {
				return false
			}
		}
	}
	return true
}

// keepsNil reports whether e is nil where the error v is.
func (in *Facts) keepsNil(e ast.Expr, v *types.Var) bool {
	if call := code.Call(e); call != nil {
		for i, arg := range code.Arguments(in.info, call) {
			if code.IsError(in.info.TypeOf(arg)) && in.keepsNil(arg, v) && in.Callee(call).Param(i).NilForNil {
				return true
			}
		}
	}
	return code.IsNil(in.info, e) || code.Local(in.info, e) == v
}

// hasEffects reports whether the function may be called for something other than its result.
func (fn *function) hasEffects() bool {
	for n := range code.All[ast.Node](fn.body) {
		acts := code.Acts(n, func(target ast.Expr) bool { return code.Root(fn.info, target) != nil })
		switch n := n.(type) {
		case *ast.DeferStmt:
			acts = true
		case *ast.ExprStmt:
			acts = code.Call(n.X) != nil && !fn.isLocalWork(code.Call(n.X))
		case *ast.CallExpr:
			acts = fn.involvesErrors(n) && !fn.isLocalWork(n) && !fn.OnlyBuilds(n)
		}
		if acts {
			return true
		}
	}
	return false
}

// isLocalWork reports whether call is a conversion, a pure function, or a method of a value that lives in a local.
func (fn *function) isLocalWork(call *ast.CallExpr) bool {
	receiver, _ := code.Method(fn.info, call)
	if v := code.Local(fn.info, receiver); v != nil {
		return v.Kind() == types.LocalVar && !code.Is[*types.Pointer](v.Type()) && !types.IsInterface(v.Type())
	}
	name := code.CalleeName(fn.info, call)
	return fn.info.Types[call.Fun].IsType() || isPure(name) && name != "panic"
}

// involvesErrors reports whether call takes an error or returns one.
func (fn *function) involvesErrors(call *ast.CallExpr) bool {
	return code.ReturnsError(fn.info, call) ||
		slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.IsError(fn.info.TypeOf(arg)) })
}

// inferWrapsNil finds the pointers through which the function wraps the error without having tested anything.
func (fn *function) inferWrapsNil() {
	for i := range fn.out.Params {
		if !fn.out.Params[i].Now.Has(Writes) {
			continue
		}
		isTheError := func(e ast.Expr) bool {
			star, ok := e.(*ast.StarExpr)
			return ok && code.Local(fn.info, star.X) == fn.sig.Params().At(i)
		}
		for _, n := range guard.Unconditional(fn.body) {
			for _, a := range code.Assignments(n) {
				if isTheError(a.Target) {
					fn.out.Params[i].WrapsNil = code.Contains(fn.info, a.Value, a.Target) && fn.NeverNil(a.Value)
				}
			}
		}
	}
}

// KeepsFailure reports whether e is not nil where the error v is not.
func (in *Facts) KeepsFailure(e ast.Expr, v *types.Var) bool {
	if code.Local(in.info, e) == v || in.NeverNil(e) {
		return true
	}
	call := code.Call(e)
	isFailure := func(arg ast.Expr) bool { return code.ImplementsError(in.info.TypeOf(arg)) && in.KeepsFailure(arg, v) }
	if call == nil || !code.IsError(in.info.TypeOf(call)) || !slices.ContainsFunc(call.Args, isFailure) {
		return false
	}
	callee := in.Callee(call)
	return callee != nil && !callee.Swallows
}
