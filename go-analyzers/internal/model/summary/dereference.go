package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// PanicsOnNil reports whether it is known that the use of a variable panics if the variable is nil.
// stack holds the nodes around use, the outermost first.
func (in *Facts) PanicsOnNil(use ast.Expr, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		if !code.IsNode[*ast.ParenExpr](parent) {
			return in.useOfNil(use, parent, true) == panics
		}
		use = parent.(ast.Expr)
	}
	return false
}

// An outcome says what a use does with a nil value.
type outcome uint8

const (
	passes outcome = iota // nothing yet
	tests                 // it finds out, or may
	panics
)

// useOfNil asks the function that is handed the value only if asks is set.
func (in *Facts) useOfNil(use ast.Expr, parent ast.Node, asks bool) outcome {
	switch parent := parent.(type) {
	case *ast.StarExpr:
		return panics
	case *ast.SelectorExpr:
		return in.selectionOfNil(parent, asks)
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

func (in *Facts) selectionOfNil(e *ast.SelectorExpr, asks bool) outcome {
	sel := in.info.Selections[e]
	method, isMethod := sel.Obj().(*types.Func)
	if !isMethod || len(sel.Index()) > 1 || !code.Is[*types.Pointer](method.Signature().Recv().Type()) {
		return panicsUnless(!PanicsIfNil(sel.Recv()))
	}
	return panicsUnless(!asks || in.value(e).AcceptsNil)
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

// isDereferenced lets the first use of a parameter decide whether it may be nil. Only a helper for cleaning up is worth
// asking its callees. Of other functions, what they do first and in any case counts.
func (fn *function) isDereferenced(param *types.Var) bool {
	sig, t := fn.Signature, param.Type()
	cleansUp, short := sig.Results().Len() == 0 || code.IsOnlyError(sig.Results()), sig.Recv() == nil && sig.Params().Len() == 1
	if cleansUp && isCleanedUp(t) && (short || trace.CanEnd(t)) {
		return fn.dereferences(param) && !fn.usesOnlyOnSuccess(param)
	}
	return mayBeDereferenced(t) && fn.startsByDereferencing(param)
}

// staysNil is false where a nil pointer becomes an interface, which is not nil.
func staysNil(from, to types.Type) bool { return types.IsInterface(from) == types.IsInterface(to) }

// usesOnlyOnSuccess reports whether v is mentioned only where an error that the function is given is nil.
func (fn *function) usesOnlyOnSuccess(v *types.Var) bool {
	succeeded := guard.Nil(fn.info, true, func(x ast.Expr) bool { return code.IsError(fn.info.TypeOf(x)) && fn.paramIn(x) >= 0 })
	return !slices.ContainsFunc(guard.Outside(fn.Body, succeeded), func(n ast.Node) bool { return code.Mentions(fn.info, n, v) })
}

func mayBeDereferenced(t types.Type) bool {
	return PanicsIfNil(t) && !code.IsErrorPointer(t) && !code.IsError(t) && !code.IsAny(t)
}

// startsByDereferencing reports whether the simple statements with which the function starts panic if v is nil.
func (fn *function) startsByDereferencing(v *types.Var) bool {
	use, ok := fn.firstUseOfNil(v, false)
	if !ok || len(slices.Collect(use.Enclosing((*ast.FuncLit)(nil), (*ast.BinaryExpr)(nil)))) > 0 {
		return false
	}
	return !slices.ContainsFunc(fn.Body.List, func(stmt ast.Stmt) bool {
		switch stmt.(type) {
		case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.DeclStmt, *ast.IncDecStmt:
			return false
		}
		return stmt.Pos() <= use.Node().Pos()
	})
}

// dereferences reports whether the first use of v panics if that is nil, and nothing above it may recover.
func (fn *function) dereferences(v *types.Var) bool {
	use, ok := fn.firstUseOfNil(v, true)
	return ok && !code.Any(code.All[ast.Expr](fn.Body), func(e ast.Expr) bool {
		return e.Pos() < use.Node().Pos() && code.IsRecover(fn.info, e)
	})
}

// firstUseOfNil returns the first use of v to which nil makes a difference, and whether it panics.
func (fn *function) firstUseOfNil(v *types.Var, asks bool) (inspector.Cursor, bool) {
	for _, c := range fn.Names(v) {
		if first := fn.useOfNil(c.UnparenEnclosing().Node().(ast.Expr), code.Parent(c).Node(), asks); first != passes {
			return c, first == panics
		}
	}
	return inspector.Cursor{}, false
}

// AcceptsNil reports whether the method, of a pointer, may do something other than panic on nil.
func (in *Facts) AcceptsNil(method *types.Func) bool {
	return in.Function(method.Origin()).AcceptsNil
}
