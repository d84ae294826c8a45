package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// OnlyBuilds reports whether call does nothing but build an error, as errors.Join and fmt.Errorf do.
func (in *Facts) OnlyBuilds(call *ast.CallExpr) bool {
	switch code.CalleeName(in.info, call) {
	case "errors.New", "errors.Join", "fmt.Errorf":
		return true
	}
	return code.IsError(in.info.TypeOf(call)) && in.called(call).OnlyBuilds
}

// inferWrapping summarises a function whose one result is an error, which it may make out of other errors, or out of a
// format's operands.
func (fn *function) inferWrapping() {
	mayBeNil := func(ret *ast.ReturnStmt) bool { return len(ret.Results) == 0 || !fn.NeverNil(ret.Results[0]) }
	fn.out.NeverNil = len(fn.ReturnStmts) > 0 && !slices.ContainsFunc(fn.ReturnStmts, mayBeNil)
	fn.out.OnlyBuilds = code.HasType(fn.Signature.Params(), func(t types.Type) bool {
		return code.IsError(t) || code.Is[*types.Slice](t) && (code.IsError(code.Elem(t)) || code.IsAny(code.Elem(t)))
	}) && !fn.hasEffects()
	for param := range fn.Signature.Params().Variables() {
		if code.IsError(param.Type()) {
			fn.out.Swallows = !fn.passesOn(param, paths.NonZero)
			isParam := func(e ast.Expr) bool { return fn.paramIndex(e) >= 0 && code.IsError(fn.info.TypeOf(e)) }
			flattens := func(a code.Assignment) bool { return !fn.keepsChain(a.Value, isParam) }
			fn.out.KeepsChain = !slices.ContainsFunc(fn.returnedValues(0), flattens)
			break
		}
	}
}

// passesOn reports whether the function's result is nil where param is, or else a failure where param is one.
func (fn *function) passesOn(param *types.Var, value paths.Value) bool {
	g, result := fn.Graph(fn.Signature, fn.Body), fn.Signature.Results().At(0)
	for ret, before := range g.FromEntry(paths.Known{}.WithVar(param, value), paths.Search{}).Returns() {
		if g.After(ret, before).Var(result) != value {
			return false
		}
	}
	return !g.Exhausted()
}

// nilness says whether the error e is nil, given that of the errors which a call in it is handed.
func (in *Facts) nilness(e ast.Expr, ofOperand func(ast.Expr) paths.Value) paths.Value {
	if in.NeverNil(e) {
		return paths.NonZero
	}
	call := code.Call(e)
	if call == nil || !code.IsError(in.info.TypeOf(call)) {
		return paths.Unknown
	}
	callee := in.Callee(call)
	for i, arg := range code.Arguments(in.info, call) {
		switch {
		case callee == nil, !code.ImplementsError(in.info.TypeOf(arg)):
		case !callee.Swallows && ofOperand(arg) == paths.NonZero:
			return paths.NonZero
		case callee.Param(i).NilForNil && ofOperand(arg) == paths.Zero:
			return paths.Zero
		}
	}
	return paths.Unknown
}

// hasEffects reports whether the function may be called for something other than its result.
func (fn *function) hasEffects() bool {
	for n := range code.All[ast.Node](fn.Body) {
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
	return fn.info.Types[call.Fun].IsType() || known.Pure.MatchString(name) && name != "panic"
}

// involvesErrors reports whether call takes an error or returns one.
func (fn *function) involvesErrors(call *ast.CallExpr) bool {
	return code.ReturnsError(fn.info, call) ||
		slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.IsError(fn.info.TypeOf(arg)) })
}

// KeepsFailure reports whether e is not nil where the error v is not.
func (in *Facts) KeepsFailure(e ast.Expr, v *types.Var) bool {
	return code.Local(in.info, e) == v || paths.NonZero == in.nilness(e, func(arg ast.Expr) paths.Value {
		if in.KeepsFailure(arg, v) {
			return paths.NonZero
		}
		return paths.Unknown
	})
}
