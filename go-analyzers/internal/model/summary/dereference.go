package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/trace"
)

// PanicsOnNil reports whether it is known that the use of a variable panics if the variable is nil.
// stack holds the nodes around use, the outermost first.
func (f *Facts) PanicsOnNil(use ast.Expr, stack []ast.Node) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.useOfNil(use, stack) == panics
}

// An outcome says what a use does with a nil value.
type outcome uint8

const (
	passes outcome = iota // nothing yet
	tests                 // it finds out, or may
	panics
)

func (in *inference) useOfNil(use ast.Expr, stack []ast.Node) outcome {
	if len(stack) == 0 {
		return passes
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.ParenExpr:
		return in.useOfNil(parent, stack[:len(stack)-1])
	case *ast.StarExpr:
		return panics
	case *ast.SelectorExpr:
		return in.selectionOfNil(parent)
	case *ast.CallExpr:
		if parent.Fun == use {
			return panics
		}
		for i, arg := range code.Arguments(in.info, parent) {
			if arg == use && isCleanedUp(code.ParameterType(in.info, parent, i)) {
				return in.argumentOfNil(parent, i, use)
			}
		}
	case *ast.BinaryExpr, *ast.TypeAssertExpr, *ast.SwitchStmt, *ast.UnaryExpr:
		return tests
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, use) {
			return tests
		}
	}
	return passes
}

func (in *inference) selectionOfNil(e *ast.SelectorExpr) outcome {
	sel := in.info.Selections[e]
	method, isMethod := sel.Obj().(*types.Func)
	if !isMethod || len(sel.Index()) > 1 || !code.Is[*types.Pointer](method.Signature().Recv().Type()) {
		return panicsUnless(!PanicsIfNil(sel.Recv()))
	}
	return panicsUnless(in.value(e).AcceptsNil)
}

func (in *inference) argumentOfNil(call *ast.CallExpr, i int, arg ast.Expr) outcome {
	param := in.callee(call).Param(i)
	t := in.info.TypeOf(arg)
	if !param.Dereferenced || !types.IsInterface(code.ParameterType(in.info, call, i)) || types.IsInterface(t) {
		return panicsUnless(!param.Dereferenced)
	}
	// A nil pointer in an interface is not nil, so its own method decides.
	closes := func(e trace.Effect) bool { return e.How == "Close" && e.Path == "" }
	member, index, _ := types.LookupFieldOrMethod(t, false, nil, "Close")
	closer, ok := member.(*types.Func)
	return panicsUnless(!ok || !slices.ContainsFunc(in.callee(call).Effects.Param(i), closes) || len(index) == 1 && in.function(closer.Origin()).AcceptsNil)
}

func panicsUnless(accepted bool) outcome {
	if accepted {
		return tests
	}
	return panics
}

// isCleanedUp reports whether t is the kind of type that a helper for cleaning up takes.
func isCleanedUp(t types.Type) bool {
	return PanicsIfNil(t) && !code.IsErrorPointer(t) && !code.IsError(t) && (!types.IsInterface(t) || code.HasMethod(t, "Close"))
}

// inferDereferences lets the first use of the receiver, and of each parameter, decide whether it may be nil.
func (fn *function) inferDereferences() {
	if recv := fn.sig.Recv(); recv != nil && code.Is[*types.Pointer](recv.Type()) {
		fn.AcceptsNil = fn.firstUseOfNil(recv) != panics
	}
	// A function that computes something is no helper for cleaning up, and is not worth asking its callees.
	if results := fn.sig.Results(); results.Len() > 1 || results.Len() == 1 && !code.IsError(results.At(0).Type()) {
		return
	}
	short := fn.sig.Recv() == nil && fn.sig.Params().Len() == 1
	for i := range fn.sig.Params().Len() {
		if param := fn.sig.Params().At(i); isCleanedUp(param.Type()) && (short || trace.CanEnd(param.Type())) && fn.firstUseOfNil(param) == panics {
			fn.param(i).Dereferenced = true
		}
	}
}

func (fn *function) firstUseOfNil(v *types.Var) outcome {
	first := passes
	ast.PreorderStack(fn.body, nil, func(n ast.Node, stack []ast.Node) bool {
		if first != passes {
			return false
		}
		if id, ok := n.(*ast.Ident); ok && id.Name == "recover" {
			first = tests
		} else if ok && id.Name == v.Name() && fn.info.Uses[id] == v {
			first = fn.useOfNil(id, stack)
		}
		return true
	})
	return first
}
