package fixplan

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"unicode"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// operands are the parts of a deferred call that must still be evaluated at the defer once the call is in a literal.
// Each becomes a variable before the defer, so that no type is written out which may differ by platform.
type operands struct {
	*function
	stmt     *ast.DeferStmt
	reserved []string
	list     []fields
}

// callee pins what the call is made on.
func (o *operands) callee() {
	fun := ast.Unparen(o.stmt.Call.Fun)
	method, _ := fun.(*ast.SelectorExpr)
	selection := o.Info.Selections[method]
	if selection == nil || selection.Kind() != types.MethodVal {
		o.pin(fun, lastName(fun))
		return
	}
	receiver := o.Info.TypeOf(method.X)
	declared := selection.Obj().(*types.Func).Signature().Recv().Type()
	wantsPointer, isPointer := code.Is[*types.Pointer](declared), code.Is[*types.Pointer](receiver)
	changes := func(embedded *types.Var) bool { return len(o.laterWrites(embedded)) > 0 }
	isFixed := !slices.ContainsFunc(code.Fields(selection), changes)
	isPassedAsItIs := types.IsInterface(receiver) || isPointer == wantsPointer || isPointer && types.IsInterface(declared)
	if isFixed && isPassedAsItIs {
		o.pin(method.X, lastName(method.X))
	} else if !isFixed || !code.TakesAddress(selection) || !o.keepsAddress(method.X) {
		o.pin(method, lastName(method)+"Func")
	}
}

// pin makes e an operand, unless it will still have the same value when the function returns.
func (o *operands) pin(e ast.Expr, stem string) {
	if o.isStable(e) {
		return
	}
	if !token.IsIdentifier(stem) || stem == "_" {
		stem = "arg"
	}
	if !o.IsFree(stem, o.Node) || o.Lookup(stem, o.stmt.Pos()) != nil {
		letters := []rune(stem)
		stem = "saved" + string(unicode.ToUpper(letters[0])) + string(letters[1:])
	}
	// Other fixes may declare their operands in the same block.
	name := scope.Numbered(stem, func(name string) bool {
		at, taken := o.declared[name]
		return at == e || !taken && !slices.Contains(o.reserved, name) && o.IsFree(name, o.Node)
	})
	o.declared[name], o.list = e, append(o.list, fields{"at": e, "name": name})
}

func (o *operands) isStable(e ast.Expr) bool {
	if tv := o.Info.Types[e]; tv.Value != nil || tv.IsNil() || tv.IsType() || tv.IsBuiltin() {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		return true
	case *ast.Ident:
		v, isVariable := o.Info.Uses[e].(*types.Var)
		return !isVariable || o.keepsAddress(e) && o.staysPut(v)
	case *ast.SelectorExpr:
		v, isVariable := o.Info.Uses[e.Sel].(*types.Var)
		if o.Info.Selections[e] == nil {
			return !isVariable || scope.IsStandard(v) && len(o.laterWrites(v)) == 0
		}
		return isVariable && len(o.Info.Selections[e].Index()) == 1 && o.isStable(e.X) && len(o.laterWrites(v)) == 0 &&
			(!v.Exported() || !o.handedOnLater(code.Base(e)))
	case *ast.IndexExpr:
		return o.Info.Types[e.Index].IsType()
	case *ast.IndexListExpr:
		return true
	case *ast.UnaryExpr:
		return e.Op == token.AND && o.keepsAddress(e.X)
	}
	return false
}

// staysPut reports whether nothing can change v after the defer.
func (o *operands) staysPut(v *types.Var) bool {
	return v.Kind() != types.ResultVar && len(o.laterWrites(v)) == 0 && !(code.IsGlobal(v) && v.Exported())
}

// laterWrites lists the package's writes to a variable or a field that may come after the defer.
func (o *operands) laterWrites(v *types.Var) []scope.Store {
	from := o.LoopStart(o.stmt, v.Pos())
	if o.HasGoto || v.IsField() || !o.Flow.Owns(v) {
		from = o.Body.Pos()
	}
	return slices.DeleteFunc(slices.Clone(o.Stores()[v.Origin()]), func(w scope.Store) bool {
		earlier := o.MentionsIn(v, w.Pos, w.Pos+1)
		return !w.AnyTime && w.Pos < from && len(earlier) == 1 && o.Owner(earlier[0]) == o.Node
	})
}

// handedOnLater reports whether other code, which could set its exported fields, may get hold of the variable.
func (o *operands) handedOnLater(root ast.Expr) bool {
	v := code.Local(o.Info, root)
	return v == nil || v.Kind() != types.LocalVar || slices.ContainsFunc(o.Uses(v), func(id *ast.Ident) bool {
		field, ok := o.Parent(id).(*ast.SelectorExpr)
		return !ok || o.Info.Selections[field].Kind() != types.FieldVal
	})
}

// isMeantLate reports whether e measures the time since something, or holds a variable that is empty at the defer and
// set later, or that grows later. Like the error, such an operand was probably meant to be read at the return.
func (o *operands) isMeantLate(e ast.Expr) bool {
	for id := range code.Own[*ast.Ident](e) {
		if obj := o.Info.Uses[id]; code.Name(obj) == "time.Since" || code.Name(obj) == "time.Time.Sub" {
			return true
		}
		v, ok := o.Info.Uses[id].(*types.Var)
		if !ok || code.Addressed(e) != nil {
			continue
		}
		later := slices.DeleteFunc(o.laterWrites(v), func(w scope.Store) bool { return !code.Covers(o.Node, w.Pos) })
		if slices.ContainsFunc(later, func(w scope.Store) bool { return w.Grows }) {
			return true
		}
		read, isSetLater := o.Flow.ReadAt(id), len(later) > 0 || o.Flow.IsResult(v)
		if read != nil && isSetLater && slices.ContainsFunc(read.Origins(), o.isEmpty) {
			return true
		}
	}
	return false
}

// isEmpty reports whether a step gives its variable a value that only stands in until the real one comes.
func (f *function) isEmpty(origin *flow.Step) bool {
	if origin.Value == nil {
		return origin.Declares || origin.Kind == flow.Entry && f.Flow.IsResult(origin.Var)
	}
	value := code.Unconvert(f.Info, origin.Value)
	if fixed := f.Info.Types[value].Value; fixed != nil {
		return slices.Contains([]string{"0", "-1", `""`}, fixed.ExactString()) || fixed.Kind() == constant.Bool
	}
	literal, isLiteral := value.(*ast.CompositeLit)
	isMade := code.Call(value) != nil && code.CalleeName(f.Info, code.Call(value)) == "make"
	return code.IsNil(f.Info, value) || isLiteral && len(literal.Elts) == 0 || isMade
}

// keepsAddress reports whether e names one variable for good. Before Go 1.22, the turns of a loop share its variable,
// and one from outside the function may be such a one.
func (f *function) keepsAddress(e ast.Expr) bool {
	v := code.Local(f.Info, e)
	if v == nil || v.Kind() != types.LocalVar || !f.Predates("go1.22") {
		return code.IsNode[*ast.Ident](ast.Unparen(e))
	}
	head := f.Parent(f.Declaration(v))
	return f.Flow.Owns(v) && !code.IsNode[*ast.RangeStmt](head) && !code.IsNode[*ast.ForStmt](f.Parent(head))
}

// fit reports whether there is room for the variables.
func (o *operands) fit() bool { return len(o.list) == 0 || o.InList(o.stmt) && !o.HasGoto }
