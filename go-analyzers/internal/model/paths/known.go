package paths

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Value is what is known about an expression.
type Value uint8

const (
	Unknown Value = iota
	Zero          // nil, false, 0 or ""
	NonZero
)

func valueOf(truth bool) Value {
	if truth {
		return NonZero
	}
	return Zero
}

// Known is what holds at one point of a path. It is never changed in place, and its zero value knows nothing.
type Known []fact

type fact struct {
	*subject
	value Value
}

// maxFacts bounds the cost of a step. The oldest fact makes room.
const maxFacts = 32

// A subject is an expression whose value can be remembered.
type subject struct {
	key
	expr   ast.Expr // nil for a variable
	locals []*types.Var
	shared bool // it reads more than local variables, so other code may change it
}

// A key is equal for the same variable, and for expressions that are spelled alike and name the same variables.
type key struct {
	variable *types.Var
	text     string
}

func (k Known) of(key key) Value {
	for _, f := range k {
		if f.key == key {
			return f.value
		}
	}
	return Unknown
}

func (k Known) with(s *subject, value Value) Known {
	k = k.without(func(f fact) bool { return f.key == s.key })
	if value == Unknown {
		return k
	}
	return append(slices.Clip(k[max(0, len(k)+1-maxFacts):]), fact{s, value})
}

func (k Known) without(drop func(fact) bool) Known {
	if !slices.ContainsFunc(k, drop) {
		return k
	}
	return slices.DeleteFunc(slices.Clone(k), drop)
}

func (k Known) meet(other Known) Known {
	return k.without(func(f fact) bool { return other.of(f.key) != f.value })
}

// Var returns what is known about v.
func (k Known) Var(v *types.Var) Value { return k.of(key{variable: v}) }

// WithVar returns k, in which v has the given value.
func (k Known) WithVar(v *types.Var, value Value) Known {
	if v == nil {
		return k
	}
	return k.with(variable(v), value)
}

func variable(v *types.Var) *subject {
	return &subject{key: key{variable: v}, locals: []*types.Var{v}}
}

// With returns known, in which e has the given value.
func (g *Graph) With(known Known, e ast.Expr, value Value) Known {
	return known.with(g.subject(e), value)
}

func (g *Graph) subject(e ast.Expr) *subject {
	e = ast.Unparen(e)
	if s := g.subjects[e]; s != nil {
		return s
	}
	s := &subject{expr: e}
	if v := code.Local(g.info, e); v != nil {
		s = variable(v)
	} else {
		s.text = types.ExprString(e)
		for part := range code.All[ast.Expr](e) {
			switch part := part.(type) {
			case *ast.Ident:
				if v := code.Local(g.info, part); v != nil {
					s.locals = append(s.locals, v)
					s.text += fmt.Sprint(" ", v.Pos())
				} else if _, isVar := g.info.Uses[part].(*types.Var); isVar {
					s.shared = true
				}
			case *ast.CallExpr, *ast.IndexExpr, *ast.StarExpr, *ast.UnaryExpr:
				s.shared = true
			}
		}
	}
	g.subjects[e] = s
	return s
}

// Value returns the value that e has where known holds.
func (g *Graph) Value(known Known, e ast.Expr) Value {
	e = ast.Unparen(e)
	if c := g.info.Types[e].Value; c != nil {
		switch c.Kind() {
		case constant.Bool:
			return valueOf(constant.BoolVal(c))
		case constant.String:
			return valueOf(constant.StringVal(c) != "")
		}
		return valueOf(constant.Sign(c) != 0)
	}
	switch {
	case code.IsNil(g.info, e):
		return Zero
	case code.Addressed(e) != nil, code.Literal(e) != nil:
		return NonZero
	}
	if value := known.of(g.subject(e).key); value != Unknown {
		return value
	}
	if code.ImplementsError(g.info.TypeOf(e)) && code.Local(g.info, e) == nil {
		return g.callees.Nilness(e, func(operand ast.Expr) Value { return g.Value(known, operand) })
	}
	return Unknown
}

// After returns what holds after the node n, where known held before it. A return statement sets the results,
// whether or not they have names.
func (g *Graph) After(n ast.Node, known Known) Known {
	if len(g.volatile()) > 0 && runsOtherCode(n) {
		known = known.without(func(f fact) bool {
			return slices.ContainsFunc(f.locals, func(v *types.Var) bool { return g.volatile()[v] })
		})
	}
	before := known
	switch n := n.(type) {
	case *ast.IncDecStmt:
		return g.forget(known, n.X)
	case *ast.ReturnStmt:
		for i := range g.sig.Results().Len() {
			if result := g.sig.Results().At(i); len(n.Results) == g.sig.Results().Len() {
				known = forgetVar(known, result).WithVar(result, g.returned(before, n.Results[i], result))
			} else if len(n.Results) > 0 {
				known = forgetVar(known, result)
			}
		}
	}
	for _, a := range code.Assignments(n) {
		// Neither _ nor the x in "switch x := v.(type)" is a variable.
		if id, isName := a.Target.(*ast.Ident); !code.IsBlank(a.Target) && (!isName || g.info.ObjectOf(id) != nil) {
			known = g.forget(known, a.Target)
			known = g.With(known, a.Target, g.assigned(before, n, a))
		}
	}
	return known
}

// returned is the value that e gives to result. One of a concrete type makes an error that is not nil.
func (g *Graph) returned(known Known, e ast.Expr, result *types.Var) Value {
	if code.IsError(result.Type()) && !code.Is[*types.Interface](g.info.TypeOf(e)) {
		return valueOf(!code.IsNil(g.info, e))
	}
	return g.Value(known, e)
}

func (g *Graph) assigned(known Known, n ast.Node, a code.Assignment) Value {
	switch {
	case a.Value == nil:
		return Zero
	case isCompound(n), code.Is[*types.Tuple](g.info.TypeOf(a.Value)):
		return Unknown
	case code.Is[*types.Interface](g.info.TypeOf(a.Target)) && !code.Is[*types.Interface](g.info.TypeOf(a.Value)):
		return valueOf(!code.IsNil(g.info, a.Value))
	case code.IsBool(g.info.TypeOf(a.Value)):
		for _, truth := range []bool{true, false} {
			if _, possible := (&walk{Graph: g}).branch(known, a.Value, truth, false); !possible {
				return valueOf(!truth) // ok := err == nil
			}
		}
	}
	return g.Value(known, a.Value)
}

// forget drops what a write to target, which may be nil, makes uncertain.
func (g *Graph) forget(known Known, target ast.Expr) Known {
	if target == nil {
		return known
	}
	if v := code.Local(g.info, target); v != nil {
		return forgetVar(known, v)
	}
	return known.without(func(f fact) bool { return f.expr != nil && code.Contains(g.info, f.expr, target) })
}

func forgetVar(known Known, v *types.Var) Known {
	return known.without(func(f fact) bool { return slices.Contains(f.locals, v) })
}

// runsOtherCode reports whether n calls a function, or waits for another goroutine.
func runsOtherCode(n ast.Node) bool {
	for part := range code.Own[ast.Node](n) {
		switch part.(type) {
		case *ast.CallExpr, *ast.UnaryExpr, *ast.SendStmt:
			return true
		}
	}
	return false
}

// isCompound reports whether n is an assignment such as x += 1.
func isCompound(n ast.Node) bool {
	assign, ok := n.(*ast.AssignStmt)
	return ok && assign.Tok != token.ASSIGN && assign.Tok != token.DEFINE
}
