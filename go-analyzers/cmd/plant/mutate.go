package main

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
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

// A change is a plant or a refactoring of one function. Its edits may reach into others.
type change struct {
	slot
	position token.Position
	edits    []edit
	helper   *helper // that it adds, if any
}

// A helper is a new file with one function.
type helper struct {
	source    string
	elsewhere bool // it belongs to the package helperPackage, in a folder below
}

const helperPackage = "twins"

// mutate returns a copy of pkg with those of changes that compile, and these. The copy is nil if there are none.
func mutate(pkg *version, changes []*change) (*version, []*change, error) {
	for len(changes) > 0 {
		mutant, broken, err := apply(pkg, changes)
		if err != nil {
			return nil, nil, err
		}
		if len(broken) == 0 {
			return mutant, changes, nil
		}
		before := len(changes)
		changes = slices.DeleteFunc(changes, func(c *change) bool {
			return broken[c.slot] != nil || slices.ContainsFunc(c.edits, func(e edit) bool {
				at, ok := pkg.slotAt(e.from)
				return ok && broken[at] != nil
			})
		})
		if len(changes) == before {
			return nil, nil, fmt.Errorf("editing broke %s outside the functions that it changed: %v", pkg.PkgPath, broken)
		}
	}
	return nil, nil, nil
}

// apply returns a copy of pkg with the changes, and an error for each declaration that does not compile there.
// An error in a helper counts for the function that calls it.
func apply(pkg *version, changes []*change) (*version, map[slot]error, error) {
	clone := *pkg.Package
	clone.Syntax = slices.Clone(pkg.Syntax)
	mutant := &version{Package: &clone, parent: pkg, sources: slices.Clone(pkg.sources)}
	edits := map[*token.File][]edit{}
	for _, c := range changes {
		for _, e := range c.edits {
			edits[pkg.Fset.File(e.from)] = append(edits[pkg.Fset.File(e.from)], e)
		}
	}
	for i, file := range pkg.Syntax {
		if tokens := pkg.Fset.File(file.Pos()); edits[tokens] != nil {
			if err := mutant.parse(i, tokens.Name(), rewrite(tokens, pkg.sources[i], edits[tokens])); err != nil {
				return nil, nil, err
			}
		}
	}

	path := pkg.PkgPath + "/" + helperPackage
	other := &version{Package: &packages.Package{
		ID: path, PkgPath: path, Name: helperPackage, Fset: pkg.Fset, TypesSizes: pkg.TypesSizes, Module: pkg.Module,
	}}
	callers := map[*ast.File]slot{}
	for i, c := range changes {
		if c.helper == nil {
			continue
		}
		home := mutant
		if c.helper.elsewhere {
			home = other
		}
		home.Syntax, home.sources = append(home.Syntax, nil), append(home.sources, nil)
		last := len(home.Syntax) - 1
		if err := home.parse(last, filepath.Join(pkg.Dir, fmt.Sprintf("twin%d.go", i)), []byte(c.helper.source)); err != nil {
			return nil, nil, err
		}
		callers[home.Syntax[last]] = c.slot
	}

	importable := importer{path: other.Package}
	for dependency := range packages.Postorder(slices.Collect(maps.Values(pkg.Imports))) {
		importable[dependency.PkgPath] = dependency
	}
	maps.Copy(importable, pkg.Imports) // a vendored package has another path than its import
	broken := map[slot]error{}
	for _, v := range []*version{other, mutant} {
		for at, err := range typeCheck(v, importable) {
			if caller, ok := callers[v.Syntax[at.file]]; ok {
				at = caller
			}
			broken[at] = err
		}
	}
	return mutant, broken, nil
}

func rewrite(tokens *token.File, source []byte, edits []edit) []byte {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	var out bytes.Buffer
	done := 0
	for _, e := range slices.Compact(edits) { // several changes may add one import
		out.Write(source[done:tokens.Offset(e.from)])
		out.WriteString(e.text)
		done = tokens.Offset(e.to)
	}
	out.Write(source[done:])
	return out.Bytes()
}

// parse makes source the file with index i.
func (v *version) parse(i int, name string, source []byte) (err error) {
	v.sources[i] = source
	v.Syntax[i], err = parser.ParseFile(v.Fset, name, source, parser.ParseComments|parser.SkipObjectResolution)
	return err
}

type importer map[string]*packages.Package

func (imports importer) Import(path string) (*types.Package, error) {
	if pkg := imports[path]; pkg != nil {
		return pkg.Types, nil
	}
	return nil, fmt.Errorf("no package %s", path)
}

// typeCheck fills in the types and imports of pkg, and returns the declarations that have errors.
func typeCheck(pkg *version, importable importer) map[slot]error {
	broken := map[slot]error{}
	config := types.Config{
		Importer: importable,
		Sizes:    pkg.TypesSizes,
		Error: func(err error) {
			// An import that a change leaves unused would be removed by its author.
			at, _ := pkg.slotAt(err.(types.Error).Pos)
			if imports, ok := pkg.decl(at).(*ast.GenDecl); !ok || imports.Tok != token.IMPORT || !err.(types.Error).Soft {
				broken[at] = err
			}
		},
	}
	pkg.TypesInfo = &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Scopes:       map[ast.Node]*types.Scope{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
	pkg.Types, _ = config.Check(pkg.PkgPath, pkg.Fset, pkg.Syntax, pkg.TypesInfo) // Error has seen each
	pkg.Imports = map[string]*packages.Package{}
	for _, file := range pkg.Syntax {
		for _, spec := range file.Imports {
			if path := spec.Path.Value[1 : len(spec.Path.Value)-1]; importable[path] != nil {
				pkg.Imports[path] = importable[path]
			}
		}
	}
	return broken
}
