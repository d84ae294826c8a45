package learn

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/driver/graph"
)

// needs holds, for each imported package, the names that some code takes from it.
type needs map[*graph.Package]map[string]bool

// members returns those of names that d declares and exports. It type-checks what has not been asked for before.
func (d *dependency) members(names map[string]bool) []types.Object {
	d.mu.Lock()
	defer d.mu.Unlock()
	defer blame(d.source)
	wanted := d.exported
	if !names[allMembers] {
		wanted = slices.DeleteFunc(slices.Collect(maps.Keys(names)), func(name string) bool { return !token.IsExported(name) })
	}
	d.declare(slices.Clone(wanted), needs{})
	var members []types.Object
	for _, name := range wanted {
		if member := d.types.Scope().Lookup(name); member != nil {
			members = append(members, member)
		}
	}
	return members
}

// declare adds to d's types the declarations of names and of all that these mention, and to its views of other packages
// what these and needs ask for. A type always comes with all its methods. The caller holds the lock.
func (d *dependency) declare(names []string, needs needs) {
	if d.broken != nil {
		panic(d.broken)
	}
	defer func() {
		// The package is left half declared.
		if d.broken = recover(); d.broken != nil {
			panic(d.broken)
		}
	}()
	var batch []*declaration
	for len(names) > 0 {
		name := names[len(names)-1]
		names = names[:len(names)-1]
		for _, decl := range d.declarations[name] {
			if decl.outline == nil {
				decl.outline = appendOutline(nil, decl.content()[decl.start:decl.end])
				names = d.scan(decl.file, decl.outline, names, needs)
				batch = append(batch, decl)
			}
		}
		delete(d.declarations, name)
	}
	d.see(needs)
	if len(batch) == 0 {
		return
	}
	files := d.parseOutlines(batch)
	if d.withoutC {
		dropC(files)
	}
	config := &types.Config{IgnoreFuncBodies: true, GoVersion: d.source.GoVersion, Sizes: d.sizes, Importer: d}
	if err := types.NewChecker(config, d.fset, d.types, nil).Files(files); err != nil {
		panic(err)
	}
}

// scan adds to names and needs what code, which is from f, may mention of its own package and of others.
func (d *dependency) scan(f *file, code []byte, names []string, needs needs) []string {
	imports := f.imports()
	// The type checker copies their names when it first meets the file.
	for _, p := range imports.dots {
		needs.add(p, allMembers)
	}
	for qualifier, word := range mentions(code) {
		if qualifier == nil && d.declarations[string(word)] != nil {
			names = append(names, string(word))
		} else if p := imports.byName[string(qualifier)]; p != nil {
			needs.add(p, string(word))
		}
	}
	return names
}

func (n needs) add(p *graph.Package, name string) {
	if n[p] == nil {
		n[p] = map[string]bool{}
	}
	n[p][name] = true
}

// see completes d's views of other packages. The type checker is given a view in place of an imported package, whose
// own scope may grow at any time.
func (d *dependency) see(needs needs) {
	var packages []*graph.Package
	for p, names := range needs {
		maps.DeleteFunc(names, func(name string, _ bool) bool { return d.view(p).Scope().Lookup(name) != nil })
		if len(names) > 0 {
			packages = append(packages, p)
		}
	}
	errs := forEach(packages, func(_ int, p *graph.Package) error {
		for _, member := range d.require(p).members(needs[p]) {
			d.views[p].Scope().Insert(member)
		}
		return nil
	})
	if len(errs) > 0 {
		panic(errs[0])
	}
}

func (d *dependency) view(p *graph.Package) *types.Package {
	if d.views[p] == nil {
		d.views[p] = types.NewPackage(p.Path(), p.Name)
		d.views[p].MarkComplete()
	}
	return d.views[p]
}

// parseOutlines returns a file for each real one that batch has declarations of, and notes where their bodies are.
func (d *dependency) parseOutlines(batch []*declaration) []*ast.File {
	// The order of a type's methods shows in its export.
	slices.SortFunc(batch, func(a, b *declaration) int { return cmp.Or(a.index-b.index, a.start-b.start) })
	var files []*ast.File
	for len(batch) > 0 {
		f, text, count := batch[0].file, []byte("package "+d.source.Name+";"), 0
		text = append(text, f.imports().text...)
		for ; count < len(batch) && batch[count].file == f; count++ {
			text = append(text, batch[count].outline...)
			batch[count].outline = []byte{}
		}
		syntax := must(parser.ParseFile(d.fset, f.path, text, parser.SkipObjectResolution))
		syntax.GoVersion = f.imports().goVersion
		if len(syntax.Decls) != 1+count {
			panic(fmt.Errorf("%s: the outline has missed a declaration", f.path))
		}
		for i, decl := range syntax.Decls[1:] {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				d.bodies[decl.Name.Pos()] = body{f, batch[i].span, decl.Type.Params.Opening}
			}
		}
		d.shieldEarlierTypes(syntax)
		files, batch = append(files, syntax), batch[count:]
	}
	return files
}

// shieldEarlierTypes puts brackets around the B of "type A B" if B is declared already. The type checker's search for
// cycles follows a bare name, and expects to find its syntax among the files that it was given.
func (d *dependency) shieldEarlierTypes(syntax *ast.File) {
	for _, decl := range syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.TYPE {
			for _, spec := range decl.Specs {
				spec := spec.(*ast.TypeSpec)
				if id, ok := spec.Type.(*ast.Ident); ok && d.types.Scope().Lookup(id.Name) != nil {
					spec.Type = &ast.ParenExpr{Lparen: id.Pos(), X: id, Rparen: id.End() - 1}
				}
			}
		}
	}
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
	return d.view(p), nil
}
