package code

import (
	"go/ast"
	"iter"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

// Cursor returns a cursor at body, from which the parents and siblings of its nodes can be reached.
func Cursor(body *ast.BlockStmt) inspector.Cursor {
	name := &ast.Ident{Name: "_"}
	decl := &ast.FuncDecl{Name: name, Type: &ast.FuncType{}, Body: body}
	file := &ast.File{Package: body.Pos(), Name: name, Decls: []ast.Decl{decl}}
	for c := range inspector.New([]*ast.File{file}).Root().Preorder((*ast.BlockStmt)(nil)) {
		return c
	}
	panic("code: the body is gone")
}

// Parent returns the node around c, without regard to parentheses.
func Parent(c inspector.Cursor) inspector.Cursor { return c.UnparenEnclosing().Parent() }

// Around returns the innermost node of type T that is c or holds it.
func Around[T ast.Node](c inspector.Cursor) (inspector.Cursor, bool) {
	for outer := range c.Enclosing() {
		if _, ok := outer.Node().(T); ok {
			return outer, true
		}
	}
	return inspector.Cursor{}, false
}

// Loops yields the loops around c, the innermost first.
func Loops(c inspector.Cursor) iter.Seq[inspector.Cursor] {
	return c.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil))
}

// InLoop reports whether there is a loop around c.
func InLoop(c inspector.Cursor) bool { return len(slices.Collect(Loops(c))) > 0 }

// Target returns what result i of the call at c is assigned to, or nil.
func Target(c inspector.Cursor, i int) ast.Expr {
	for _, a := range Assignments(Parent(c).Node()) {
		if a.Value == c.Node() && a.Index == i {
			return a.Target
		}
	}
	return nil
}

// Apart yields c and the nodes around it, up to the first that also holds n, which it leaves out.
func Apart(c inspector.Cursor, n ast.Node) iter.Seq[inspector.Cursor] {
	return func(yield func(inspector.Cursor) bool) {
		for outer := range c.Enclosing() {
			if Within(n, outer.Node()) || !yield(outer) {
				return
			}
		}
	}
}

// InLiteral reports whether c is a function literal, or lies in one.
func InLiteral(c inspector.Cursor) bool {
	_, ok := Around[*ast.FuncLit](c)
	return ok
}
