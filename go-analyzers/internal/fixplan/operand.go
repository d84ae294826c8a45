package fixplan

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"unicode"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// An Operand is a part of a deferred call that must still be evaluated at the defer once the call is in a literal.
type Operand struct {
	At   Range  `json:"at"`
	Name string `json:"name"`
	Type string `json:"type"` // empty where the file cannot spell it for every platform
}

// operands collects those of one deferred call.
type operands struct {
	*function
	stmt     *ast.DeferStmt
	reserved []string
	list     []Operand
	spelled  []ast.Expr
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
	declared := selection.Obj().(*types.Func).Signature().Recv().Type()
	wantsPointer, isPointer := code.Is[*types.Pointer](declared), code.Is[*types.Pointer](receiver)
	id, isName := ast.Unparen(method.X).(*ast.Ident)
	switch {
	case len(selection.Index()) > 1 && o.embeddedMayChange(selection):
		o.pin(method, lastName(method)+"Func", selection.Type())
	case types.IsInterface(receiver), isPointer == wantsPointer, isPointer && types.IsInterface(declared):
		o.pin(method.X, lastName(method.X), receiver)
	case wantsPointer && isName && !selection.Indirect() && !o.sharedBetweenTurns(o.info.Uses[id]):
		// The call takes the variable's address, which stays the same.
	default:
		o.pin(method, lastName(method)+"Func", selection.Type())
	}
}

// embeddedMayChange reports whether a field on the way to a promoted method may be assigned after the defer.
func (o *operands) embeddedMayChange(selection *types.Selection) bool {
	t := selection.Recv()
	for _, i := range selection.Index()[:len(selection.Index())-1] {
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		field := t.Underlying().(*types.Struct).Field(i)
		if len(o.laterWrites(field)) > 0 {
			return true
		}
		t = field.Type()
	}
	return false
}

// pin makes e an operand, unless it will still have the same value when the function returns.
func (o *operands) pin(e ast.Expr, stem string, t types.Type) {
	if o.isStable(e) {
		return
	}
	if !token.IsIdentifier(stem) || stem == "_" {
		stem = "arg"
	}
	if !o.isFree(stem, o.node) || o.lookup(stem, o.stmt.Pos()) != nil {
		letters := []rune(stem)
		stem = "saved" + string(unicode.ToUpper(letters[0])) + string(letters[1:])
	}
	operand := Operand{At: rangeOf(e), Name: o.freshName(stem, o.node, o.reserved...)}
	if text, ok := o.spell(t, o.stmt.Pos()); ok && o.hasPortableType(e, map[types.Object]bool{}) {
		operand.Type, o.spelled = text, append(o.spelled, e)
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
		v, isVariable := o.info.Uses[e.Sel].(*types.Var)
		if o.info.Selections[e] == nil {
			return !isVariable || isStandard(v) && len(o.laterWrites(v)) == 0
		}
		return isVariable && len(o.info.Selections[e].Index()) == 1 && o.isStable(e.X) && len(o.laterWrites(v)) == 0 &&
			(!v.Exported() || !o.handedOnLater(rootOf(e)))
	case *ast.IndexExpr:
		return o.info.Types[e.Index].IsType()
	case *ast.IndexListExpr:
		return true
	case *ast.UnaryExpr:
		id, isName := ast.Unparen(e.X).(*ast.Ident)
		return e.Op == token.AND && isName && !o.sharedBetweenTurns(o.info.Uses[id])
	}
	return false
}

// staysPut reports whether nothing can change v after the defer.
func (o *operands) staysPut(v *types.Var) bool {
	ofOuterLoop := !o.flow.Owns(v) && v.Kind() == types.LocalVar && o.predates("go1.22")
	return v.Kind() != types.ResultVar && !ofOuterLoop && !o.sharedBetweenTurns(v) && len(o.laterWrites(v)) == 0 &&
		!(code.IsGlobal(v) && v.Exported())
}

// laterWrites lists the package's writes to a variable or a field that may come after the defer.
func (o *operands) laterWrites(v *types.Var) []store {
	from := o.stmt.Pos()
	if loop := o.loopAround(o.stmt, v.Pos()); loop != nil {
		from = loop.Pos()
	}
	if o.hasGoto || v.IsField() || !o.flow.Owns(v) {
		from = o.body.Pos()
	}
	return slices.DeleteFunc(slices.Clone(o.unit.writes()[v.Origin()]), func(w store) bool {
		earlier := o.mentionsIn(v, w.pos, w.pos+1)
		return !w.anyTime && w.pos < from && len(earlier) == 1 && o.owner(earlier[0]) == o.node
	})
}

// handedOnLater reports whether other code, which could set its exported fields, may get hold of the variable.
func (o *operands) handedOnLater(root *ast.Ident) bool {
	v := code.Local(o.info, root)
	return v == nil || v.Kind() != types.LocalVar || o.anyUse(v, func(u use) bool {
		field, ok := o.parent[u.id].(*ast.SelectorExpr)
		return !ok || o.info.Selections[field].Kind() != types.FieldVal
	})
}

// isFilledLater reports whether e holds a variable that is empty at the defer and set later, or that grows later.
// Like the error, such an operand was probably meant to be read at the return.
func (o *operands) isFilledLater(e ast.Expr) bool {
	for id := range code.Own[*ast.Ident](e) {
		v, ok := o.info.Uses[id].(*types.Var)
		if !ok || code.Addressed(e) != nil {
			continue
		}
		later := slices.DeleteFunc(o.laterWrites(v), func(w store) bool { return !code.Covers(o.node, w.pos) })
		if slices.ContainsFunc(later, func(w store) bool { return w.grows }) {
			return true
		}
		if read := o.flow.ReadAt(id); read != nil && (len(later) > 0 || o.flow.IsResult(v)) && slices.ContainsFunc(read.Origins(), o.isEmpty) {
			return true
		}
	}
	return false
}

// isEmpty reports whether a step gives its variable a value that only stands in until the real one comes.
func (f *function) isEmpty(origin *flow.Step) bool {
	if origin.Kind == flow.Entry {
		return f.flow.IsResult(origin.Var)
	}
	if origin.Value == nil {
		return origin.Declares
	}
	value := code.Unconvert(f.info, origin.Value)
	if fixed := f.info.Types[value].Value; fixed != nil {
		return slices.Contains([]string{"0", "-1", `""`, "false"}, fixed.ExactString()) || fixed.Kind() == constant.Bool
	}
	literal, isLiteral := value.(*ast.CompositeLit)
	return code.IsNil(f.info, value) || isLiteral && len(literal.Elts) == 0 || f.callsBuiltin(value, "make")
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

// declare settles how the operands are declared: as parameters of the literal, or else as variables before the defer,
// which get names that no other fix in the function has taken. It fails where there is no room for such variables.
func (o *operands) declare() bool {
	if !slices.ContainsFunc(o.list, func(operand Operand) bool { return operand.Type == "" }) {
		return true
	}
	o.spelled = nil
	for i := range o.list {
		operand := &o.list[i]
		operand.Name = numbered(operand.Name, func(name string) bool {
			at, taken := o.declared[name]
			return at == operand.At || !taken && o.isFree(name, o.node)
		})
		o.declared[operand.Name] = operand.At
	}
	return o.inList(o.stmt) && !o.hasGoto
}
