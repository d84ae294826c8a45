package main

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

func copyToVariable(fn *function) []*change {
	return copies(fn, "twin", func(v *types.Var) string { return v.Name() })
}

func copyToField(fn *function) []*change {
	qualify := func(pkg *types.Package) string {
		if pkg == fn.pkg.Types {
			return ""
		}
		return pkg.Name()
	}
	return copies(fn, "twin.value", func(v *types.Var) string {
		return "struct{ value " + types.TypeString(v.Type(), qualify) + " }{" + v.Name() + "}"
	})
}

// copies declares twin before a statement that uses a resource, and has the rest of the block say use in its place.
func copies(fn *function, use string, value func(*types.Var) string) (changes []*change) {
	for c, stmt := range cursors[ast.Stmt](fn) {
		rest, inList := following(c)
		switch stmt.(type) {
		case *ast.CaseClause, *ast.CommClause:
			continue
		}
		seen := map[*types.Var]bool{}
		for v := range code.Locals(fn.info, stmt) {
			if !inList || seen[v] || v.Pos() >= stmt.Pos() || !isShared(v.Type()) || !isResource(v.Type()) || !fn.isConstant(v) {
				continue
			}
			seen[v] = true
			var edits []edit
			for id := range code.All[*ast.Ident](&ast.BlockStmt{List: append([]ast.Stmt{stmt}, rest...)}) {
				if fn.is(id, v) {
					edits = append(edits, replace(id, use))
				}
			}
			changes = append(changes, &change{edits: append(edits, insert(stmt.Pos(), "twin := "+value(v)+"; "))})
		}
	}
	return changes
}

// isShared reports whether the copy of a value of type t stands for the same thing.
func isShared(t types.Type) bool {
	return code.Is[*types.Pointer](t) || code.Is[*types.Interface](t) || code.Is[*types.Signature](t)
}

// isConstant reports whether v keeps the value with which it is declared.
func (fn *function) isConstant(v *types.Var) bool {
	for _, a := range code.AllAssignments(fn.Body) {
		if fn.is(a.Target, v) && a.Target.Pos() != v.Pos() {
			return false
		}
	}
	for n := range code.All[ast.Node](fn.Body) {
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if fn.is(code.Addressed(n), v) {
				return false
			}
		case *ast.RangeStmt:
			if fn.is(n.Key, v) && n.Key.Pos() != v.Pos() || fn.is(n.Value, v) && n.Value.Pos() != v.Pos() {
				return false
			}
		}
	}
	return v.Kind() != types.ResultVar
}
