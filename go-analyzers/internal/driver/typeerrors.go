package driver

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/driver/vetx"
)

// hasOverlay reports whether a file of the unit is replaced.
func (u *unit) hasOverlay() bool {
	return slices.ContainsFunc(u.GoFiles, func(path string) bool { return u.usersPath(path) != path })
}

// typeErrors returns all the unit's type errors, at their real lines, where unitchecker would stop at the first.
// It returns none for a unit that does not parse or has a broken import, which unitchecker reports well enough.
func (u *unit) typeErrors() []string {
	fset := token.NewFileSet()
	var files []*ast.File
	for _, path := range u.GoFiles {
		path = u.usersPath(path)
		file, err := parser.ParseFile(fset, path, u.content[path], parser.SkipObjectResolution)
		if err != nil {
			return nil
		}
		files = append(files, file)
	}
	importer := vetx.NewImporter(fset, &u.Config)
	for importPath := range u.ImportMap {
		if _, err := importer.Import(importPath); err != nil && importPath != "C" {
			return nil
		}
	}
	var errs []string
	config := types.Config{
		Importer:  importer,
		Sizes:     types.SizesFor("gc", build.Default.GOARCH),
		GoVersion: u.GoVersion,
		Error: func(err error) {
			typeErr := err.(types.Error)
			// Only cgo's directives lead to the user's file.
			isCgo := u.madeByCgo(fset.File(typeErr.Pos))
			errs = append(errs, fset.PositionFor(typeErr.Pos, isCgo).String()+": "+typeErr.Msg)
		},
	}
	_, _ = config.Check(u.ImportPath, fset, files, nil) // its error is the first of errs
	return errs
}
