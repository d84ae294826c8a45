package code

import (
	"go/ast"
	"go/token"
	"go/types"
)

// Object returns what a plain or qualified identifier denotes, or nil for any other expression.
func Object(info *types.Info, e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return info.ObjectOf(e)
	case *ast.SelectorExpr:
		if info.Selections[e] == nil {
			return info.Uses[e.Sel]
		}
	}
	return nil
}

// Local returns the local variable, parameter or result that e names, or nil.
func Local(info *types.Info, e ast.Expr) *types.Var {
	id, ok := ast.Unparen(e).(*ast.Ident)
	if !ok || id.Name == "_" {
		return nil
	}
	v, ok := info.ObjectOf(id).(*types.Var)
	if !ok || v.IsField() || IsGlobal(v) {
		return nil
	}
	return v
}

// IsGlobal reports whether obj is a package's variable.
func IsGlobal(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && v.Pkg() != nil && v.Parent() == v.Pkg().Scope()
}

// Root returns the local variable whose own storage e denotes: x for x, x.field and x[i] of an array.
// It returns nil for what is reached through a pointer, a slice or a map.
func Root(info *types.Info, e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return Local(info, e)
	case *ast.SelectorExpr:
		if sel := info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal && !sel.Indirect() {
			return Root(info, e.X)
		}
	case *ast.IndexExpr:
		if Is[*types.Array](info.TypeOf(e.X)) {
			return Root(info, e.X)
		}
	}
	return nil
}

// Addressed returns x for the expression &x, and otherwise nil.
func Addressed(e ast.Expr) ast.Expr {
	if unary, ok := ast.Unparen(e).(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return ast.Unparen(unary.X)
	}
	return nil
}

// Call returns e as a call, or nil.
func Call(e ast.Expr) *ast.CallExpr {
	call, _ := ast.Unparen(e).(*ast.CallExpr)
	return call
}

// Literal returns e as a function literal, or nil.
func Literal(e ast.Expr) *ast.FuncLit {
	lit, _ := ast.Unparen(e).(*ast.FuncLit)
	return lit
}

// Unconvert strips parentheses and conversions from e.
func Unconvert(info *types.Info, e ast.Expr) ast.Expr {
	if call := Call(e); call != nil && info.Types[call.Fun].IsType() {
		return Unconvert(info, call.Args[0])
	}
	return ast.Unparen(e)
}

// Method splits the call x.Name(...) into x and Name. For any other call the receiver is nil.
func Method(info *types.Info, call *ast.CallExpr) (receiver ast.Expr, name string) {
	if selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if sel := info.Selections[selector]; sel != nil && sel.Kind() == types.MethodVal {
			return ast.Unparen(selector.X), selector.Sel.Name
		}
	}
	return nil, ""
}

// IsNil reports whether e is the predeclared nil.
func IsNil(info *types.Info, e ast.Expr) bool {
	_, ok := Object(info, e).(*types.Nil)
	return ok
}

// IsBlank reports whether e is the identifier _.
func IsBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}

// IsRecover reports whether e is a call of the built-in recover.
func IsRecover(info *types.Info, e ast.Expr) bool {
	call := Call(e)
	return call != nil && len(call.Args) == 0 && Object(info, call.Fun) == types.Universe.Lookup("recover")
}

// Base returns x for x.a.b, and e itself for what selects nothing.
func Base(e ast.Expr) ast.Expr {
	if selector, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		return Base(selector.X)
	}
	return ast.Unparen(e)
}

// NilTest recognises x == nil and x != nil. It returns x, and whether x is nil when cond has the given truth.
func NilTest(info *types.Info, cond ast.Expr, truth bool) (x ast.Expr, isNil bool) {
	test, ok := ast.Unparen(cond).(*ast.BinaryExpr)
	if !ok || test.Op != token.EQL && test.Op != token.NEQ {
		return nil, false
	}
	isNil = truth == (test.Op == token.EQL)
	switch {
	case IsNil(info, test.Y):
		return ast.Unparen(test.X), isNil
	case IsNil(info, test.X):
		return ast.Unparen(test.Y), isNil
	}
	return nil, false
}

// Same reports whether a and b name the same variable, or the same field or element of one.
func Same(info *types.Info, a, b ast.Expr) bool {
	switch a := ast.Unparen(a).(type) {
	case *ast.Ident:
		b, ok := ast.Unparen(b).(*ast.Ident)
		return ok && info.ObjectOf(a) == info.ObjectOf(b)
	case *ast.SelectorExpr:
		b, ok := ast.Unparen(b).(*ast.SelectorExpr)
		return ok && a.Sel.Name == b.Sel.Name && Same(info, a.X, b.X)
	case *ast.StarExpr:
		b, ok := ast.Unparen(b).(*ast.StarExpr)
		return ok && Same(info, a.X, b.X)
	case *ast.IndexExpr:
		b, ok := ast.Unparen(b).(*ast.IndexExpr)
		return ok && Same(info, a.X, b.X) && Same(info, a.Index, b.Index)
	case *ast.BasicLit:
		b, ok := ast.Unparen(b).(*ast.BasicLit)
		return ok && a.Value == b.Value
	}
	return false
}

// Shadowed returns the variable that v hides, or nil.
func Shadowed(v *types.Var) *types.Var {
	_, outer := v.Parent().Parent().LookupParent(v.Name(), v.Pos())
	hidden, _ := outer.(*types.Var)
	return hidden
}

// ShortName returns a short name for the function that call calls, to use in a message.
func ShortName(call *ast.CallExpr) string {
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.Ident:
		return fun.Name
	case *ast.SelectorExpr:
		return fun.Sel.Name
	case *ast.IndexExpr:
		return ShortName(&ast.CallExpr{Fun: fun.X})
	case *ast.IndexListExpr:
		return ShortName(&ast.CallExpr{Fun: fun.X})
	case *ast.CallExpr:
		return ShortName(fun)
	}
	return "the deferred function"
}

// SoleCall returns the call that stmt makes or defers, or nil.
func SoleCall(stmt ast.Stmt) *ast.CallExpr {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		return Call(stmt.X)
	case *ast.DeferStmt:
		return stmt.Call
	}
	return nil
}
