package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/trace"
)

// This file holds what a fix must know of a function's failures before it lets another error arrive.

func (fn *function) inferForgiving() {
	if trace.IsStandard(fn.pkg) {
		return // it reports what fails, and io.Copy only overlooks the end of its reader
	}
	takesWriter := fn.sig.Recv() != nil && leadsToWriter(fn.sig.Recv().Type())
	for param := range fn.sig.Params().Variables() {
		takesWriter = takesWriter || leadsToWriter(param.Type())
	}
	fn.out.Forgives = takesWriter && fn.Forgiving(fn.sig, fn.body) != nil
}

// leadsToWriter reports whether t is a writer, or a struct with one.
func leadsToWriter(t types.Type) bool {
	isWriter := func(t types.Type) bool { return trace.IsWriter(t) || trace.HoldsBack(t) }
	return isWriter(t) || code.HasField(t, 1, isWriter)
}

// Forgiving returns a place at which body looks at a failure and may still succeed, or nil. That includes the call of a
// function which does so and is handed a writer, since the writer's release would repeat the failure.
func (in *Facts) Forgiving(sig *types.Signature, body *ast.BlockStmt) (found ast.Node) {
	result, index := code.ErrorResult(sig)
	allowed := map[ast.Node]bool{}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.DeferStmt:
			return false
		case *ast.FuncLit:
			found = cmp.Or(found, in.Forgiving(in.info.TypeOf(n).(*types.Signature), n.Body))
			return false
		case *ast.IfStmt:
			for cond, truth := range guard.Implied(n.Cond, false) {
				if x, isNil := code.NilTest(in.info, cond, truth); isNil && in.alwaysFails(n.Body, code.Local(in.info, x), result, index) {
					allowed[x], allowed[n.Body] = true, true
				}
			}
		case *ast.BlockStmt:
			return !allowed[n]
		case *ast.ExprStmt:
			allowed[n.X] = true
		case *ast.ReturnStmt:
			if len(n.Results) > 0 && result != nil {
				allowed[n.Results[min(index, len(n.Results)-1)]] = true
			}
		case *ast.CallExpr:
			var callee *Summary
			if in.isHandedWriterOrError(n) {
				callee = in.Callee(n)
			}
			if callee != nil && callee.Forgives {
				found = cmp.Or(found, ast.Node(n))
			}
			for _, arg := range n.Args {
				allowed[arg] = allowed[n] && code.IsError(in.info.TypeOf(n)) && callee != nil && (!callee.Swallows || trace.IsStandard(calleePackage(in.info, n)))
			}
		case *ast.UnaryExpr:
			allowed[n.X] = true // what a helper does through the address is its Change
		}
		for _, a := range code.Assignments(n) {
			allowed[a.Target], allowed[a.Value] = true, true
		}
		if e, ok := n.(ast.Expr); ok && !allowed[e] && in.info.Types[e].IsValue() && code.IsError(in.info.TypeOf(e)) && !in.NeverNil(e) {
			found = cmp.Or(found, n)
		}
		_, isField := n.(*ast.SelectorExpr)
		return found == nil && !(isField && allowed[n])
	})
	return found
}

func (in *Facts) isHandedWriterOrError(call *ast.CallExpr) bool {
	receiver, _ := code.Method(in.info, call)
	return receiver != nil && leadsToWriter(in.info.TypeOf(receiver)) || slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		return code.IsError(in.info.TypeOf(arg)) || leadsToWriter(in.info.TypeOf(arg))
	})
}

func calleePackage(info *types.Info, call *ast.CallExpr) *types.Package {
	if callee := typeutil.Callee(info, call); callee != nil {
		return callee.Pkg()
	}
	return nil
}

// alwaysFails reports whether every path through block, where v is a failure, ends the function with a failure.
func (in *Facts) alwaysFails(block *ast.BlockStmt, v, result *types.Var, index int) bool {
	if v == nil || len(block.List) == 0 {
		return false
	}
	fails, resultIsSet := true, v == result
	guard.Walker[[]*types.Var]{
		Assume: func(failed []*types.Var, cond ast.Expr, truth bool) []*types.Var {
			if x, isNil := code.NilTest(in.info, cond, truth); !isNil && code.Local(in.info, x) != nil {
				return append(slices.Clip(failed), code.Local(in.info, x))
			}
			return failed
		},
		Visit: func(failed []*types.Var, n ast.Node) {
			isFailure := func(e ast.Expr) bool {
				return slices.ContainsFunc(failed, func(v *types.Var) bool { return in.KeepsFailure(e, v) })
			}
			for _, a := range code.Assignments(n) {
				if target := code.Local(in.info, a.Target); target != nil && (target == v || target == result) {
					fails, resultIsSet = fails && isFailure(a.Value), resultIsSet || target == result
				}
			}
			if ret, ok := n.(*ast.ReturnStmt); ok && len(ret.Results) == 0 {
				fails = fails && resultIsSet
			} else if ok {
				fails = fails && result != nil && index < len(ret.Results) && isFailure(ret.Results[index])
			}
		},
	}.Walk([]*types.Var{v}, block.List)
	for range code.Own[*ast.BranchStmt](block) {
		return false
	}
	last := block.List[len(block.List)-1]
	_, returns := last.(*ast.ReturnStmt)
	call := code.SoleCall(last)
	exits := call != nil && (code.CalleeName(in.info, call) == "panic" || cmp.Or(in.Callee(call), nothing).NeverReturns)
	return fails && (returns || exits)
}

func (fn *function) inferTypedNil() {
	result, index := code.ErrorResult(fn.sig)
	if result == nil || trace.IsStandard(fn.pkg) {
		return
	}
	// This is asked of a Close or a Flush, and of the helpers that these are made of.
	mayRelease := fn.sig.Params().Len() <= 1 && index == 0
	fn.out.TypedNil = slices.ContainsFunc(fn.returnedValues(index), func(value code.Assignment) bool {
		if code.Is[*types.Pointer](code.ValueType(fn.info, value.Value, value.Index)) {
			return code.Addressed(value.Value) == nil
		}
		return mayRelease && code.Call(value.Value) != nil && cmp.Or(fn.Callee(code.Call(value.Value)), nothing).TypedNil
	})
}
