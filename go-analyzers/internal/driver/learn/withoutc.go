package learn

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// dropC removes from the outlines of a package the import of "C", and each declaration that depends on it. A body that
// needs one of them then fails to type-check. It panics if a removal could go unnoticed.
func dropC(outlines []*ast.File) {
	dropped := map[string]bool{"C": true}
	drop := func(decl ast.Decl) bool {
		needsC := false
		for id := range code.All[*ast.Ident](decl) {
			needsC = needsC || dropped[id.Name]
		}
		if !needsC {
			return false
		}
		for _, id := range declaredBy(decl) {
			if id.IsExported() || types.Universe.Lookup(id.Name) != nil {
				panic(fmt.Errorf("%s depends on C", id))
			}
			dropped[id.Name] = id.Name != "_"
		}
		return true
	}
	for known := 0; known < len(dropped); {
		known = len(dropped)
		for _, file := range outlines {
			file.Decls = slices.DeleteFunc(file.Decls, drop)
		}
	}
	for _, file := range outlines {
		dropImports(file, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
	}
}

// declaredBy lists the names that decl declares. A method is part of its type.
func declaredBy(decl ast.Decl) (names []*ast.Ident) {
	if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv != nil {
		return slices.Collect(code.All[*ast.Ident](fn.Recv.List[0].Type))
	} else if ok {
		return []*ast.Ident{fn.Name}
	}
	for _, spec := range decl.(*ast.GenDecl).Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name)
		case *ast.ValueSpec:
			names = append(names, spec.Names...)
		}
	}
	return names
}

func dropImports(file *ast.File, drop func(*ast.ImportSpec) bool) {
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			decl.Rparen = decl.End() - 1 // by which it knows its end, should no import be left
			decl.Specs = slices.DeleteFunc(decl.Specs, func(spec ast.Spec) bool { return drop(spec.(*ast.ImportSpec)) })
		}
	}
}
