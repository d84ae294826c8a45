package scope

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Store is a place where a variable or a field gets a new value, other than its declaration.
type Store struct {
	Pos     token.Pos
	AnyTime bool // its address is taken there
	Grows   bool // the new value builds on the old one
}

// Stores lists those of each variable and field.
type Stores map[types.Object][]Store

// StoresIn finds the stores of a package.
func StoresIn(pass *analysis.Pass) Stores {
	info, stores := pass.TypesInfo, Stores{}
	// add goes from a place to all whose storage holds it.
	var add func(place ast.Expr, w Store)
	add = func(place ast.Expr, w Store) {
		if w.Pos == token.NoPos && place != nil {
			w.Pos = place.Pos()
		}
		switch place := ast.Unparen(place).(type) {
		case *ast.Ident:
			if v, ok := info.Uses[place].(*types.Var); ok {
				stores[v.Origin()] = append(stores[v.Origin()], w)
			}
		case *ast.SelectorExpr:
			add(place.Sel, w)
			if selection := info.Selections[place]; selection != nil && !selection.Indirect() {
				add(place.X, w)
			}
		case *ast.IndexExpr:
			if code.Is[*types.Array](info.TypeOf(place.X)) {
				add(place.X, w)
			}
		case *ast.StarExpr:
			if fields, ok := info.TypeOf(place).Underlying().(*types.Struct); ok {
				for field := range fields.Fields() {
					stores[field.Origin()] = append(stores[field.Origin()], w)
				}
			}
		}
	}
	for _, file := range pass.Files {
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.AssignStmt:
				for _, a := range code.Assignments(n) {
					isCompound := n.Tok != token.ASSIGN && n.Tok != token.DEFINE
					add(a.Target, Store{Grows: isCompound || code.Contains(info, a.Value, a.Target)})
				}
			case *ast.IncDecStmt:
				add(n.X, Store{Grows: true})
			case *ast.RangeStmt:
				add(n.Key, Store{})
				add(n.Value, Store{})
			case *ast.UnaryExpr:
				add(code.Addressed(n), Store{AnyTime: true})
			case *ast.SliceExpr:
				if code.Is[*types.Array](info.TypeOf(n.X)) {
					add(n.X, Store{AnyTime: true})
				}
			case *ast.SelectorExpr:
				if s := info.Selections[n]; s != nil && code.TakesAddress(s) {
					add(n.X, Store{AnyTime: true})
				}
			}
		}
	}
	return stores
}

// IsStandard reports whether the standard library declares obj.
func IsStandard(obj types.Object) bool { return obj != nil && trace.IsStandard(obj.Pkg()) }
