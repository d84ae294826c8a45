package driver

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/learn"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/stub"
)

// prepared is the answer of [Prepare]. Its counterpart is in ts/vet/stubs.ts.
type prepared struct {
	Stubs   map[string]string `json:"stubs"`   // a package's ID to the name of its stub
	Headers []string          `json:"headers"` // the C headers that were read, and the folders in which a new one would count

	// Unsupported says that some package can be built only by the go command. No stubs are written then.
	Unsupported bool `json:"unsupported"`
}

// Prepare learns the dependencies of the [graph.Graph] in the file at path, and writes the stubs of its other packages
// into the graph's scratch folder. It names each package that it has to read on standard error.
func Prepare(path string) error {
	collectAbove(learnerHeap, 40)
	g, err := readGraph(path)
	if err != nil {
		return err
	}

	var hashing sync.WaitGroup
	for _, p := range g.Packages {
		hashing.Go(func() { _, _ = p.Sources() })
	}
	names := learn.NewNames()
	names.Whole = g.Whole
	units, learned, err := learnAll(g, names)
	if err != nil {
		return err
	}
	hashing.Wait()

	answer := prepared{Stubs: map[string]string{}, Headers: []string{}}
	for _, p := range g.Packages {
		if p.Standard && !slices.Contains(units, p) {
			continue
		}
		switch output, err := p.Cgo(); {
		case err == nil:
			answer.Headers = append(append(answer.Headers, output.Headers...), output.Folders...)
		case errors.Is(err, store.ErrUnwritable):
			return err
		case errors.Is(err, cgo.ErrUnsupported):
			answer.Unsupported = true
			return json.NewEncoder(os.Stdout).Encode(answer)
		}
	}
	for _, p := range units {
		answer.Stubs[p.ID] = stub.Name(p)
	}
	if err := stub.Write(g, units, learned); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(answer)
}

func readGraph(path string) (*graph.Graph, error) {
	g := new(graph.Graph)
	if err := readJSON(path, g); err != nil {
		return nil, err
	}
	tool, err := buildID()
	g.Init(tool)
	return g, err
}

// learnAll divides the packages into units, which go vet runs the vettool on, and the dependencies that these import.
// A dependency that cannot be learned becomes a unit, so that its fault is reported like one in the user's own code.
// It adds to names those that the units mention.
func learnAll(g *graph.Graph, names *learn.Names) ([]*graph.Package, map[*graph.Package]*learn.Learned, error) {
	learner := learn.New(g, func(path string) { fmt.Fprintln(os.Stderr, path) })
	for {
		isUnit := unitsOf(g)
		var units []*graph.Package
		for _, p := range g.Packages {
			if isUnit[p] {
				units = append(units, p)
			}
		}
		addNames(names, units)
		imported := map[*graph.Package]bool{}
		for _, p := range units {
			for _, q := range p.Imported() {
				if !isUnit[q] {
					imported[q] = true
				}
			}
		}

		learned, errs := learner.Learn(slices.Collect(maps.Keys(imported)), names)
		if len(errs) == 0 {
			return units, learned, nil
		}
		for _, err := range errs {
			failure, ok := errors.AsType[*learn.Failure](err)
			if !ok {
				return nil, nil, err
			}
			fmt.Fprintln(os.Stderr, "cannot learn", failure)
			failure.Package.Dependency = false
		}
	}
}

// addNames passes over what cannot be read, since the vettool will fail on it too.
func addNames(names *learn.Names, units []*graph.Package) {
	seen := map[graph.File]bool{}
	names.Code = nil
	// The variant with a package's tests comes first, and has all the files of the others.
	units = slices.SortedFunc(slices.Values(units), func(p, q *graph.Package) int { return len(q.GoFiles) - len(p.GoFiles) })
	for _, p := range units {
		sources, err := p.Sources()
		if err != nil {
			continue
		}
		if slices.ContainsFunc(sources.Files, func(file graph.File) bool { return !seen[file] }) || len(sources.CgoFiles) > 0 {
			names.Code = append(names.Code, p)
		}
		for _, file := range sources.Files {
			if !seen[file] {
				seen[file] = true
				content, _ := p.Read(file)
				names.Add(p, content)
			}
		}
		if output, err := p.Cgo(); err == nil {
			for _, file := range output.Files {
				names.Add(p, file.Content)
			}
		}
	}
}

// unitsOf tells for each package whether it, or one that it imports, is no dependency.
func unitsOf(g *graph.Graph) map[*graph.Package]bool {
	isUnit := map[*graph.Package]bool{}
	var visit func(p *graph.Package) bool
	visit = func(p *graph.Package) bool {
		if _, ok := isUnit[p]; !ok {
			isUnit[p] = !p.Dependency || slices.ContainsFunc(p.Imported(), visit)
		}
		return isUnit[p]
	}
	for _, p := range g.Packages {
		visit(p)
	}
	return isUnit
}
