package main

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"

	"golang.org/x/tools/go/packages"
)

// An edit replaces the text from one position up to another.
type edit struct {
	from, to token.Pos
	text     string
}

func replace(n ast.Node, text string) edit  { return edit{n.Pos(), n.End(), text} }
func insert(at token.Pos, text string) edit { return edit{at, at, text} }

// mutate returns a copy of pkg with those of plants that compile, and these. The copy is nil if there are none.
func mutate(pkg *packages.Package, plants []*plant) (*packages.Package, []*plant, error) {
	for len(plants) > 0 {
		mutant := *pkg
		mutant.Syntax = slices.Clone(pkg.Syntax)
		for i, file := range pkg.Syntax {
			var edits []edit
			for _, p := range plants {
				if p.file == i {
					edits = append(edits, p.edits...)
				}
			}
			if len(edits) == 0 {
				continue
			}
			var err error
			if mutant.Syntax[i], err = rewrite(pkg.Fset, file, edits); err != nil {
				return nil, nil, err
			}
		}
		broken := typeCheck(&mutant)
		if len(broken) == 0 {
			return &mutant, plants, nil
		}
		before := len(plants)
		plants = slices.DeleteFunc(plants, func(p *plant) bool { return broken[p.in(&mutant)] })
		if len(plants) == before {
			return nil, nil, fmt.Errorf("planting broke %s outside the functions that it changed", pkg.PkgPath)
		}
	}
	return nil, nil, nil
}

func rewrite(fset *token.FileSet, file *ast.File, edits []edit) (*ast.File, error) {
	tokens := fset.File(file.Pos())
	source, err := os.ReadFile(tokens.Name())
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	var out bytes.Buffer
	done := 0
	for _, e := range edits {
		out.Write(source[done:tokens.Offset(e.from)])
		out.WriteString(e.text)
		done = tokens.Offset(e.to)
	}
	out.Write(source[done:])
	return parser.ParseFile(fset, tokens.Name(), out.Bytes(), parser.ParseComments|parser.SkipObjectResolution)
}

type importer map[string]*packages.Package

func (imports importer) Import(path string) (*types.Package, error) {
	if pkg := imports[path]; pkg != nil {
		return pkg.Types, nil
	}
	return nil, fmt.Errorf("no package %s", path)
}

// typeCheck fills in the types of pkg, and returns the declarations that have errors.
func typeCheck(pkg *packages.Package) map[ast.Decl]bool {
	broken := map[ast.Decl]bool{}
	config := types.Config{
		Importer: importer(pkg.Imports),
		Sizes:    pkg.TypesSizes,
		Error: func(err error) {
			// An import that a plant leaves unused would be removed by its author.
			decl := declarationAt(pkg.Syntax, err.(types.Error).Pos)
			if imports, ok := decl.(*ast.GenDecl); !ok || imports.Tok != token.IMPORT {
				broken[decl] = true
			}
		},
	}
	pkg.TypesInfo = &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Implicits:  map[ast.Node]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
	pkg.Types, _ = config.Check(pkg.PkgPath, pkg.Fset, pkg.Syntax, pkg.TypesInfo) // Error has seen each
	return broken
}
