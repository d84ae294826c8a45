package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Use is a place at which something becomes of a value.
type Use struct {
	Node ast.Expr // the value, or a variable that it was copied to
	Handling
}

// Follow lists what root does with the value that the expressions matched by is stand for, under that name and in
// every local variable that it is copied to. Function literals are included, and the order of statements is ignored.
// Calling a method that leaves the value open, like handing it to such a function, is not listed.
func (f *Facts) Follow(root ast.Node, is func(ast.Expr) bool) []Use {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.follow(root, is)
}

// A follower traces one value through one function.
type follower struct {
	*inference
	root   ast.Node
	copies map[*types.Var]string // to the field of the value that it holds, or "" for the value itself
}

func (in *inference) follow(root ast.Node, is func(ast.Expr) bool) (uses []Use) {
	f := follower{in, root, map[*types.Var]string{}}
	for known := -1; known != len(f.copies); {
		known, uses = len(f.copies), nil
		ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
			switch n.(type) {
			case *ast.Ident, *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr:
				e := n.(ast.Expr)
				if field, isCopy := f.copies[code.Local(in.info, e)]; isCopy || is(e) {
					if h := f.climb(e, stack, field); h.Fate != 0 || h.Fields != nil {
						uses = append(uses, Use{e, h})
					}
				}
			}
			return true
		})
	}
	return uses
}

// climb goes out from e for as long as the expression still yields the value, or the named field of it.
func (f follower) climb(e ast.Expr, stack []ast.Node, field string) (all Handling) {
	add := func(h Handling) {
		if field == "" {
			all.add(h)
		} else if h.Fate.Has(Closed|Ended) || h.Fields != nil {
			all.add(Handling{Fields: []string{field}})
		}
	}
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.ParenExpr, *ast.StarExpr, *ast.UnaryExpr:
		case *ast.SliceExpr:
		case *ast.IndexExpr:
			if parent.X != e {
				return all
			}
		case *ast.TypeAssertExpr:
			if parent.Type == nil {
				f.copyToCases(stack, field)
				return all
			}
			if t := f.info.TypeOf(parent.Type); !types.IsInterface(t) && !CanEnd(t) {
				return all // a value that can be ended is not of that type
			}
		case *ast.SelectorExpr:
			selection := f.info.Selections[parent]
			if selection == nil || parent.X != e {
				return all
			}
			if selection.Kind() == types.MethodVal {
				h := f.method(parent)
				h.Fate &^= Passed
				add(h)
				return all
			}
			if !mayBeEnded(selection.Type()) && !hasEndingField(selection.Type()) || code.Is[*types.Signature](selection.Type()) {
				return all
			}
			if field == "" {
				field = parent.Sel.Name
			}
		case *ast.CallExpr:
			if parent.Fun == e {
				add(Handling{Fate: Ended})
				return all
			}
			if f.info.Types[parent.Fun].IsType() {
				break
			}
			h := f.handed(parent, e)
			passed := h.Fate.Has(Passed)
			if h.Fate &^= Passed; passed && code.Is[*types.Tuple](f.info.TypeOf(parent)) {
				h.Fate |= f.lost(e)
				passed = false
			}
			if add(h); !passed {
				return all
			}
		case *ast.KeyValueExpr:
		case *ast.CompositeLit:
			if owner := f.info.TypeOf(parent); structOf(owner) != nil {
				add(Handling{Fate: f.stored(owner, f.fieldFor(parent, e))})
				return all
			}
		default:
			add(Handling{Fate: f.settle(e, parent, field)})
			return all
		}
		e = parent.(ast.Expr)
	}
	return all
}

// settle says what becomes of the value e in parent, which does not yield it in turn.
func (f follower) settle(e ast.Expr, parent ast.Node, field string) Fate {
	switch parent := parent.(type) {
	case *ast.BinaryExpr:
		if x, _ := code.NilTest(f.info, parent, true); x != nil {
			return NilAware
		}
	case *ast.ReturnStmt:
		return Passed
	case *ast.SendStmt:
		if parent.Value == e {
			return f.lost(e)
		}
	case *ast.RangeStmt:
		if parent.X == e {
			f.copyTo(code.Local(f.info, parent.Value), field)
			if code.Is[*types.Chan](f.info.TypeOf(e)) {
				f.copyTo(code.Local(f.info, parent.Key), field)
			}
		}
	}
	for a := range code.Assignments(parent) {
		if a.Value != ast.Unparen(e) || a.Index > 0 {
			continue
		}
		if v := code.Local(f.info, a.Target); v != nil {
			f.copyTo(v, field)
			if v.Kind() == types.ResultVar {
				return Passed
			}
			if v.Pos() < f.root.Pos() && v.Kind() == types.LocalVar {
				return f.lost(a.Target)
			}
		} else if target, ok := a.Target.(*ast.SelectorExpr); ok && f.info.Selections[target] != nil {
			return f.stored(f.info.TypeOf(target.X), f.info.Selections[target].Obj().(*types.Var))
		} else if id, ok := a.Target.(*ast.Ident); !ok || id.Name != "_" {
			return f.lost(a.Target)
		}
	}
	return 0
}

// lost gives the fate of a value that goes out of sight with the type of e.
func (f follower) lost(e ast.Expr) Fate {
	if t := f.info.TypeOf(e); t != nil && types.IsInterface(t) && !CanEnd(t) && !code.IsAny(t) {
		return Held
	}
	return Kept
}

func (f follower) copyTo(v *types.Var, field string) {
	if _, known := f.copies[v]; v != nil && !known {
		f.copies[v] = field
	}
}

// copyToCases handles the x.(type) at the top of stack.
func (f follower) copyToCases(stack []ast.Node, field string) {
	for _, n := range slices.Backward(stack) {
		if choice, ok := n.(*ast.TypeSwitchStmt); ok {
			for _, clause := range choice.Body.List {
				if v, ok := f.info.Implicits[clause].(*types.Var); ok && mayBeEnded(v.Type()) {
					f.copyTo(v, field)
				}
			}
			return
		}
	}
}

// fieldFor gives the field that an element of a struct literal sets.
func (f follower) fieldFor(literal *ast.CompositeLit, element ast.Expr) *types.Var {
	if pair, ok := element.(*ast.KeyValueExpr); ok {
		if field, ok := f.info.Uses[pair.Key.(*ast.Ident)].(*types.Var); ok {
			return field
		}
		return types.NewField(token.NoPos, nil, "", types.Typ[types.Invalid], false)
	}
	return structOf(f.info.TypeOf(literal)).Field(slices.Index(literal.Elts, element))
}
