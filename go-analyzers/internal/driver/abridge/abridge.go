// Package abridge cuts a package's source down to what its importers can see, so that there is less to type-check.
//
// What stays is the exported declarations, the function bodies that the caller asks for, and whatever these refer to,
// each at its old line and column. References are followed by name, which may keep too much but never too little.
package abridge

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// Options say what the caller needs, and knows.
type Options struct {
	// NeedsBody says whether a function's body is to stay. It is shown an empty body unless the real one holds a
	// telltale.
	NeedsBody func(*ast.FuncDecl) bool
	Telltales []string

	// PackageName returns the name of an imported package. It is called only where the path does not tell.
	PackageName func(importPath string) string
}

// A Result is an abridged package.
type Result struct {
	// Files has the new text of each file, or nil where nothing of it is needed. At least one is not nil.
	Files [][]byte

	// Imports are the import paths that are still in use.
	Imports map[string]bool
}

// Package abridges the files of one package. It fails on a syntax error in what it reads of them.
func Package(sources [][]byte, options Options) (*Result, error) {
	p := &pkg{
		Options:     options,
		byName:      map[string][]*part{},
		byMember:    map[string][]*part{},
		byField:     map[string][]*opaqueField{},
		definitions: map[string]ast.Expr{},
		names:       map[string]bool{},
		members:     map[string]bool{},
	}
	for _, src := range sources {
		if err := p.addFile(src); err != nil {
			return nil, err
		}
	}
	if err := p.keepReachable(); err != nil {
		return nil, err
	}
	result := &Result{Files: make([][]byte, len(sources)), Imports: map[string]bool{}}
	for i, f := range p.files {
		if i == 0 || f.whole || slices.ContainsFunc(f.parts, func(part *part) bool { return part.kept }) {
			result.Files[i] = p.print(f, result.Imports)
		}
	}
	return result, nil
}

type pkg struct {
	Options
	files []*file

	byName   map[string][]*part // a method stands under the name of its type
	byMember map[string][]*part // the methods
	byField  map[string][]*opaqueField

	definitions map[string]ast.Expr // of the types, until useAllFields has been through them

	names, members map[string]bool // what the kept parts mention, bare or after a dot
	queue          []*part         // kept, but not yet read
}

type file struct {
	outline
	source []byte
	syntax *ast.File
	parts  []*part

	// whole is set for a file with a dot import, since only the type checker can tell whether that is still in use.
	whole bool

	qualifiers map[string]bool // the names before a dot in its kept parts, but for local ones
	opaque     []*opaqueField
	edits      []edit
}

// A part is what is kept or dropped as one: a function, a type, a line of variables, or a group of constants.
type part struct {
	file *file
	node ast.Node
	kept bool

	receiver, method string
}

// parse gives each file a set of its own, so that a position is its offset plus one.
func parse(text []byte, mode parser.Mode) (*ast.File, error) {
	return parser.ParseFile(token.NewFileSet(), "", text, mode)
}

func offset(pos token.Pos) int { return int(pos) - 1 }

func (p *pkg) addFile(src []byte) (err error) {
	f := &file{outline: outlineOf(src), source: src, qualifiers: map[string]bool{}}
	if f.syntax, err = parse(f.text, parser.SkipObjectResolution); err != nil {
		return err
	}
	p.files = append(p.files, f)
	f.whole = slices.ContainsFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool {
		return spec.Name != nil && spec.Name.Name == "."
	})
	if f.whole {
		f.syntax, err = parse(src, parser.SkipObjectResolution)
		return err
	}
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			p.addFunction(f, decl)
		case *ast.GenDecl:
			p.addGroup(f, decl)
		}
	}
	return nil
}

func (p *pkg) addFunction(f *file, decl *ast.FuncDecl) {
	if decl.Recv.NumFields() == 0 {
		p.addPart(f, decl, decl.Name)
		return
	}
	method := &part{file: f, node: decl, method: decl.Name.Name}
	for node := range ast.Preorder(decl.Recv.List[0].Type) {
		if name, ok := node.(*ast.Ident); ok {
			method.receiver = name.Name
			break
		}
	}
	f.parts = append(f.parts, method)
	p.byMember[method.method] = append(p.byMember[method.method], method)
	p.byName[method.receiver] = append(p.byName[method.receiver], method)
}

func (p *pkg) addGroup(f *file, decl *ast.GenDecl) {
	if decl.Tok == token.IMPORT {
		return
	}
	var constants []*ast.Ident
	for _, spec := range decl.Specs {
		var node ast.Node = spec
		if !decl.Lparen.IsValid() {
			node = decl
		}
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			p.addPart(f, node, spec.Name)
			p.definitions[spec.Name.Name] = spec.Type
			if spec.Assign.IsValid() {
				// Methods may be declared on the alias, and belong to the type behind it.
				p.names[spec.Name.Name] = true
			}
		case *ast.ValueSpec:
			if decl.Tok == token.CONST {
				constants = append(constants, spec.Names...)
			} else {
				p.addPart(f, node, spec.Names...)
			}
		}
	}
	if decl.Tok == token.CONST {
		// A constant's value may depend on its place in the group.
		p.addPart(f, decl, constants...)
	}
}

func (p *pkg) addPart(f *file, node ast.Node, names ...*ast.Ident) {
	part := &part{file: f, node: node}
	f.parts = append(f.parts, part)
	for _, name := range names {
		if name.Name != "_" && name.Name != "init" {
			p.byName[name.Name] = append(p.byName[name.Name], part)
		}
	}
}

func (p *pkg) hasTelltale(body []byte) bool {
	return slices.ContainsFunc(p.Telltales, func(word string) bool { return bytes.Contains(body, []byte(word)) })
}
