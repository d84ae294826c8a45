package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// carriers tells which of a function's variables may hold the pointer that came in a parameter.
// It ignores the order of statements.
type carriers struct {
	fn       *function
	pointers map[*types.Var]int // to the parameter's index; also a slice or an interface that holds the pointer
	copies   map[*types.Var]int // the same for copies of the error that it points to
}

// carriersOf returns nil for a function that cannot receive a pointer to an error.
func carriersOf(fn *function) *carriers {
	var c *carriers
	for i := range fn.sig.Params().Len() {
		if param := fn.sig.Params().At(i); mayCarry(param.Type()) {
			if c == nil {
				c = &carriers{fn, map[*types.Var]int{}, map[*types.Var]int{}}
			}
			c.pointers[param] = i
		}
	}
	for known := 0; c != nil && known != len(c.pointers); {
		known = len(c.pointers)
		for n := range code.All[ast.Node](fn.body) {
			c.follow(n)
		}
	}
	return c
}

func mayCarry(t types.Type) bool {
	if slice, ok := t.(*types.Slice); ok {
		t = slice.Elem()
	}
	return code.IsErrorPointer(t) || code.IsAny(t)
}

func (c *carriers) follow(n ast.Node) {
	info := c.fn.info
	switch n := n.(type) {
	case *ast.RangeStmt:
		c.pass(code.Local(info, n.Value), n.X)
	case *ast.TypeSwitchStmt:
		if assign, ok := n.Assign.(*ast.AssignStmt); ok {
			for _, clause := range n.Body.List {
				v, _ := info.Implicits[clause].(*types.Var)
				c.pass(v, assign.Rhs[0])
			}
		}
	}
	for _, a := range code.Assignments(n) {
		v := code.Local(info, a.Target)
		if i, ok := c.errorOf(a.Value); ok && v != nil {
			c.copies[v] = i
		} else if a.Index == 0 {
			c.pass(v, a.Value)
		}
	}
}

func (c *carriers) pass(to *types.Var, from ast.Expr) {
	if _, known := c.pointers[to]; to == nil || known || !mayCarry(to.Type()) {
		return
	}
	if i, ok := c.origin(from); ok {
		c.pointers[to] = i
	}
}

// origin returns the index of the parameter whose pointer e may be or hold.
func (c *carriers) origin(e ast.Expr) (int, bool) {
	info := c.fn.info
	switch e := code.Unconvert(info, e).(type) {
	case *ast.Ident:
		i, ok := c.pointers[code.Local(info, e)]
		return i, ok
	case *ast.IndexExpr:
		return c.origin(e.X)
	case *ast.SliceExpr:
		return c.origin(e.X)
	case *ast.TypeAssertExpr:
		return c.origin(e.X)
	case *ast.CallExpr:
		name := code.CalleeName(info, e)
		for param, arg := range code.Arguments(info, e) {
			if i, ok := c.origin(arg); ok {
				if name == "append" || name == "slices.Clone" || c.fn.Callee(e).Param(param).Now.Has(Returned) {
					return i, true
				}
			}
		}
	}
	return 0, false
}

// errorOf returns the index of the parameter that points to the error e, which is *p or a copy of it.
func (c *carriers) errorOf(e ast.Expr) (int, bool) {
	if star, ok := ast.Unparen(e).(*ast.StarExpr); ok && code.IsErrorPointer(c.fn.info.TypeOf(star.X)) {
		return c.origin(star.X)
	}
	i, ok := c.copies[code.Local(c.fn.info, e)]
	return i, ok
}
