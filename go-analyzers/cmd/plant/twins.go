package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/passes"
)

// A sample says which twins are made.
type sample struct {
	seed  uint64
	sites int  // of each refactoring in one function
	plant bool // functions with a planted defect get twins too
}

// shuffle orders the choices for one function, whatever other functions there are.
func shuffle[T any](s sample, name string, choices []T) []T {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	rand.New(rand.NewPCG(s.seed, hash.Sum64())).Shuffle(len(choices), func(i, j int) { choices[i], choices[j] = choices[j], choices[i] })
	return choices
}

// A twin is a function after one refactoring, of itself or of something that it calls.
type twin struct {
	refactoring *refactoring
	function    string
	position    token.Position
	planted     *kind // before the refactoring, if any

	hadFindings bool
	differences []string // such as "loses deferclose"
}

func (t *twin) String() string {
	text := fmt.Sprintf("%s: %s: %s %s", t.position, t.refactoring.name, t.function, strings.Join(t.differences, ", "))
	if t.planted != nil {
		text += " (planted: " + t.planted.name + ")"
	}
	return text
}

// A round is a version in which one refactoring is made at one place of each function.
type round struct {
	*version
	refactoring *refactoring
	changes     []*change
	planted     map[slot]*kind
}

// compare makes twins in the packages, and runs every check on both sides.
func compare(originals []*version, s sample) ([]*twin, error) {
	decls := declarations(originals)
	var rounds []round
	for _, pkg := range originals {
		plain, err := s.rounds(pkg, nil, decls)
		if err != nil {
			return nil, err
		}
		broken, err := s.plantedRounds(pkg, decls)
		if err != nil {
			return nil, err
		}
		rounds = slices.Concat(rounds, plain, broken)
	}
	var versions []*version
	for _, r := range rounds {
		versions = append(versions, r.version, r.parent)
	}
	reported, err := check(versions)
	if err != nil {
		return nil, err
	}
	var twins []*twin
	for _, r := range rounds {
		twins = append(twins, r.twins(reported)...)
	}
	return twins, nil
}

// plantedRounds plants one defect in each function that can take one, and refactors those functions.
func (s sample) plantedRounds(pkg *version, decls map[*types.Func]*ast.FuncDecl) ([]round, error) {
	if !s.plant {
		return nil, nil
	}
	var changes []*change
	planted := map[slot]*kind{}
	for at, fn := range pkg.functions(decls) {
		for _, k := range shuffle(s, nameOf(pkg, at), slices.Clone(kinds)) {
			if edits := k.plant(fn); edits != nil {
				changes, planted[at] = append(changes, &change{slot: at, edits: edits}), k
				break
			}
		}
	}
	mutant, changes, err := mutate(pkg, changes)
	if mutant == nil {
		return nil, err
	}
	maps.DeleteFunc(planted, func(at slot, _ *kind) bool {
		return !slices.ContainsFunc(changes, func(c *change) bool { return c.slot == at })
	})
	declare(mutant.Package, decls)
	return s.rounds(mutant, planted, decls)
}

func (s sample) rounds(pkg *version, planted map[slot]*kind, decls map[*types.Func]*ast.FuncDecl) (rounds []round, _ error) {
	for _, r := range refactorings {
		var batches [][]*change
		for at, fn := range pkg.functions(decls) {
			if planted != nil && planted[at] == nil && !r.editsCallers {
				continue
			}
			changes := shuffle(s, nameOf(pkg, at), r.sites(fn))
			for i, c := range changes[:min(len(changes), s.sites)] {
				if c.slot = at; i == len(batches) {
					batches = append(batches, nil)
				}
				batches[i] = append(batches[i], c)
			}
		}
		for _, batch := range batches {
			mutant, changes, err := mutate(pkg, batch)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", r.name, err)
			}
			if mutant != nil {
				rounds = append(rounds, round{mutant, r, changes, planted})
			}
		}
	}
	return rounds, nil
}

// twins returns one for each function that the round edits, and for any other whose findings it changes.
func (r round) twins(reported map[verdict][]finding.Finding) (twins []*twin) {
	edited := map[slot]token.Pos{}
	helpers := map[slot]slot{}
	for _, c := range r.changes {
		for _, e := range c.edits {
			if at, ok := r.parent.slotAt(e.from); ok {
				edited[at] = e.from
			}
		}
		if c.helper != nil && !c.helper.elsewhere {
			helpers[c.slot] = slot{len(r.parent.Syntax) + len(helpers), 1}
		}
	}
	for at, fn := range r.parent.functions(nil) {
		if r.planted != nil && r.planted[at] == nil {
			continue
		}
		t := &twin{refactoring: r.refactoring, function: nameOf(r.parent, at), planted: r.planted[at]}
		for _, analyzer := range passes.All {
			before, after := reported[verdict{r.parent, at, analyzer.Name}], reported[verdict{r.version, at, analyzer.Name}]
			after = slices.Concat(after, reported[verdict{r.version, helpers[at], analyzer.Name}])
			t.hadFindings = t.hadFindings || len(before) > 0
			if how := difference(before, after); how != "" {
				t.differences = append(t.differences, how+" "+analyzer.Name)
			}
		}
		if edited[at].IsValid() || len(t.differences) > 0 {
			t.position = r.Fset.Position(max(edited[at], fn.Pos()))
			twins = append(twins, t)
		}
	}
	return twins
}

// difference compares the findings of one check in a function and in its twin.
func difference(before, after []finding.Finding) string {
	switch {
	case len(before) > 0 && len(after) == 0:
		return "loses"
	case len(before) == 0 && len(after) > 0:
		return "gains"
	case safeFixes(after) > safeFixes(before):
		return "gets a safe fix of"
	}
	return ""
}

// safeFixes counts the plans that give no reason to be mere suggestions.
func safeFixes(findings []finding.Finding) (count int) {
	for _, f := range findings {
		if f.Plan == nil {
			continue
		}
		var plan *struct{ Reason string }
		data, err := json.Marshal(f.Plan())
		if err == nil {
			err = json.Unmarshal(data, &plan)
		}
		if err != nil {
			panic(err) // a plan is made to be written as JSON
		}
		if plan != nil && plan.Reason == "" {
			count++
		}
	}
	return count
}

func nameOf(pkg *version, at slot) string {
	decl := pkg.decl(at).(*ast.FuncDecl)
	if decl.Recv == nil {
		return pkg.PkgPath + "." + decl.Name.Name
	}
	return pkg.PkgPath + "." + strings.TrimPrefix(types.ExprString(decl.Recv.List[0].Type), "*") + "." + decl.Name.Name
}
