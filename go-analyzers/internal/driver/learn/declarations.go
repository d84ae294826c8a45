package learn

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/model/helper"
)

// A dependency is a package whose declarations are type-checked, and whose bodies are when they are asked for.
type dependency struct {
	*Learner
	source *graph.Package
	types  *types.Package
	bodies map[token.Pos]body // by the place of the function's name

	mu         sync.Mutex // guards the rest, and the scopes of types below the package's own
	info       *types.Info
	parsed     map[*token.File]body
	summarizer *helper.Summarizer
}

type file struct {
	path    string
	content []byte

	// unloaded holds the imports that no declaration mentions, nor any body that was checked so far.
	unloaded map[string]*graph.Package
}

// declare type-checks the declarations of p.
func (l *Learner) declare(p *graph.Package) (_ *dependency, err error) {
	defer catch(&err)
	l.progress(p.Path())
	sources := must(p.Sources())
	d := &dependency{Learner: l, source: p, bodies: map[token.Pos]body{}}
	var outlines []*ast.File
	for _, f := range sources.Files {
		outlines = append(outlines, d.parseOutline(&file{path: f.Path, content: must(p.Read(f))}))
	}
	for _, f := range sources.Generated {
		outlines = append(outlines, d.parseOutline(&file{path: filepath.Join(p.Dir, f.Name), content: f.Content}))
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
	isUnneeded := func(spec ast.Spec) bool {
		imported := d.source.Import(must(strconv.Unquote(spec.(*ast.ImportSpec).Path.Value)))
		if imported == nil {
			return false
		}
		name := imported.Name
		if given := spec.(*ast.ImportSpec).Name; given != nil {
			name = given.Name
		}
		if name == "." || outline.qualifiers[name] {
			go d.load[imported]()
			return false
		}
		f.unloaded[name] = imported
		return true
	}

	for _, decl := range syntax.Decls {
		switch decl := decl.(type) {
		case *ast.GenDecl:
			if decl.Tok == token.IMPORT {
				decl.Rparen = decl.End() - 1 // by which it knows its end, should no import be left
				decl.Specs = slices.DeleteFunc(decl.Specs, isUnneeded)
			}
		case *ast.FuncDecl:
			if decl.Body == nil {
				continue
			}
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
