package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// This file holds what a fix must know of a function's failures before it lets another error arrive.

func (fn *function) forgives() bool {
	recv := fn.Signature.Recv()
	takesWriter := recv != nil && leadsToWriter(recv.Type()) || code.HasType(fn.Signature.Params(), leadsToWriter)
	return takesWriter && fn.Forgiving(fn.Signature, fn.Body) != nil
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
				if x, isNil := code.NilTest(in.info, cond, truth); isNil && in.alwaysFails(n.Body, code.Local(in.info, x), sig) {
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
				passesOn := callee != nil && (!callee.Swallows || trace.IsStandard(code.CalleePackage(in.info, n)))
				allowed[arg] = allowed[n] && code.IsError(in.info.TypeOf(n)) && passesOn
			}
		case *ast.UnaryExpr:
			allowed[n.X] = true // what a helper does through the address is its Change
		}
		for _, a := range code.Assignments(n) {
			allowed[a.Target], allowed[a.Value] = true, true
		}
		e, _ := n.(ast.Expr)
		if tv := in.info.Types[e]; !allowed[e] && code.IsError(tv.Type) && tv.IsValue() && !in.NeverNil(e) {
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

// alwaysFails reports whether every path through block, where v is a failure, ends the function with a failure.
func (in *Facts) alwaysFails(block *ast.BlockStmt, v *types.Var, sig *types.Signature) bool {
	if v == nil || code.Has[*ast.BranchStmt](block) {
		return false
	}
	g := in.Graph(sig, block)
	result, _ := code.ErrorResult(sig)
	for ret, before := range g.FromEntry(paths.Known{}.WithVar(v, paths.NonZero), paths.Search{}).Returns() {
		if ret.Pos() == block.Rbrace || result == nil || g.After(ret, before).Var(result) != paths.NonZero {
			return false
		}
	}
	return !g.Exhausted()
}

// mayReturnTypedNil is asked of a Close or a Flush, and of the helpers that these are made of.
func (fn *function) mayReturnTypedNil() bool {
	result, index := code.ErrorResult(fn.Signature)
	mayRelease := fn.Signature.Params().Len() <= 1 && index == 0
	return result != nil && slices.ContainsFunc(fn.returnedValues(index), func(value code.Assignment) bool {
		if code.Is[*types.Pointer](code.ValueType(fn.info, value.Value, value.Index)) {
			return code.Addressed(value.Value) == nil
		}
		return mayRelease && fn.called(value.Value).TypedNil
	})
}
