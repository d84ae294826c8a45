package summary

import (
	"go/ast"
	"go/token"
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
	takesErrors := false
	for i := range fn.sig.Params().Len() {
		param := fn.sig.Params().At(i)
		if slice, ok := param.Type().(*types.Slice); ok {
			takesErrors = takesErrors || code.IsError(slice.Elem()) || code.IsAny(slice.Elem())
		} else if code.IsError(param.Type()) {
			takesErrors = true
			if fn.returnsNilFor(param) {
				fn.param(i).NilForNil = true
			}
		}
	}
	fn.out.OnlyBuilds = takesErrors && !fn.hasEffects()
}

// returnsNilFor reports whether the function's result is nil whenever param is.
func (fn *function) returnsNilFor(param *types.Var) bool {
	var isNil func(e ast.Expr) bool
	isNil = func(e ast.Expr) bool {
		if call := code.Call(e); call != nil {
			for i, arg := range code.Arguments(fn.info, call) {
				if code.IsError(fn.info.TypeOf(arg)) && isNil(arg) && fn.Callee(call).Param(i).NilForNil {
					return true
				}
			}
		}
		return code.IsNil(fn.info, e) || code.Local(fn.info, e) == param
	}
	holds := true
	guard.Walker[bool]{
		Assume: func(failed bool, cond ast.Expr, truth bool) bool {
			x, isNil := code.NilTest(fn.info, cond, truth)
			return failed || !isNil && code.Local(fn.info, x) == param
		},
		Visit: func(failed bool, n ast.Node) {
			if failed || !holds {
				return
			}
			if ret, ok := n.(*ast.ReturnStmt); ok {
				holds = len(ret.Results) == 1 && isNil(ret.Results[0])
			}
			for a := range code.AllAssignments(n) {
				holds = holds && (code.Local(fn.info, a.Target) != param || isNil(a.Value))
			}
		},
	}.Walk(false, fn.body.List)
	return holds
}

// hasEffects reports whether the function may be called for something other than its result.
func (fn *function) hasEffects() bool {
	for n := range code.All[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.GoStmt, *ast.DeferStmt, *ast.SendStmt:
			return true
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return true
			}
		case *ast.IncDecStmt:
			if code.Root(fn.info, n.X) == nil {
				return true
			}
		case *ast.AssignStmt:
			if slices.ContainsFunc(n.Lhs, func(target ast.Expr) bool { return code.Root(fn.info, target) == nil && !code.IsBlank(target) }) {
				return true
			}
		case *ast.ExprStmt:
			if call := code.Call(n.X); call != nil && !fn.isLocalWork(call) {
				return true
			}
		case *ast.CallExpr:
			if fn.involvesErrors(n) && !fn.isLocalWork(n) && !fn.OnlyBuilds(n) {
				return true
			}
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
		guard.Unconditional(fn.body, func(n ast.Node) {
			for a := range code.Assignments(n) {
				if isTheError(a.Target) {
					fn.out.Params[i].WrapsNil = code.Contains(fn.info, a.Value, a.Target) && fn.NeverNil(a.Value)
				}
			}
		})
	}
}
