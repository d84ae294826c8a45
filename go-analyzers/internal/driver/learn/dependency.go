package learn

import (
	"fmt"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A dependency is a package whose declarations and bodies are parsed and type-checked when they are first needed.
type dependency struct {
	*Learner
	source   *graph.Package
	types    *types.Package
	exported []string // the names that it may export, in order

	withoutC bool                        // what depends on C is left out
	withC    func() (*dependency, error) // opens such a package again, after cgo

	mu           sync.Mutex                // guards the rest, and the scopes of types. Only importers of the package take it
	declarations map[string][]*declaration // by name, those that are not in types yet. A type's has its methods too
	views        map[*graph.Package]*types.Package
	broken       any                // the panic that declare has ended in
	bodies       map[token.Pos]body // by the place of the function's name
	summaries    map[*types.Func]*summary.Summary
	reader       func() *reader
}

type declaration struct {
	*file
	span
	outline []byte // nil until it is needed, and empty once it is parsed
}

type file struct {
	index   int // among those of its package
	path    string
	content func() []byte
	imports func() *imports
}

// imports is what the top of a file says.
type imports struct {
	text      []byte // one declaration that has them all
	byName    map[string]*graph.Package
	dots      []*graph.Package
	goVersion string // from a //go:build line
}

// open finds the declarations of p. Little of the standard library needs cgo, which takes long, so there it is put off
// until a body is asked for that does.
func (l *Learner) open(p *graph.Package) (*dependency, error) {
	l.progress(p.Path())
	if p.Standard && len(p.CgoFiles) > 0 {
		if d, err := l.openFiles(p, true); err == nil {
			d.withC = sync.OnceValues(func() (*dependency, error) { return l.openFiles(p, false) })
			return d, nil
		}
	}
	return l.openFiles(p, false)
}

func (l *Learner) openFiles(p *graph.Package, withoutC bool) (_ *dependency, err error) {
	defer catch(&err)
	d := &dependency{
		Learner: l, source: p, types: types.NewPackage(p.Path(), p.Name), withoutC: withoutC,
		declarations: map[string][]*declaration{}, views: map[*graph.Package]*types.Package{}, bodies: map[token.Pos]body{},
		summaries: map[*types.Func]*summary.Summary{},
	}
	d.reader = spare(d.newReader)
	var aliases []string
	for _, f := range filesOf(p, withoutC) {
		content := f.content()
		for _, piece := range split(content) {
			decl := &declaration{file: f, span: piece.span}
			for _, at := range piece.names {
				name := string(content[at.start:at.end])
				if name == "_" || name == "init" && !piece.isMethod {
					continue
				}
				d.declarations[name] = append(d.declarations[name], decl)
				if piece.isAlias {
					aliases = append(aliases, name)
				}
			}
		}
	}
	for name := range d.declarations {
		if token.IsExported(name) {
			d.exported = append(d.exported, name)
		}
	}
	slices.Sort(d.exported)

	// A method that is declared on an alias belongs to another type, which must not be declared without it.
	first := slices.DeleteFunc(aliases, func(name string) bool { return len(d.declarations[name]) == 1 })
	if withoutC {
		// What depends on C can be told only from all declarations together.
		first = slices.Collect(maps.Keys(d.declarations))
	}
	d.declare(first, needs{})
	l.loaded.Store(d.types, d)
	return d, nil
}

func filesOf(p *graph.Package, withoutC bool) []*file {
	var files []*file
	add := func(path string, content func() []byte) {
		f := &file{index: len(files), path: path, content: content}
		f.imports = sync.OnceValue(func() *imports { return f.readImports(p) })
		files = append(files, f)
	}
	sources := must(p.Sources())
	onDisk := sources.Files
	if withoutC {
		onDisk = slices.Concat(onDisk, sources.CgoFiles)
	}
	for _, f := range onDisk {
		read := spare(func() *[]byte { return new(must(p.Read(f))) })
		add(f.Path, func() []byte { return *read() })
	}
	if !withoutC {
		for _, f := range must(p.Cgo()).Files {
			add(filepath.Join(p.Dir, f.Name), func() []byte { return f.Content })
		}
	}
	return files
}

func (f *file) readImports(p *graph.Package) *imports {
	syntax := must(parser.ParseFile(token.NewFileSet(), f.path, f.content(), parser.ImportsOnly|parser.SkipObjectResolution))
	found := &imports{text: []byte("import("), byName: map[string]*graph.Package{}, goVersion: syntax.GoVersion}
	for _, spec := range syntax.Imports {
		name, imported := importOf(p, spec)
		switch {
		case name == "_":
			continue
		case name == "." && imported != nil:
			found.dots = append(found.dots, imported)
		case imported != nil:
			found.byName[name] = imported
		}
		found.text = fmt.Appendf(found.text, "%s %s;", name, spec.Path.Value)
	}
	found.text = append(found.text, ");"...)
	return found
}
