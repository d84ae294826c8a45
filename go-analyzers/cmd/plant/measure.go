package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/passes"
)

// A plant is one defect in one function.
type plant struct {
	kind     *kind
	position token.Position
	file     int // the indexes of the function in its package, which edits do not change
	decl     int
	edits    []edit
	found    bool
}

// measure plants every kind of defect in the packages that patterns match in dir.
func measure(dir string, patterns []string) ([]*plant, error) {
	if len(patterns) == 0 {
		patterns = []string{"./..."}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir}, patterns...)
	if err != nil {
		return nil, fmt.Errorf("cannot load %s: %w", dir, err)
	}
	var originals []*packages.Package
	for _, pkg := range loaded {
		if pkg.IllTyped {
			fmt.Fprintf(os.Stderr, "plant: leaving out %s, which does not build\n", pkg.PkgPath)
		} else {
			originals = append(originals, pkg)
		}
	}
	if len(originals) == 0 {
		return nil, fmt.Errorf("%s has no Go package that builds", dir)
	}

	decls := declarations(loaded)
	planted := map[*packages.Package][]*plant{}
	originalOf := map[*packages.Package]*packages.Package{}
	var mutants []*packages.Package
	for _, pkg := range originals {
		for _, k := range kinds {
			mutant, plants, err := mutate(pkg, sites(pkg, k, decls))
			if err != nil {
				return nil, err
			}
			if mutant != nil {
				mutants = append(mutants, mutant)
				planted[mutant], originalOf[mutant] = plants, pkg
			}
		}
	}
	reported, err := check(slices.Concat(originals, mutants))
	if err != nil {
		return nil, err
	}
	var all []*plant
	for _, mutant := range mutants {
		for _, p := range planted[mutant] {
			wasClean := !slices.ContainsFunc(kinds, func(k *kind) bool { return reported[verdict{p.in(originalOf[mutant]), k.check}] })
			if wasClean {
				p.found = reported[verdict{p.in(mutant), p.kind.check}]
				all = append(all, p)
			}
		}
	}
	return all, nil
}

func (p *plant) in(pkg *packages.Package) ast.Decl { return pkg.Syntax[p.file].Decls[p.decl] }

// sites returns at most one plant of kind k for each function of pkg.
func sites(pkg *packages.Package, k *kind, decls map[*types.Func]*ast.FuncDecl) []*plant {
	var plants []*plant
	for i, file := range pkg.Syntax {
		if ast.IsGenerated(file) {
			continue
		}
		for j, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				if edits := k.plant(newFunction(pkg, decl, decls)); edits != nil {
					plants = append(plants, &plant{kind: k, position: pkg.Fset.Position(decl.Pos()), file: i, decl: j, edits: edits})
				}
			}
		}
	}
	return plants
}

func declarations(roots []*packages.Package) map[*types.Func]*ast.FuncDecl {
	decls := map[*types.Func]*ast.FuncDecl{}
	for pkg := range packages.Postorder(roots) {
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
	return decls
}

// A verdict says that a check reports something in a declaration.
type verdict struct {
	decl  ast.Decl
	check string
}

func check(pkgs []*packages.Package) (map[verdict]bool, error) {
	graph, err := checker.Analyze(passes.All, pkgs, nil)
	if err != nil {
		return nil, err
	}
	reported := map[verdict]bool{}
	for _, act := range graph.Roots {
		if act.Err != nil {
			return nil, fmt.Errorf("%s: %w", act, act.Err)
		}
		for _, f := range act.Result.([]finding.Finding) {
			if decl := declarationAt(act.Package.Syntax, f.Pos); !f.Strict {
				reported[verdict{decl, f.Check}] = true
			}
		}
	}
	return reported, nil
}

func declarationAt(files []*ast.File, pos token.Pos) ast.Decl {
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl.Pos() <= pos && pos < decl.End() {
				return decl
			}
		}
	}
	return nil
}
