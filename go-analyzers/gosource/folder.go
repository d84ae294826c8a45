package gosource

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

// A sourceFile is a parsed file of a folder.
type sourceFile struct {
	*ast.File
	name string
	fset *token.FileSet
}

// readFolder parses the Go files of dir, whatever their build constraints, but only those whose content is wanted.
// It leaves out what cannot be read or parsed.
func readFolder(dir string, wanted func(content []byte) bool) (files []sourceFile) {
	entries, _ := os.ReadDir(dir)
	fset := token.NewFileSet()
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil || wanted != nil && !wanted(content) {
			continue
		}
		if file, err := parser.ParseFile(fset, entry.Name(), content, parser.SkipObjectResolution|parser.ParseComments); err == nil {
			files = append(files, sourceFile{file, entry.Name(), fset})
		}
	}
	return files
}

// importPaths gives the file's imports by the names that they probably have.
func (f sourceFile) importPaths() map[string]string {
	paths := map[string]string{}
	for _, spec := range f.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		if spec.Name != nil {
			paths[spec.Name.Name] = imported
		} else {
			paths[path.Base(imported)] = imported
		}
	}
	return paths
}

func isName(e ast.Expr, name string) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == name
}
