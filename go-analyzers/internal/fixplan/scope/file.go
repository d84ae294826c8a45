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

	"golang.org/x/tools/go/analysis"
)

// A File answers what can be written at a place in one source file.
type File struct {
	Pkg    *types.Package
	Info   *types.Info
	Syntax *ast.File
	near   *types.Scope // where lookups start, since a search from the top passes every function of the file
}

func fileAt(pass *analysis.Pass, pos token.Pos) File {
	i := slices.IndexFunc(pass.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos <= f.FileEnd })
	return File{pass.Pkg, pass.TypesInfo, pass.Files[i], pass.TypesInfo.Scopes[pass.Files[i]]}
}

// Predates reports whether the file must build with a Go older than release.
func (f File) Predates(release string) bool {
	older := func(v string) bool { return version.IsValid(v) && version.Compare(v, release) < 0 }
	return older(f.Pkg.GoVersion()) || older(f.Info.FileVersions[f.Syntax])
}

// ScopeAt gives the innermost scope around pos.
func (f File) ScopeAt(pos token.Pos) *types.Scope { return cmp.Or(f.near.Innermost(pos), f.near) }

// Lookup gives what name means at pos.
func (f File) Lookup(name string, pos token.Pos) types.Object {
	_, obj := f.ScopeAt(pos).LookupParent(name, pos)
	return obj
}

// An Import is how a fix refers to a package.
type Import struct {
	Name    string `json:"name"`
	Path    string `json:"path"`
	Missing bool   `json:"missing"` // the file has yet to import it
}

// Standard refers to a top-level package of the standard library, by a name that nothing hides at any of the places.
func (f File) Standard(path string, places ...token.Pos) *Import {
	means := func(name string, obj types.Object) bool {
		return !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.Lookup(name, pos) != obj })
	}
	for _, imported := range f.Imports() {
		if imported.Imported().Path() == path && means(imported.Name(), imported) {
			return &Import{Name: imported.Name(), Path: path}
		}
	}
	name := path
	if !means(name, nil) {
		name = Numbered("std"+path, func(name string) bool { return means(name, nil) })
	}
	return &Import{Name: name, Path: path, Missing: true}
}

// Imports lists the imports that have a name.
func (f File) Imports() []*types.PkgName {
	var names []*types.PkgName
	for _, spec := range f.Syntax.Imports {
		if name := f.Info.PkgNameOf(spec); name != nil && name.Name() != "_" && name.Name() != "." {
			names = append(names, name)
		}
	}
	return names
}

// Spell writes t as source text that means t at pos. It fails for a type that is hidden, private or not imported.
func (f File) Spell(t types.Type, pos token.Pos) (string, bool) {
	t = types.Default(t)
	text := types.TypeString(t, func(p *types.Package) string {
		for _, imported := range f.Imports() {
			if imported.Imported().Path() == p.Path() {
				return imported.Name()
			}
		}
		return ""
	})
	meant, err := types.Eval(token.NewFileSet(), f.Pkg, pos, text)
	return WithoutCgoNames(text), err == nil && meant.IsType() && types.Identical(meant.Type, t)
}

// WithoutCgoNames undoes cgo's renaming of C types.
func WithoutCgoNames(text string) string { return strings.ReplaceAll(text, "_Ctype_", "C.") }

// CommentsIn lists the comments that start in a range.
func (f File) CommentsIn(start, end token.Pos) []*ast.Comment {
	first, _ := slices.BinarySearchFunc(f.Syntax.Comments, start, func(g *ast.CommentGroup, pos token.Pos) int {
		return int(g.End() - pos)
	})
	var comments []*ast.Comment
	for _, group := range f.Syntax.Comments[first:] {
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
func (f File) Erasable(start, end token.Pos) bool { return len(f.CommentsIn(start, end)) == 0 }

// Numbered gives the first of stem, stem2, stem3… that is free.
func Numbered(stem string, free func(string) bool) string {
	name := stem
	for n := 2; !free(name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

// Is reports whether e names obj.
func (f File) Is(e ast.Expr, obj types.Object) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && f.Info.ObjectOf(id) == obj
}

// CallsBuiltin reports whether n is a call of that built-in function.
func (f File) CallsBuiltin(n ast.Node, name string) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && f.Is(call.Fun, types.Universe.Lookup(name))
}
