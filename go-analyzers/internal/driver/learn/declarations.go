package learn

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A dependency is a package whose declarations are type-checked, and whose bodies are when they are asked for.
type dependency struct {
	*Learner
	source *graph.Package
	types  *types.Package
	bodies map[token.Pos]body // by the place of the function's name

	// withC declares the package again after cgo. It is nil unless what depends on C was left out.
	withC func() (*dependency, error)

	mu         sync.Mutex // guards the rest, and the scopes of types below the package's own
	info       *types.Info
	parsed     map[*token.File]body
	summarizer *summary.Summarizer
}

type file struct {
	path    string
	content []byte

	// unloaded holds the imports that no declaration mentions, nor any body that was checked so far.
	unloaded map[string]*graph.Package
}

// declare type-checks the declarations of p. Little of the standard library needs cgo, which takes long, so there it
// is put off until a body is asked for that does.
func (l *Learner) declare(p *graph.Package) (*dependency, error) {
	l.progress(p.Path())
	if p.Standard && len(p.CgoFiles) > 0 {
		if d, err := l.declareFiles(p, false); err == nil {
			d.withC = sync.OnceValues(func() (*dependency, error) { return l.declareFiles(p, true) })
			return d, nil
		}
	}
	return l.declareFiles(p, true)
}

func (l *Learner) declareFiles(p *graph.Package, withC bool) (_ *dependency, err error) {
	defer catch(&err)
	sources := must(p.Sources())
	d := &dependency{Learner: l, source: p, bodies: map[token.Pos]body{}}
	var outlines []*ast.File
	add := func(path string, content []byte) {
		outlines = append(outlines, d.parseOutline(&file{path: path, content: content}))
	}
	for _, f := range sources.Files {
		add(f.Path, must(p.Read(f)))
	}
	if withC {
		for _, f := range must(p.Cgo()).Files {
			add(filepath.Join(p.Dir, f.Name), f.Content)
		}
	} else {
		for _, f := range sources.CgoFiles {
			add(f.Path, must(p.Read(f)))
		}
		dropC(outlines)
	}
	config := types.Config{IgnoreFuncBodies: true, GoVersion: p.GoVersion, Sizes: l.sizes, Importer: d}
	d.types = must(config.Check(p.Path(), l.fset, outlines, nil))
	l.loaded.Store(d.types, d)
	return d, nil
}

// parseOutline notes the bodies of f, and begins to load the imports that its declarations need.
func (d *dependency) parseOutline(f *file) *ast.File {
	outline := outlineOf(f.content)
	syntax := must(parser.ParseFile(d.fset, f.path, outline.text, parser.SkipObjectResolution))
	f.unloaded = map[string]*graph.Package{}
	dropImports(syntax, func(spec *ast.ImportSpec) bool {
		name, imported := importOf(d.source, spec)
		if imported == nil {
			return false
		}
		if name == "." || outline.qualifiers[name] {
			go d.load[imported]()
			return false
		}
		f.unloaded[name] = imported
		return true
	})

	for _, decl := range syntax.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
			offset := int(decl.Body.Lbrace - syntax.FileStart)
			span, ok := outline.bodies[offset]
			if !ok {
				panic(fmt.Errorf("%s: the outline has missed the body of %s", f.path, decl.Name))
			}
			delete(outline.bodies, offset)
			d.bodies[decl.Name.Pos()] = body{f, span, decl.Type.Params.Opening}
		}
	}
	if len(outline.bodies) > 0 {
		panic(fmt.Errorf("%s: the outline has emptied what is no function's body", f.path))
	}
	return syntax
}

// Import implements [types.Importer].
func (d *dependency) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	p := d.source.Import(path)
	if p == nil {
		return nil, fmt.Errorf("go list does not know the import %q", path)
	}
	return d.require(p).types, nil
}
