package code

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
)

// Own yields the nodes of type T in root, without entering function literals.
func Own[T ast.Node](root ast.Node) iter.Seq[T] {
	return nodes[T](root, false)
}

// All yields the nodes of type T in root, those in function literals included.
func All[T ast.Node](root ast.Node) iter.Seq[T] {
	return nodes[T](root, true)
}

func nodes[T ast.Node](root ast.Node, enterLiterals bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		more := true
		ast.Inspect(root, func(n ast.Node) bool {
			if match, ok := n.(T); ok && more {
				more = yield(match)
			}
			_, isLiteral := n.(*ast.FuncLit)
			return more && (enterLiterals || !isLiteral)
		})
	}
}

// Locals yields the local variable behind each identifier in root that names one.
func Locals(info *types.Info, root ast.Node) iter.Seq[*types.Var] {
	return func(yield func(*types.Var) bool) {
		for id := range All[*ast.Ident](root) {
			if v := Local(info, id); v != nil && !yield(v) {
				return
			}
		}
	}
}

// Mentions reports whether root names v.
func Mentions(info *types.Info, root ast.Node, v *types.Var) bool {
	return Any(Locals(info, root), func(mentioned *types.Var) bool { return mentioned == v })
}

// Contains reports whether e, or the [Same] expression, occurs in root.
func Contains(info *types.Info, root ast.Node, e ast.Expr) bool {
	return Any(All[ast.Expr](root), func(part ast.Expr) bool { return Same(info, part, e) })
}

// An Assignment is one target of an assignment or of a var declaration.
type Assignment struct {
	Target ast.Expr
	Value  ast.Expr // nil for a declaration without one
	Index  int      // which of Value's values is meant, where it has several
}

// Assignments lists the targets of n, if it is an assignment or a var specification.
func Assignments(n ast.Node) (list []Assignment) {
	var values []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		values = n.Rhs
		for _, target := range n.Lhs {
			list = append(list, Assignment{Target: ast.Unparen(target)})
		}
	case *ast.ValueSpec:
		values = n.Values
		for _, name := range n.Names {
			list = append(list, Assignment{Target: name})
		}
	}
	for i := range list {
		if len(values) == len(list) {
			list[i].Value = ast.Unparen(values[i])
		} else if len(values) == 1 {
			list[i].Value, list[i].Index = ast.Unparen(values[0]), i
		}
	}
	return list
}

// AllAssignments lists every assignment in root, those in function literals included.
func AllAssignments(root ast.Node) (list []Assignment) {
	for n := range All[ast.Node](root) {
		list = append(list, Assignments(n)...)
	}
	return list
}

// Arguments yields each argument of call that has a [Parameter], with the index of that.
func Arguments(info *types.Info, call *ast.CallExpr) iter.Seq2[int, ast.Expr] {
	return func(yield func(int, ast.Expr) bool) {
		for position, arg := range call.Args {
			if i := Parameter(info, call, position); i >= 0 && !yield(i, arg) {
				return
			}
		}
	}
}

// Parameter returns the index of the parameter that receives the argument at a position of call. It is -1 in a
// conversion, and for the receiver in a call of a method expression.
func Parameter(info *types.Info, call *ast.CallExpr, position int) int {
	sig := Signature(info, call)
	if sig == nil {
		return -1
	}
	if position = min(position, sig.Params().Len()-1); isMethodExpression(info, call.Fun) {
		position--
	}
	return position
}

// ParameterType returns the type that an argument for parameter i of call, as [Arguments] counts, must have.
func ParameterType(info *types.Info, call *ast.CallExpr, i int) types.Type {
	sig := Signature(info, call)
	if isMethodExpression(info, call.Fun) {
		i++
	}
	t := sig.Params().At(i).Type()
	if slice, ok := t.(*types.Slice); ok && sig.Variadic() && i == sig.Params().Len()-1 && !call.Ellipsis.IsValid() {
		return slice.Elem()
	}
	return t
}

func isMethodExpression(info *types.Info, fun ast.Expr) bool {
	selector, _ := ast.Unparen(fun).(*ast.SelectorExpr)
	sel := info.Selections[selector]
	return sel != nil && sel.Kind() == types.MethodExpr
}

// Argument returns what call passes for parameter i, or nil.
func Argument(info *types.Info, call *ast.CallExpr, i int) ast.Expr {
	for param, arg := range Arguments(info, call) {
		if param == i {
			return arg
		}
	}
	return nil
}

// Returned returns the value that ret, which is not bare, gives to result i.
func Returned(ret *ast.ReturnStmt, i int) Assignment {
	if len(ret.Results) == 1 {
		return Assignment{Value: ast.Unparen(ret.Results[0]), Index: i}
	}
	return Assignment{Value: ast.Unparen(ret.Results[i])}
}

// Acts reports whether n starts a goroutine, uses a channel, or writes to a target of which isOwn does not hold.
func Acts(n ast.Node, isOwn func(target ast.Expr) bool) bool {
	switch n := n.(type) {
	case *ast.GoStmt, *ast.SendStmt, *ast.SelectStmt:
		return true
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	case *ast.IncDecStmt:
		return !isOwn(n.X)
	}
	for _, a := range Assignments(n) {
		if !IsBlank(a.Target) && !isOwn(a.Target) {
			return true
		}
	}
	return false
}
