package flow

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
)

// A Mention is a place that names a function.
type Mention struct {
	Ident *ast.Ident
	In    *Func            // nil outside any function
	Call  inspector.Cursor // not valid where the function is only named
}

// Mentions lists where the package names a function or a method that has this name.
func (pkg *Package) Mentions(name string) []Mention {
	if pkg.mentions != nil {
		return pkg.mentions[name]
	}
	pkg.mentions = map[string][]Mention{}
	for _, file := range pkg.files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			id, _ := n.(*ast.Ident)
			if _, ok := pkg.Info.Uses[id].(*types.Func); ok {
				pkg.mentions[id.Name] = append(pkg.mentions[id.Name], pkg.mention(id, stack))
			}
			return true
		})
	}
	return pkg.mentions[name]
}

func (pkg *Package) mention(id *ast.Ident, stack []ast.Node) Mention {
	m := Mention{Ident: id}
	for _, outer := range stack {
		m.In = cmp.Or(pkg.byNode[outer], m.In)
	}
	if m.In != nil {
		fun := m.In.CursorAt(id)
		if fun.ParentEdgeKind() == edge.SelectorExpr_Sel {
			fun = fun.Parent()
		}
		if fun.ParentEdgeKind() == edge.CallExpr_Fun {
			m.Call = fun.Parent()
		}
	}
	return m
}

// Callers lists the mentions of fn itself, if it is a declared function.
func (fn *Func) Callers() []Mention {
	decl, ok := fn.Node.(*ast.FuncDecl)
	return slices.DeleteFunc(slices.Clone(fn.Mentions(fn.Name())), func(m Mention) bool {
		return !ok || fn.Info.Uses[m.Ident].(*types.Func).Origin() != fn.Info.Defs[decl.Name]
	})
}
