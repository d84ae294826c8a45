package code

import (
	"go/ast"
	"go/types"
)

// Sources lists, for each local variable, the values that a function gives it anywhere.
type Sources map[*types.Var][]Assignment

// Ingredients lists, for each local variable, all that is stored in it or in a part of it, in any order.
type Ingredients map[*types.Var][]ast.Expr

// IngredientsIn collects those of the assignments, the range loops and the type switches in root.
func IngredientsIn(info *types.Info, root ast.Node) Ingredients {
	stored := Ingredients{}
	for n := range All[ast.Node](root) {
		assignments := Assignments(n)
		switch n := n.(type) {
		case *ast.RangeStmt:
			assignments = []Assignment{{Target: n.Value, Value: n.X}}
		case *ast.TypeSwitchStmt:
			for _, clause := range n.Body.List {
				if v, ok := info.Implicits[clause].(*types.Var); ok {
					stored[v] = append(stored[v], n.Assign.(*ast.AssignStmt).Rhs[0])
				}
			}
		}
		for _, a := range assignments {
			if place, _ := PlaceOf(info, a.Target); place.Root != nil && a.Value != nil {
				stored[place.Root] = append(stored[place.Root], a.Value)
			}
		}
	}
	return stored
}

// Any reports whether an expression that matches stands in n, or goes into a variable that n is made from.
func (stored Ingredients) Any(info *types.Info, n ast.Node, matches func(ast.Expr) bool) bool {
	seen := map[*types.Var]bool{}
	for work := []ast.Node{n}; len(work) > 0; work = work[1:] {
		for e := range All[ast.Expr](work[0]) {
			if matches(e) {
				return true
			}
			if v := Local(info, e); !seen[v] {
				seen[v] = true
				for _, value := range stored[v] {
					work = append(work, value)
				}
			}
		}
	}
	return false
}
