package driver

import (
	"go/ast"
	"go/token"
	"sort"
)

// functionAt names the declared function around pos, as "Save" or "Store.Save". It is empty at package level.
func functionAt(file *ast.File, pos token.Pos) string {
	i := sort.Search(len(file.Decls), func(i int) bool { return file.Decls[i].End() > pos })
	if i == len(file.Decls) {
		return ""
	}
	decl, ok := file.Decls[i].(*ast.FuncDecl)
	if !ok || pos < decl.Pos() {
		return ""
	}
	if decl.Recv != nil && len(decl.Recv.List) > 0 {
		// The type's name comes before any type parameter.
		for node := range ast.Preorder(decl.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name + "." + decl.Name.Name
			}
		}
	}
	return decl.Name.Name
}
