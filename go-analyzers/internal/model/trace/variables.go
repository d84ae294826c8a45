package trace

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
)

// CursorAt returns a cursor at n, or at the body for the return that stands for its end.
func (f *Func) CursorAt(n ast.Node) inspector.Cursor {
	if f.cursors == nil {
		f.cursors = map[ast.Node]inspector.Cursor{}
		for c := range f.Cursor.Preorder() {
			f.cursors[c.Node()] = c
		}
	}
	return cmp.Or(f.cursors[n], f.Cursor)
}

// Names lists the identifiers in the body that name the local variable v, in the order of the source.
func (f *Func) Names(v *types.Var) []inspector.Cursor { return f.mentions[v] }

// Ingredients returns those of the function's variables.
func (f *Func) Ingredients() code.Ingredients {
	if f.stored == nil {
		f.stored = code.IngredientsIn(f.Info, f.Body)
	}
	return f.stored
}

// IsMadeOf reports whether an expression that matches stands in n, or in what is stored in a variable that n reads.
func (f *Func) IsMadeOf(n ast.Node, matches func(ast.Expr) bool) bool {
	return f.Ingredients().Any(f.Info, n, matches)
}

// ValueOf returns the one value that the function gives the variable e, or else e.
func (f *Func) ValueOf(e ast.Expr) ast.Expr {
	if v := code.Local(f.Info, e); len(f.Sources[v]) == 1 && v.Kind() == types.LocalVar {
		return f.Sources[v][0].Value
	}
	return e
}

// Origin returns the place that e names or, where that is a copy which is never changed, the place that it copies.
func (f *Func) Origin(e ast.Expr) (code.Place, bool) {
	place, ok := code.PlaceOf(f.Info, e)
	for range maxViews {
		if !ok || len(f.Sources[place.Root]) != 1 || place.Root.Kind() != types.LocalVar {
			break
		}
		source, rest := f.Sources[place.Root][0].Value, place.Path
		if literal := compositeIn(source); literal != nil {
			source, rest = f.element(literal, rest)
		}
		outer, isCopy := code.PlaceOf(f.Info, code.Unconvert(f.Info, source))
		if !isCopy {
			break
		}
		place = code.Place{Root: outer.Root, Path: outer.Path + rest}
	}
	return place, ok
}

// element returns what a struct literal gives to the field with which path starts, and the rest of the path.
func (f *Func) element(literal *ast.CompositeLit, path code.Path) (ast.Expr, code.Path) {
	for _, element := range literal.Elts {
		field := f.fieldFor(literal, element)
		if field == nil {
			break
		}
		if rest, ok := path.Below(code.Field(field)); ok {
			if pair, keyed := element.(*ast.KeyValueExpr); keyed {
				element = pair.Value
			}
			return element, rest
		}
	}
	return nil, ""
}

// IsPrivate reports whether v is a variable of the function whose fields and elements no other code can reach.
func (f *Func) IsPrivate(v *types.Var) bool {
	if v == nil || v.Kind() != types.LocalVar && v.Kind() != types.ResultVar || !f.Owns(v) {
		return false
	}
	sources := f.Sources[v]
	return code.Is[*types.Struct](v.Type()) || len(sources) > 0 && !slices.ContainsFunc(sources, func(a code.Assignment) bool {
		call := code.Call(a.Value)
		return compositeIn(a.Value) == nil && (call == nil || code.CalleeName(f.Info, call) != "new")
	})
}

// Owns reports whether the function declares v, as opposed to capturing it.
func (f *Func) Owns(v *types.Var) bool {
	return code.Covers(f.Body, v.Pos()) || v == f.Signature.Recv() ||
		code.IndexIn(f.Signature.Params(), v) >= 0 || code.IndexIn(f.Signature.Results(), v) >= 0
}

// compositeIn returns the literal T{…} that e is, or takes the address of.
func compositeIn(e ast.Expr) *ast.CompositeLit {
	literal, _ := cmp.Or(code.Addressed(e), ast.Unparen(e)).(*ast.CompositeLit)
	return literal
}

// IsOnlyCalled reports whether each use of v calls it, outside any function literal, and stands where the test allows.
func (f *Func) IsOnlyCalled(v *types.Var, allowed func(edge.Kind) bool) bool {
	uses := slices.DeleteFunc(slices.Clone(f.Names(v)), func(c inspector.Cursor) bool { return c.Node().Pos() == v.Pos() })
	return len(uses) > 0 && !slices.ContainsFunc(uses, func(c inspector.Cursor) bool {
		return code.InLiteral(c) || c.ParentEdgeKind() != edge.CallExpr_Fun || !allowed(c.Parent().ParentEdgeKind())
	})
}

// Recover returns the first call of recover that the function makes itself, or nil.
func (f *Func) Recover() *ast.CallExpr { return f.recover }
