// Package stub writes the module over which go vet runs.
//
// On the user's module, go vet would load, compile and vet every dependency. This one has a package of one line for
// each package that is to be checked or is the user's own. The line has a hash of what the real package is made from,
// and imports the stubs of what it imports, so go vet orders and caches the work as it would for the real ones.
// Beside it lies a [Unit], which leads the vettool to the real files.
package stub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/learn"
	"govet-defer/go-analyzers/internal/driver/store"
)

const (
	// Module is the path of the module. TypeScript writes its go.mod.
	Module = "govet-defer.stub"

	// UnitFile is the name of a stub's [Unit], as JSON.
	UnitFile = "unit.json"

	// TableFile is the name of the [learn.Table] of all dependencies, in the module's folder.
	TableFile = "summaries"

	// GraphFile is the name of the [graph.Graph], in the module's folder. TypeScript writes it.
	GraphFile = "graph.json"

	// KeysFile is the name of the [learn.Table], in the module's folder, that has the key of each dependency by its ID.
	KeysFile = "keys"

	// CgoFolder is the name of the folder, within a stub's, that has cgo's output.
	CgoFolder = "_cgo"
)

// A Unit describes the package that a stub stands for.
type Unit struct {
	ID, Dir, Module, GoVersion string

	Report     bool
	Importable bool // its types and facts may be needed
	Sources    graph.Sources
	Generated  []string          // names in the CgoFolder
	ImportMap  map[string]string // a path as the source has it, to the package's path
	Stubs      map[string]string // a package's path to that of its stub
	Vetx       map[string]string // a dependency's path to the file with its types

	Error string // why the files could not be read
}

// Name returns the name of the folder of p's stub. It is short, since it goes on a command line.
func Name(p *graph.Package) string { return "p" + store.Key(p.ID)[:12] }

// Write writes the stubs of packages into g's scratch folder. All that these import is among them, or in learned.
func Write(g *graph.Graph, packages []*graph.Package, learned map[*graph.Package]*learn.Learned) error {
	folder, table, keys := g.Scratch, learn.Table{}, learn.Table{}
	for id, p := range g.Packages {
		keys[id], _ = p.Key() // nothing that is learned depends on a package without one
	}
	for _, p := range packages {
		table.Exempt(p.Path())
		delete(keys, p.ID)
	}
	// The types are copied, since another run may replace those in the store with what it has asked for.
	shared := map[string][]byte{}
	for _, dependency := range learned {
		table.Add(dependency.Summaries)
		shared[dependency.Key] = dependency.Vetx
	}
	shared[TableFile] = table.Text()
	shared[KeysFile] = keys.Text()
	if err := writeFiles(folder, shared); err != nil {
		return err
	}
	w := &writer{folder: folder, learned: learned, imported: map[*graph.Package]bool{}}
	for _, p := range packages {
		for _, q := range p.Imported() {
			w.imported[q] = true
		}
	}
	for _, p := range packages {
		if err := writeFiles(filepath.Join(folder, Name(p)), w.files(p)); err != nil {
			return err
		}
	}
	return nil
}

type writer struct {
	folder   string
	learned  map[*graph.Package]*learn.Learned
	imported map[*graph.Package]bool
}

// files returns the content of the files of p's stub.
func (w *writer) files(p *graph.Package) map[string][]byte {
	unit := Unit{
		ID: p.ID, Dir: p.Dir, Module: p.Module, GoVersion: p.GoVersion, Report: p.Report,
		ImportMap: map[string]string{}, Stubs: map[string]string{}, Vetx: map[string]string{},
	}
	// For all but the variants of tests, that would depend on the scope of the run.
	unit.Importable = w.imported[p] || p.ID == p.Path() && p.Name != "main"
	for path, id := range p.Imports {
		unit.ImportMap[path] = graph.PathOf(id)
	}
	var dependencies []string
	for _, q := range p.Imported() {
		if dependency := w.learned[q]; dependency != nil {
			dependencies = append(dependencies, dependency.Key)
			unit.Vetx[q.Path()] = filepath.Join(w.folder, dependency.Key)
		} else {
			unit.Stubs[q.Path()] = Module + "/" + Name(q)
		}
	}

	files := map[string][]byte{}
	sources, err := p.Sources()
	output, cgoErr := p.Cgo()
	if err := cmp.Or(err, cgoErr); err != nil {
		unit.Error, sources, output = err.Error(), &graph.Sources{}, &cgo.Output{}
	}
	unit.Sources = *sources
	for _, file := range output.Files {
		unit.Generated = append(unit.Generated, file.Name)
		files[filepath.Join(CgoFolder, file.Name)] = file.Content
	}
	files[UnitFile], _ = json.Marshal(unit) // strings cannot fail

	stub := []byte("package stub")
	for _, path := range slices.Sorted(maps.Values(unit.Stubs)) {
		stub = fmt.Appendf(stub, "; import _ %q", path)
	}
	key := store.Key(sources.Key, dependencies, fmt.Sprint(unit.Report, unit.Importable))
	files["stub.go"] = fmt.Appendf(stub, " // %s\n", key)
	return files
}

func writeFiles(folder string, files map[string][]byte) error {
	for name, content := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
