package abridge

import (
	"go/ast"
	"slices"
)

// An opaqueField is an unexported field that only points to its type. Importers cannot look inside it, yet its type
// and all behind that would be written into their export data and read again by each. Unless kept code uses the
// field, it gets a trivial type of the same size, alignment and comparability.
type opaqueField struct {
	file    *file
	field   *ast.Field
	standIn string
	used    bool
}

// standInFor returns the trivial type that can replace t, or "". A bar marks where it can take line breaks.
func standInFor(t ast.Expr) string {
	switch t := t.(type) {
	case *ast.StarExpr, *ast.ChanType:
		return "*struct{|}"
	case *ast.MapType, *ast.FuncType:
		return "func(|)"
	case *ast.ArrayType:
		if t.Len == nil {
			return "[]struct{|}"
		}
	}
	return ""
}

// readStruct reads a struct type in the outline, but for its opaque fields, which wait until their name comes up.
func (p *pkg) readStruct(f *file, t *ast.StructType) {
	for _, field := range t.Fields.List {
		standIn := standInFor(field.Type)
		isVisible := func(name *ast.Ident) bool { return name.IsExported() || p.members[name.Name] }
		if standIn == "" || len(field.Names) == 0 || slices.ContainsFunc(field.Names, isVisible) {
			p.read(f, field.Type, inOutline)
			continue
		}
		opaque := &opaqueField{file: f, field: field, standIn: standIn}
		f.opaque = append(f.opaque, opaque)
		for _, name := range field.Names {
			p.byField[name.Name] = append(p.byField[name.Name], opaque)
		}
	}
}

// useFields is by name, so that struct types which were identical stay so.
func (p *pkg) useFields(name string) {
	for _, opaque := range p.byField[name] {
		if !opaque.used {
			opaque.used = true
			p.mentionMembers(opaque.field.Names)
			p.read(opaque.file, opaque.field.Type, inOutline)
		}
	}
}

// readLiteral notes the fields that a composite literal sets.
func (p *pkg) readLiteral(lit *ast.CompositeLit) {
	byPosition := false
	for node := range ast.Preorder(lit) {
		inner, ok := node.(*ast.CompositeLit)
		if !ok || inner != lit && inner.Type != nil {
			continue
		}
		for _, element := range inner.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); !ok {
				byPosition = true
			} else if key, ok := pair.Key.(*ast.Ident); ok {
				p.mentionMember(key.Name)
			}
		}
	}
	if byPosition {
		p.useAllFields(lit.Type)
	}
}

// useAllFields uses every field of the struct types that t is, or has as its elements.
func (p *pkg) useAllFields(t ast.Node) {
	ast.Inspect(t, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.StructType:
			for _, field := range node.Fields.List {
				p.mentionMembers(field.Names)
			}
			return false
		case *ast.Ident:
			if definition := p.definitions[node.Name]; definition != nil {
				delete(p.definitions, node.Name)
				p.useAllFields(definition)
			}
		}
		return true
	})
}
