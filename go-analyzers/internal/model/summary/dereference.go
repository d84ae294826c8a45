package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// PanicsOnNil reports whether it is known that the use of a variable panics if the variable is nil.
// stack holds the nodes around use, the outermost first.
func (in *Facts) PanicsOnNil(use ast.Expr, stack []ast.Node) bool {
	return in.useOfNil(use, stack, true) == panics
}

// An outcome says what a use does with a nil value.
type outcome uint8

const (
	passes outcome = iota // nothing yet
	tests                 // it finds out, or may
	panics
)

// useOfNil asks the function that is handed the value only if asks is set.
func (in *Facts) useOfNil(use ast.Expr, stack []ast.Node, asks bool) outcome {
	if len(stack) == 0 {
		return passes
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.ParenExpr:
		return in.useOfNil(parent, stack[:len(stack)-1], asks)
	case *ast.StarExpr:
		return panics
	case *ast.SelectorExpr:
		return in.selectionOfNil(parent)
	case *ast.CallExpr:
		if parent.Fun == use {
			return panics
		}
		for i, arg := range code.Arguments(in.info, parent) {
			switch t := code.ParameterType(in.info, parent, i); {
			case arg != use:
			case i == 0 && known.NeedsParent[code.CalleeName(in.info, parent)]:
				return panics
			case isCleanedUp(t) && asks:
				return in.argumentOfNil(parent, i, use)
			case asks && mayBeDereferenced(t) && staysNil(in.info.TypeOf(use), t) && in.Callee(parent).Param(i).Dereferenced:
				return panics
			case isCleanedUp(t) || mayBeDereferenced(t):
				return tests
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

func (in *Facts) selectionOfNil(e *ast.SelectorExpr) outcome {
	sel := in.info.Selections[e]
	method, isMethod := sel.Obj().(*types.Func)
	if !isMethod || len(sel.Index()) > 1 || !code.Is[*types.Pointer](method.Signature().Recv().Type()) {
		return panicsUnless(!PanicsIfNil(sel.Recv()))
	}
	return panicsUnless(in.value(e).AcceptsNil)
}

func (in *Facts) argumentOfNil(call *ast.CallExpr, i int, arg ast.Expr) outcome {
	param := in.Callee(call).Param(i)
	t := in.info.TypeOf(arg)
	if !param.Dereferenced || !types.IsInterface(code.ParameterType(in.info, call, i)) || types.IsInterface(t) {
		return panicsUnless(!param.Dereferenced)
	}
	// A nil pointer in an interface is not nil, so its own method decides.
	closes := func(e trace.Effect) bool { return e.How == "Close" && e.Path == "" }
	member, index, _ := types.LookupFieldOrMethod(t, false, nil, "Close")
	closer, ok := member.(*types.Func)
	isClosed := ok && slices.ContainsFunc(in.Callee(call).Effects.Param(i), closes)
	return panicsUnless(!isClosed || len(index) == 1 && in.Function(closer.Origin()).AcceptsNil)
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
		fn.out.AcceptsNil = fn.firstUseOfNil(recv) != panics
	}
	// Only a helper for cleaning up is worth asking its callees. Of others, what they do first and in any case counts.
	results := fn.sig.Results()
	cleansUp := results.Len() == 0 || results.Len() == 1 && code.IsError(results.At(0).Type())
	short := fn.sig.Recv() == nil && fn.sig.Params().Len() == 1
	for i := range fn.sig.Params().Len() {
		param := fn.sig.Params().At(i)
		if cleansUp && isCleanedUp(param.Type()) && (short || trace.CanEnd(param.Type())) {
			if fn.firstUseOfNil(param) == panics && !fn.usesOnlyOnSuccess(param) {
				fn.param(i).Dereferenced = true
			}
		} else if mayBeDereferenced(param.Type()) && fn.startsByDereferencing(param) {
			fn.param(i).Dereferenced = true
		}
	}
}

// staysNil is false where a nil pointer becomes an interface, which is not nil.
func staysNil(from, to types.Type) bool { return types.IsInterface(from) == types.IsInterface(to) }

// usesOnlyOnSuccess reports whether v is mentioned only where an error that the function is given is nil.
func (fn *function) usesOnlyOnSuccess(v *types.Var) bool {
	succeeded := guard.Nil(fn.info, true, func(x ast.Expr) bool { return code.IsError(fn.info.TypeOf(x)) && fn.paramIn(x) >= 0 })
	return !slices.ContainsFunc(guard.Outside(fn.body, succeeded), func(n ast.Node) bool { return code.Mentions(fn.info, n, v) })
}

func mayBeDereferenced(t types.Type) bool {
	return PanicsIfNil(t) && !code.IsErrorPointer(t) && !code.IsError(t) && !code.IsAny(t)
}

// startsByDereferencing reports whether the simple statements with which the function starts panic if v is nil.
func (fn *function) startsByDereferencing(v *types.Var) bool {
	first := passes
	for _, stmt := range fn.body.List {
		switch stmt.(type) {
		case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.DeclStmt, *ast.IncDecStmt:
		default:
			return false
		}
		ast.PreorderStack(stmt, nil, func(n ast.Node, stack []ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncLit, *ast.BinaryExpr:
				if code.Mentions(fn.info, n, v) {
					first = cmp.Or(first, tests)
				}
			case *ast.SelectorExpr:
				// What a method does with a nil receiver is not asked.
				if code.Local(fn.info, n.X) == v && fn.info.Selections[n].Kind() == types.MethodVal && !types.IsInterface(v.Type()) {
					first = cmp.Or(first, tests)
				}
			case *ast.Ident:
				if first == passes && fn.info.Uses[n] == v {
					first = fn.useOfNil(n, stack, false)
				}
			}
			return first == passes
		})
		if first != passes {
			break
		}
	}
	return first == panics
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
			first = fn.useOfNil(id, stack, true)
		}
		return true
	})
	return first
}

// AcceptsNil reports whether the method, of a pointer, may do something other than panic on nil.
func (in *Facts) AcceptsNil(method *types.Func) bool {
	return in.Function(method.Origin()).AcceptsNil
}
