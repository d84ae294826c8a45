package fixplan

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

// A file answers what can be written at a place in one source file.
type file struct {
	pkg    *types.Package
	info   *types.Info
	syntax *ast.File
	near   *types.Scope // where lookups start, since a search from the top passes every function of the file
}

func fileAt(pass *analysis.Pass, pos token.Pos) file {
	i := slices.IndexFunc(pass.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos <= f.FileEnd })
	return file{pass.Pkg, pass.TypesInfo, pass.Files[i], pass.TypesInfo.Scopes[pass.Files[i]]}
}

// predates reports whether the file must build with a Go older than release.
func (f file) predates(release string) bool {
	older := func(v string) bool { return version.IsValid(v) && version.Compare(v, release) < 0 }
	return older(f.pkg.GoVersion()) || older(f.info.FileVersions[f.syntax])
}

func (f file) scopeAt(pos token.Pos) *types.Scope { return cmp.Or(f.near.Innermost(pos), f.near) }

// lookup gives what name means at pos.
func (f file) lookup(name string, pos token.Pos) types.Object {
	_, obj := f.scopeAt(pos).LookupParent(name, pos)
	return obj
}

// A Package is how a fix refers to a package.
type Package struct {
	Name    string `json:"name"`
	Path    string `json:"path"`
	Missing bool   `json:"missing"` // the file has yet to import it
}

// standard refers to a top-level package of the standard library, by a name that nothing hides at any of the places.
func (f file) standard(path string, places ...token.Pos) *Package {
	means := func(name string, obj types.Object) bool {
		return !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.lookup(name, pos) != obj })
	}
	for _, imported := range f.imports() {
		if imported.Imported().Path() == path && means(imported.Name(), imported) {
			return &Package{Name: imported.Name(), Path: path}
		}
	}
	name := path
	if !means(name, nil) {
		name = numbered("std"+path, func(name string) bool { return means(name, nil) })
	}
	return &Package{Name: name, Path: path, Missing: true}
}

// imports lists the imports that have a name.
func (f file) imports() []*types.PkgName {
	var names []*types.PkgName
	for _, spec := range f.syntax.Imports {
		if name := f.info.PkgNameOf(spec); name != nil && name.Name() != "_" && name.Name() != "." {
			names = append(names, name)
		}
	}
	return names
}

// spell writes t as source text that means t at pos. It fails for a type that is hidden, private or not imported.
func (f file) spell(t types.Type, pos token.Pos) (string, bool) {
	t = types.Default(t)
	text := types.TypeString(t, func(p *types.Package) string {
		for _, imported := range f.imports() {
			if imported.Imported().Path() == p.Path() {
				return imported.Name()
			}
		}
		return ""
	})
	meant, err := types.Eval(token.NewFileSet(), f.pkg, pos, text)
	return withoutCgoNames(text), err == nil && meant.IsType() && types.Identical(meant.Type, t)
}

// withoutCgoNames undoes cgo's renaming of C types.
func withoutCgoNames(text string) string { return strings.ReplaceAll(text, "_Ctype_", "C.") }

// commentsIn lists the comments that start in a range.
func (f file) commentsIn(start, end token.Pos) []*ast.Comment {
	first, _ := slices.BinarySearchFunc(f.syntax.Comments, start, func(g *ast.CommentGroup, pos token.Pos) int {
		return int(g.End() - pos)
	})
	var comments []*ast.Comment
	for _, group := range f.syntax.Comments[first:] {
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

// erasable reports whether a range can be replaced with no comment lost.
func (f file) erasable(start, end token.Pos) bool { return len(f.commentsIn(start, end)) == 0 }

// numbered gives the first of stem, stem2, stem3… that is free.
func numbered(stem string, free func(string) bool) string {
	name := stem
	for n := 2; !free(name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}
