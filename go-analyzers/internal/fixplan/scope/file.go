package scope

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"slices"
	"strconv"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// Predates reports whether the file must build with a Go older than release.
func (f *Function) Predates(release string) bool {
	older := func(v string) bool { return version.IsValid(v) && version.Compare(v, release) < 0 }
	return older(f.Pass.Pkg.GoVersion()) || older(f.Info.FileVersions[f.File])
}

// Lookup gives what name means at pos. A search from the top would pass every function of the file.
func (f *Function) Lookup(name string, pos token.Pos) types.Object {
	_, obj := cmp.Or(f.Scope.Innermost(pos), f.Scope).LookupParent(name, pos)
	return obj
}

// MeansTheSame reports whether a copy of e at pos names the same things.
func (f *Function) MeansTheSame(e ast.Expr, pos token.Pos) bool {
	for id := range code.All[*ast.Ident](e) {
		if obj := f.Info.Uses[id]; f.Mentioned(obj, id) && !code.Covers(e, obj.Pos()) && f.Lookup(id.Name, pos) != obj {
			return false
		}
	}
	return true
}

// FreshName gives a name like stem for use in n, which hides nothing there and is not among the reserved.
func (f *Function) FreshName(stem string, n ast.Node, reserved ...string) string {
	return Numbered(stem, func(name string) bool { return !slices.Contains(reserved, name) && f.IsFree(name, n) })
}

// IsFree reports whether name is neither in scope at the start of n nor mentioned in it.
func (f *Function) IsFree(name string, n ast.Node) bool {
	return f.Lookup(name, n.Pos()) == nil &&
		!slices.ContainsFunc(f.Named[name], func(obj types.Object) bool { return f.Mentioned(obj, n) })
}

// An Import is how a fix refers to a package.
type Import struct {
	Name, Path string
	Missing    bool // the file has yet to import it
}

// Imported refers to the first package that passes the test, by a name that nothing hides at any of the places.
func (f *Function) Imported(test func(*types.Package) bool, places ...token.Pos) *Import {
	for _, imported := range f.Imports() {
		if test(imported.Imported()) && f.means(imported.Name(), imported, places) {
			return &Import{Name: imported.Name(), Path: imported.Imported().Path()}
		}
	}
	return nil
}

// Standard does so for a top-level package of the standard library, which the file need not import yet.
func (f *Function) Standard(path string, places ...token.Pos) *Import {
	name := path
	if !f.means(name, nil, places) {
		name = Numbered("std"+path, func(name string) bool { return f.means(name, nil, places) })
	}
	imported := f.Imported(func(pkg *types.Package) bool { return pkg.Path() == path }, places...)
	return cmp.Or(imported, &Import{Name: name, Path: path, Missing: true})
}

func (f *Function) means(name string, obj types.Object, places []token.Pos) bool {
	return !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.Lookup(name, pos) != obj })
}

// Imports lists the imports that have a name.
func (f *Function) Imports() (names []*types.PkgName) {
	for _, spec := range f.File.Imports {
		if name := f.Info.PkgNameOf(spec); name != nil && name.Name() != "_" && name.Name() != "." {
			names = append(names, name)
		}
	}
	return names
}

// A Surround holds the names that matter to code which refers to a package that only TypeScript knows of.
type Surround struct {
	Package string
	Imports map[string]string // paths by name
	Locals  []string
}

// SurroundAt gives the names that are in use at pos, which is in the body.
func (f *Function) SurroundAt(pos token.Pos) Surround {
	s := Surround{Package: f.Pass.Pkg.Name(), Imports: map[string]string{}}
	for _, imported := range f.Imports() {
		s.Imports[imported.Name()] = imported.Imported().Path()
	}
	for block := f.Scope.Innermost(pos); block != f.Info.Scopes[f.File]; block = block.Parent() {
		for _, name := range block.Names() {
			if block.Lookup(name).Pos() < pos {
				s.Locals = append(s.Locals, name)
			}
		}
	}
	return s
}

// Spell writes t as source text that means t at pos. It fails for a type that is hidden, private or not imported.
func (f *Function) Spell(t types.Type, pos token.Pos) (string, bool) {
	text := types.TypeString(t, func(p *types.Package) string {
		if imported := f.Imported(func(other *types.Package) bool { return other.Path() == p.Path() }); imported != nil {
			return imported.Name
		}
		return ""
	})
	meant, err := types.Eval(token.NewFileSet(), f.Pass.Pkg, pos, text)
	return WithoutCgoNames(text), err == nil && meant.IsType() && types.Identical(meant.Type, t)
}

// WithoutCgoNames undoes cgo's renaming of C types.
func WithoutCgoNames(text string) string { return strings.ReplaceAll(text, "_Ctype_", "C.") }

// CommentsIn lists the comments that start in a range.
func (f *Function) CommentsIn(start, end token.Pos) (comments []*ast.Comment) {
	first, _ := slices.BinarySearchFunc(f.File.Comments, start, func(g *ast.CommentGroup, pos token.Pos) int {
		return int(g.End() - pos)
	})
	for _, group := range f.File.Comments[first:] {
		if group.Pos() >= end {
			break
		}
		for _, c := range group.List {
			// cgo puts /*line*/ comments, which the user's file lacks, around each use of C.
			if start <= c.Pos() && c.Pos() < end && !strings.HasPrefix(c.Text, "/*line :") {
				comments = append(comments, c)
			}
		}
	}
	return comments
}

// Erasable reports whether a range can be replaced with no comment lost.
func (f *Function) Erasable(start, end token.Pos) bool { return len(f.CommentsIn(start, end)) == 0 }

// Numbered gives the first of stem, stem2, stem3… that is free.
func Numbered(stem string, free func(string) bool) string {
	name := stem
	for n := 2; !free(name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}
