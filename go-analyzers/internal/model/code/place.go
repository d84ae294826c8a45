package code

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A Place is a variable, or a part of one. Pointers are transparent: x, &x and *x are one place.
type Place struct {
	Root *types.Var // nil for a package's variable, whose [Name] then starts the path
	Path Path
}

// A Path leads from a value to a part of it, as in ".conns[].mu". It spells out embedded fields.
type Path string

// Element stands for any element of a list, a map or a channel.
const Element Path = "[]"

// Field returns the path that selects one field.
func Field(field *types.Var) Path { return Path("." + field.Name()) }

// Below returns what is left of p after outer, and whether p is outer or leads to a part of it.
func (p Path) Below(outer Path) (Path, bool) {
	rest, ok := strings.CutPrefix(string(p), string(outer))
	return Path(rest), ok && (outer == "" || rest == "" || rest[0] == '.' || rest[0] == '[')
}

// Overlaps reports whether one of the paths is the other, or leads on from it.
func (p Path) Overlaps(q Path) bool {
	_, below := p.Below(q)
	_, above := q.Below(p)
	return below || above
}

// Depth counts the steps of p.
func (p Path) Depth() int { return strings.Count(string(p), ".") + strings.Count(string(p), "[") }

// TypeIn returns the type of the field to which p leads from a value of type t, or nil.
func (p Path) TypeIn(t types.Type) types.Type {
	if p == "" {
		return t
	}
	for fields, i := StructOf(t), 0; fields != nil && i < fields.NumFields(); i++ {
		if rest, ok := p.Below(Field(fields.Field(i))); ok {
			return rest.TypeIn(fields.Field(i).Type())
		}
	}
	return nil
}

// Overlaps reports whether one of the places is the other, or a part of it.
func (p Place) Overlaps(q Place) bool { return p.Root == q.Root && p.Path.Overlaps(q.Path) }

// PlaceOf returns the place that e names, if it names one.
func PlaceOf(info *types.Info, e ast.Expr) (Place, bool) {
	if v := Local(info, e); v != nil {
		return Place{Root: v}, true
	}
	if obj := Object(info, e); IsGlobal(obj) {
		return Place{Path: Path(Name(obj))}, true
	}
	var outer ast.Expr
	var path Path
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		if sel := info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal {
			outer = e.X
			for _, field := range Fields(sel) {
				path += Field(field)
			}
		}
	case *ast.IndexExpr:
		outer, path = e.X, Element
	case *ast.StarExpr:
		outer = e.X
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			outer = e.X
		}
	}
	if outer == nil {
		return Place{}, false
	}
	place, ok := PlaceOf(info, outer)
	place.Path += path
	return place, ok
}

// Fields lists the fields that a selection goes through: the embedded ones, and the one that it names.
func Fields(sel *types.Selection) (fields []*types.Var) {
	indexes, t := sel.Index(), sel.Recv()
	if sel.Kind() != types.FieldVal {
		indexes = indexes[:len(indexes)-1]
	}
	for _, i := range indexes {
		owner := StructOf(t)
		if owner == nil {
			break
		}
		fields = append(fields, owner.Field(i))
		t = owner.Field(i).Type()
	}
	return fields
}

// StructOf returns the struct that t is or points to, or nil.
func StructOf(t types.Type) *types.Struct {
	if Is[*types.Pointer](t) {
		t = Elem(t)
	}
	fields, _ := As[*types.Struct](t)
	return fields
}

// TakesAddress reports whether x.M means (&x).M, or the same for a field that x embeds.
func TakesAddress(sel *types.Selection) bool {
	method, ok := sel.Obj().(*types.Func)
	isPointer := func(field *types.Var) bool { return Is[*types.Pointer](field.Type()) }
	return ok && sel.Kind() == types.MethodVal && isPointer(method.Signature().Recv()) &&
		!Is[*types.Pointer](sel.Recv()) && !slices.ContainsFunc(Fields(sel), isPointer)
}
