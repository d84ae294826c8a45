package driver

import (
	"go/ast"
	"go/token"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/driver/abridge"
	"govet-defer/go-analyzers/internal/driver/vetx"
	"govet-defer/go-analyzers/internal/model/helper"
)

// abridge replaces the unit's files by what types and facts need of them. A package that cannot be abridged stays as
// it is, and unitchecker says what is wrong with it.
func (u *unit) abridge() error {
	sources := make([][]byte, len(u.GoFiles))
	for i, path := range u.GoFiles {
		var err error
		if sources[i], err = os.ReadFile(path); err != nil {
			return err
		}
	}
	importer := vetx.NewImporter(token.NewFileSet(), &u.Config)
	understood := true
	result, err := abridge.Package(sources, abridge.Options{
		NeedsBody: helper.NeedsBody,
		Telltales: helper.Telltales,
		PackageName: func(importPath string) string {
			pkg, err := importer.Import(importPath)
			if err != nil {
				understood = false
				return ""
			}
			return pkg.Name()
		},
	})
	if err != nil || !understood {
		return nil
	}

	var files []string
	for i, text := range result.Files {
		if text == nil {
			continue
		}
		path := filepath.Join(u.workDir, "abridged"+strconv.Itoa(i)+".go")
		if err := os.WriteFile(path, text, 0o666); err != nil {
			return err
		}
		u.standIn[path] = u.usersPath(u.GoFiles[i])
		files = append(files, path)
	}
	u.GoFiles = files
	for importPath, path := range u.ImportMap {
		if !result.Imports[importPath] {
			delete(u.PackageVetx, path)
		}
	}
	// The //go:build lines are gone, by which a file may ask for a newer language than its module's.
	u.GoVersion = ""
	return nil
}

// newLearner returns [helper.Analyzer], changed to see the same bodies whether or not the package was abridged.
func newLearner() *analysis.Analyzer {
	learner := *helper.Analyzer
	learner.Run = func(pass *analysis.Pass) (any, error) {
		for _, file := range pass.Files {
			for _, decl := range file.Decls {
				if decl, ok := decl.(*ast.FuncDecl); ok && !helper.NeedsBody(decl) {
					decl.Body = nil
				}
			}
		}
		return helper.Analyzer.Run(pass)
	}
	return &learner
}
