package gosource

import (
	"go/ast"
	"go/token"
)

// A declared lists the top-level names of one package.
type declared struct {
	Variables []string `json:"variables"`
	Others    []string `json:"others"`
}

// declarations reads a folder, and gives the names of each package in it. Build constraints are ignored, since a new
// import must clash with no name on any platform. What cannot be read or parsed declares nothing.
func declarations(dir string) (map[string]*declared, error) {
	packages := map[string]*declared{}
	for _, file := range readFolder(dir, nil) {
		if packages[file.Name.Name] == nil {
			packages[file.Name.Name] = &declared{Variables: []string{}, Others: []string{}}
		}
		for _, decl := range file.Decls {
			packages[file.Name.Name].add(decl)
		}
	}
	return packages, nil
}

func (d *declared) add(decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv == nil {
			d.Others = append(d.Others, decl.Name.Name)
		}
	case *ast.GenDecl:
		list := &d.Others
		if decl.Tok == token.VAR {
			list = &d.Variables
		}
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				*list = append(*list, spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					*list = append(*list, name.Name)
				}
			}
		}
	}
}
