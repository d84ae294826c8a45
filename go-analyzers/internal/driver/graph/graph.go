// Package graph holds the packages of one run, as go list describes them, and hashes what each is made from.
package graph

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/store"
)

// A Graph is what TypeScript hands over. Its counterpart is in ts/vet/stubs.ts.
type Graph struct {
	Packages map[string]*Package // by ID. Each can be loaded, with all that it imports
	Overlay  map[string]string   // a file's path to that of its replacement
	Platform string              // "os/arch"
	Store    store.Store
	Scratch  string
	C        cgo.Tools

	// Whole says that the checks may look at any declaration, and not only at those that the code names.
	Whole bool

	tool string
}

// A Package is a package, or a variant of one that is built for a test.
type Package struct {
	ID        string // as "p", "p [p.test]" or "p_test [p.test]"
	Name      string
	Dir       string
	Module    string
	GoVersion string
	ModuleSum string            // the hash that Go has verified its module by, for a dependency in the module cache
	Imports   map[string]string // a path as the source has it, to an ID

	GoFiles, CgoFiles, IgnoredFiles []string // names in Dir
	CPPFlags, CFlags, PkgConfig     []string // from #cgo lines

	Standard   bool // it is part of the standard library
	Dependency bool // it lies in GOROOT, the module cache or a vendor folder, and is not to be checked
	Report     bool // the checks run on it

	// Sources reads the files that make up the package, once.
	Sources func() (*Sources, error) `json:"-"`

	// Cgo makes the Go files that take the place of the CgoFiles, once.
	Cgo func() (*cgo.Output, error) `json:"-"`

	// Key is a hash of the package and of all that it imports.
	Key func() (string, error) `json:"-"`

	cgoFiles func() ([]File, error) // hashes the CgoFiles, once
	graph    *Graph
}

// Init readies a graph that was read from JSON. tool identifies this program.
func (g *Graph) Init(tool string) {
	g.tool = tool
	for _, p := range g.Packages {
		p.graph = g
		p.Sources = sync.OnceValues(p.readSources)
		p.cgoFiles = sync.OnceValues(func() ([]File, error) { return p.hash(p.CgoFiles) })
		p.Cgo = sync.OnceValues(p.runCgo)
		p.Key = sync.OnceValues(p.key)
	}
}

// Path returns the package's path, which it shares with its variants.
func (p *Package) Path() string { return PathOf(p.ID) }

// PathOf returns the path of the package with an ID.
func PathOf(id string) string {
	path, _, _ := strings.Cut(id, " [")
	return path
}

// Import returns the package that an import path in p's source names. It is nil for "unsafe" and "C".
func (p *Package) Import(path string) *Package { return p.graph.Packages[p.Imports[path]] }

// Imported lists the packages that p imports, in a fixed order.
func (p *Package) Imported() []*Package {
	var imported []*Package
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		if q := p.Import(path); q != nil {
			imported = append(imported, q)
		}
	}
	return imported
}

func (p *Package) key() (string, error) {
	sources, err := p.Sources()
	if err != nil {
		return "", err
	}
	keys := []string{sources.Key}
	for _, q := range p.Imported() {
		key, err := q.Key()
		if err != nil {
			return "", err
		}
		keys = append(keys, key)
	}
	return store.Key(keys), nil
}

// actual returns where the content of a file is.
func (g *Graph) actual(path string) string { return cmp.Or(g.Overlay[path], path) }
