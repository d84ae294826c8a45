package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// An Operand is a part of a deferred call that must still be evaluated at the defer once the call is in a literal.
type Operand struct {
	At   Range  `json:"at"`
	Name string `json:"name"`
	Type string `json:"type"` // empty where the file cannot spell it
}

// operands collects those of one deferred call.
type operands struct {
	*function
	stmt     *ast.DeferStmt
	reserved []string
	list     []Operand
}

// callee pins what the call is made on.
func (o *operands) callee() {
	fun := ast.Unparen(o.stmt.Call.Fun)
	method, _ := fun.(*ast.SelectorExpr)
	selection := o.info.Selections[method]
	if selection == nil || selection.Kind() != types.MethodVal {
		o.pin(fun, lastName(fun), o.info.TypeOf(fun))
		return
	}
	receiver := o.info.TypeOf(method.X)
	_, wantsPointer := selection.Obj().(*types.Func).Signature().Recv().Type().(*types.Pointer)
	_, isPointer := receiver.Underlying().(*types.Pointer)
	id, isName := ast.Unparen(method.X).(*ast.Ident)
	switch {
	case types.IsInterface(receiver) || isPointer == wantsPointer:
		o.pin(method.X, lastName(method.X), receiver)
	case wantsPointer && isName && !selection.Indirect() && !o.sharedBetweenTurns(o.info.Uses[id]):
		// The call takes the variable's address, which stays the same.
	case isPointer && types.IsInterface(selection.Obj().(*types.Func).Signature().Recv().Type()):
		o.pin(method.X, lastName(method.X), receiver)
	default:
		o.pin(method, lastName(method)+"Func", selection.Type())
	}
}

// pin makes e an operand, unless it will still have the same value when the function returns.
func (o *operands) pin(e ast.Expr, stem string, t types.Type) {
	if o.isStable(e) {
		return
	}
	name := stem
	if id, ok := e.(*ast.Ident); ok && !slices.Contains(o.reserved, id.Name) {
		name = id.Name
	} else {
		if !token.IsIdentifier(stem) || stem == "_" || types.Universe.Lookup(stem) != nil {
			stem = "arg"
		}
		name = o.freshName(stem, o.stmt, o.reserved...)
	}
	operand := Operand{At: rangeOf(e), Name: name}
	if text, ok := o.spell(t, o.stmt.Pos()); ok {
		operand.Type = text
	} else {
		// It will be a variable of the block, which must hide nothing from the statements after it.
		operand.Name = o.freshName(stem, o.node, o.reserved...)
	}
	o.reserved, o.list = append(o.reserved, operand.Name), append(o.list, operand)
}

func (o *operands) isStable(e ast.Expr) bool {
	if tv := o.info.Types[e]; tv.Value != nil || tv.IsNil() || tv.IsType() || tv.IsBuiltin() {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		return true
	case *ast.Ident:
		v, isVariable := o.info.Uses[e].(*types.Var)
		return !isVariable || o.staysPut(v)
	case *ast.SelectorExpr:
		_, isFunction := o.info.Uses[e.Sel].(*types.Func)
		return isFunction && o.info.Selections[e] == nil
	case *ast.IndexExpr:
		return o.info.Types[e.Index].IsType()
	case *ast.IndexListExpr:
		return true
	case *ast.UnaryExpr:
		_, isName := ast.Unparen(e.X).(*ast.Ident)
		return e.Op == token.AND && isName
	}
	return false
}

// staysPut reports whether nothing can change v after the defer.
func (o *operands) staysPut(v *types.Var) bool {
	if !contains(o.node, v.Pos()) || o.sharedBetweenTurns(v) || o.isResult(v) {
		return false
	}
	from := o.stmt.End()
	if loop := o.loopAround(o.stmt, v.Pos()); loop != nil {
		from = loop.Pos()
	}
	if o.hasGoto {
		from = o.body.Pos()
	}
	// A struct or an array also changes through its parts, and any value through a method with a pointer receiver.
	changesInPlace := types.NewMethodSet(types.NewPointer(v.Type())).Len() > types.NewMethodSet(v.Type()).Len()
	switch v.Type().Underlying().(type) {
	case *types.Struct, *types.Array:
		changesInPlace = true
	}
	return !o.anyUse(v, func(u use) bool {
		if changesInPlace {
			return !contains(o.stmt, u.id.Pos())
		}
		return u.access == address || u.access == write && (u.id.Pos() > from || o.owner(u.id) != o.node)
	})
}

func (f *function) isResult(v *types.Var) bool {
	return f.header.Results != nil && contains(f.header.Results, v.Pos())
}

// sharedBetweenTurns reports whether v is a loop's variable, of which there is only one before Go 1.22.
func (f *function) sharedBetweenTurns(v types.Object) bool {
	id := f.declaration(v)
	if id == nil || !f.predates("go1.22") {
		return false
	}
	_, ranges := f.parent[id].(*ast.RangeStmt)
	_, counts := f.parent[f.parent[id]].(*ast.ForStmt)
	return ranges || counts
}

// declarable reports whether each operand can be a parameter of the literal, or else a variable before the defer.
func (o *operands) declarable() bool {
	untyped := slices.ContainsFunc(o.list, func(operand Operand) bool { return operand.Type == "" })
	return !untyped || o.inList(o.stmt) && !o.hasGoto
}
