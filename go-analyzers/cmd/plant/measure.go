package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/passes"
)

// A plant is one defect in one function.
type plant struct {
	*change
	kind  *kind
	found bool
}

// measure plants every kind of defect in the packages that patterns match in dir.
func measure(dir string, patterns []string) ([]*plant, error) {
	originals, err := load(dir, patterns)
	if err != nil {
		return nil, err
	}
	decls := declarations(originals)
	planted := map[*version][]*plant{}
	var mutants []*version
	for _, pkg := range originals {
		for _, k := range kinds {
			mutant, changes, err := mutate(pkg, sites(pkg, k, decls))
			if err != nil {
				return nil, err
			}
			if mutant != nil {
				mutants = append(mutants, mutant)
			}
			for _, c := range changes {
				planted[mutant] = append(planted[mutant], &plant{change: c, kind: k})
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
			wasClean := !slices.ContainsFunc(kinds, func(k *kind) bool { return reported[verdict{mutant.parent, p.slot, k.check}] != nil })
			if wasClean {
				p.found = reported[verdict{mutant, p.slot, p.kind.check}] != nil
				all = append(all, p)
			}
		}
	}
	return all, nil
}

// sites returns at most one plant of kind k for each function of pkg.
func sites(pkg *version, k *kind, decls map[*types.Func]*ast.FuncDecl) []*change {
	var changes []*change
	for at, fn := range pkg.functions(decls) {
		if edits := k.plant(fn); edits != nil {
			changes = append(changes, &change{slot: at, position: pkg.Fset.Position(fn.Pos()), edits: edits})
		}
	}
	return changes
}

// A verdict says that a check reports something in a declaration.
type verdict struct {
	pkg *version
	slot
	check string
}

// check returns the findings behind each verdict.
func check(versions []*version) (map[verdict][]finding.Finding, error) {
	versionOf := map[*packages.Package]*version{}
	for _, v := range versions {
		versionOf[v.Package] = v
	}
	graph, err := checker.Analyze(passes.All, slices.Collect(maps.Keys(versionOf)), nil)
	if err != nil {
		return nil, err
	}
	reported := map[verdict][]finding.Finding{}
	for _, act := range graph.Roots {
		if act.Err != nil {
			return nil, fmt.Errorf("%s: %w", act, act.Err)
		}
		pkg := versionOf[act.Package]
		for _, f := range act.Result.([]finding.Finding) {
			if at, ok := pkg.slotAt(f.Pos); ok && !f.Strict {
				key := verdict{pkg, at, f.Check}
				reported[key] = append(reported[key], f)
			}
		}
	}
	return reported, nil
}
