package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"os"
	"slices"

	"golang.org/x/tools/go/packages"

	"govet-defer/go-analyzers/internal/model/code"
)

// A version is a package as it was loaded, or a copy that is edited in memory.
type version struct {
	*packages.Package
	parent  *version // of a copy
	sources [][]byte // of each file in Syntax
}

// load returns the packages that patterns match in dir.
func load(dir string, patterns []string) ([]*version, error) {
	if len(patterns) == 0 {
		patterns = []string{"./..."}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir}, patterns...)
	if err != nil {
		return nil, fmt.Errorf("cannot load %s: %w", dir, err)
	}
	loaded = slices.DeleteFunc(loaded, func(pkg *packages.Package) bool {
		if pkg.IllTyped {
			fmt.Fprintf(os.Stderr, "plant: leaving out %s, which does not build\n", pkg.PkgPath)
		}
		return pkg.IllTyped
	})
	if len(loaded) == 0 {
		return nil, fmt.Errorf("%s has no Go package that builds", dir)
	}
	return versionsOf(loaded)
}

func versionsOf(loaded []*packages.Package) (originals []*version, _ error) {
	for _, pkg := range loaded {
		original := &version{Package: pkg}
		for _, file := range pkg.Syntax {
			source, err := os.ReadFile(pkg.Fset.File(file.Pos()).Name())
			if err != nil {
				return nil, err
			}
			original.sources = append(original.sources, source)
		}
		originals = append(originals, original)
	}
	return originals, nil
}

// declarations returns the functions of the packages and of their dependencies.
func declarations(originals []*version) map[*types.Func]*ast.FuncDecl {
	var roots []*packages.Package
	for _, original := range originals {
		roots = append(roots, original.Package)
	}
	decls := map[*types.Func]*ast.FuncDecl{}
	for pkg := range packages.Postorder(roots) {
		declare(pkg, decls)
	}
	return decls
}

func declare(pkg *packages.Package, decls map[*types.Func]*ast.FuncDecl) {
	for _, file := range pkg.Syntax {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				if fn, ok := pkg.TypesInfo.Defs[decl.Name].(*types.Func); ok {
					decls[fn] = decl
				}
			}
		}
	}
}

// A slot finds a declaration in every version of its package. It counts from the end of the file, since an edit may add
// an import.
type slot struct{ file, fromEnd int }

func (v *version) decl(at slot) ast.Decl {
	decls := v.Syntax[at.file].Decls
	return decls[len(decls)-at.fromEnd]
}

func (v *version) slotAt(pos token.Pos) (slot, bool) {
	for i, file := range v.Syntax {
		for j, decl := range file.Decls {
			if code.Covers(decl, pos) {
				return slot{i, len(file.Decls) - j}, true
			}
		}
	}
	return slot{}, false
}

// functions yields those that have a body, outside generated files.
func (v *version) functions(decls map[*types.Func]*ast.FuncDecl) iter.Seq2[slot, *function] {
	return func(yield func(slot, *function) bool) {
		for i, file := range v.Syntax {
			for j, decl := range file.Decls {
				decl, ok := decl.(*ast.FuncDecl)
				if ok && decl.Body != nil && !ast.IsGenerated(file) && !yield(slot{i, len(file.Decls) - j}, newFunction(v, decl, decls)) {
					return
				}
			}
		}
	}
}

// source returns the text from one position up to another, comments included.
func (v *version) source(from, to token.Pos) string {
	at, _ := v.slotAt(from)
	tokens := v.Fset.File(from)
	return string(v.sources[at.file][tokens.Offset(from):tokens.Offset(to)])
}
