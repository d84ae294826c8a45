package trace

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// A walk follows one value from each of its mentions outwards, and on through the variables that get it.
type walk struct {
	*Func
	root     *types.Var
	events   []Event
	seen     map[*types.Var][]view
	taken    map[takenLock]*Event // nil once the literal has released it
	followed map[effectAt]bool
	stores   map[ast.Expr]bool // the fields that get the value, which does not replace it
}

// maxViews bounds how often one variable is followed.
const maxViews = 16

func (w *walk) variable(variable *types.Var, v view) {
	if slices.Contains(w.seen[variable], v) || len(w.seen[variable]) == maxViews {
		return
	}
	w.seen[variable] = append(w.seen[variable], v)
	for _, mention := range w.mentions[variable] {
		w.climb(mention, v)
	}
	for _, ret := range w.bare {
		if i := code.IndexIn(w.signatureAround(ret).Results(), variable); i >= 0 {
			w.returned(ret, i, v)
		}
	}
}

// climb goes out from the expression at c for as long as the result has something of the value.
func (w *walk) climb(c inspector.Cursor, v view) {
	e := c.Node().(ast.Expr)
	v.plain = v.plain || IsPlain(w.Info.TypeOf(e))
	outer := c.Parent()
	switch kind := c.ParentEdgeKind(); kind {
	case edge.ParenExpr_X, edge.StarExpr_X, edge.SliceExpr_X:
		w.climb(outer, v)
	case edge.UnaryExpr_X:
		if outer.Node().(*ast.UnaryExpr).Op == token.AND {
			w.climb(outer, v)
		} else {
			w.part(c, outer, v, code.Element)
		}
	case edge.IndexExpr_X:
		w.part(c, outer, v, code.Element)
	case edge.SelectorExpr_X:
		w.selected(c, v)
	case edge.TypeAssertExpr_X:
		w.asserted(outer, v)
	case edge.CallExpr_Fun:
		w.called(c, v)
	case edge.CallExpr_Args:
		w.passed(c, v)
	case edge.KeyValueExpr_Value:
		w.composed(outer, c, v)
	case edge.CompositeLit_Elts:
		w.composed(c, c, v)
	case edge.AssignStmt_Rhs, edge.ValueSpec_Values, edge.ReturnStmt_Results:
		w.yield(c, 0, v)
	case edge.AssignStmt_Lhs, edge.ValueSpec_Names, edge.RangeStmt_Key, edge.RangeStmt_Value:
		if id, ok := e.(*ast.Ident); v.inside == "" && (!ok && !w.stores[e] || ok && w.isRoot(id)) {
			w.emit(c, Event{Effect: Effect{Act: known.Replace, Path: v.path}, Subject: e})
		}
	case edge.RangeStmt_X:
		loop := outer.Node().(*ast.RangeStmt)
		element, ok := v.selecting(code.Element)
		for _, target := range []ast.Expr{loop.Key, loop.Value} {
			if variable := code.Local(w.Info, target); ok && variable != nil && w.Follows(variable.Type()) {
				w.variable(variable, element)
			}
		}
		w.used(c, v)
	case edge.SendStmt_Value, edge.KeyValueExpr_Key, edge.IndexExpr_Index:
		if kind == edge.SendStmt_Value || !code.Is[*types.Basic](w.Info.TypeOf(e)) {
			w.lost(c, v)
		}
	case edge.BinaryExpr_X:
		if code.IsString(w.Info.TypeOf(outer.Node().(ast.Expr))) {
			w.climb(outer, v.within(somewhere)) // a path below a folder
			return
		}
		w.used(c, v)
	default:
		w.used(c, v)
	}
}

// isRoot reports whether id names the variable at which the walk has started, and not a copy.
func (w *walk) isRoot(id *ast.Ident) bool { return w.Info.ObjectOf(id) == w.root }

func (w *walk) part(c, outer inspector.Cursor, v view, step code.Path) {
	if part, ok := v.selecting(step); ok && w.Follows(code.ValueType(w.Info, outer.Node().(ast.Expr), 0)) {
		w.climb(outer, part)
	} else {
		w.used(c, v)
	}
}

func (w *walk) selected(c inspector.Cursor, v view) {
	outer := c.Parent()
	sel := w.Info.Selections[outer.Node().(*ast.SelectorExpr)]
	if sel == nil {
		return
	}
	part, ok := v, true
	for _, field := range code.Fields(sel) {
		// Of a wrapper's fields, only one that streams leads to what it wraps.
		ok = ok && w.Follows(field.Type()) && (part.inside != somewhere || IsLive(field.Type()) || field.Embedded())
		if ok {
			part, ok = part.selecting(code.Field(field))
		}
	}
	switch {
	case !ok:
		w.used(c, v)
	case sel.Kind() == types.FieldVal:
		w.climb(outer, part)
	default:
		w.method(c, part)
	}
}

func (w *walk) asserted(assertion inspector.Cursor, v view) {
	as := func(t types.Type) (view, bool) {
		v := v
		v.plain = v.plain && (v.inside != "" || !CanEnd(t))
		// Whether it is closed now depends on its dynamic type, which is not known.
		if from := w.Info.TypeOf(assertion.Node().(*ast.TypeAssertExpr).X); isCloser(t) && !isCloser(from) {
			w.act(assertion, v, known.Unknown)
		}
		return v, w.Follows(t)
	}
	if t := assertion.Node().(*ast.TypeAssertExpr).Type; t != nil {
		if v, ok := as(w.Info.TypeOf(t)); ok {
			w.climb(assertion, v)
		}
		return
	}
	choice, _ := code.Around[*ast.TypeSwitchStmt](assertion)
	for _, clause := range choice.Node().(*ast.TypeSwitchStmt).Body.List {
		if variable, declares := w.Info.Implicits[clause].(*types.Var); declares {
			if v, ok := as(variable.Type()); ok {
				w.variable(variable, v)
			}
		}
	}
}

func isCloser(t types.Type) bool { return types.IsInterface(t) && code.HasMethod(t, "Close") }

// composed handles the value of an element of a composite literal.
func (w *walk) composed(element, value inspector.Cursor, v view) {
	literal := element.Parent().Node().(*ast.CompositeLit)
	if field := w.fieldFor(literal, element.Node().(ast.Expr)); v.pending != nil {
		w.lost(value, v)
	} else if field != nil {
		w.climb(element.Parent(), w.inField(value, v, w.Info.TypeOf(literal), field).within(code.Field(field)))
	} else {
		w.climb(element.Parent(), v.within(code.Element))
	}
}

// fieldFor returns the field that an element of a struct literal sets, or nil for another kind of literal.
func (f *Func) fieldFor(literal *ast.CompositeLit, element ast.Expr) *types.Var {
	fields := code.StructOf(f.Info.TypeOf(literal))
	if fields == nil {
		return nil
	}
	if pair, ok := element.(*ast.KeyValueExpr); ok {
		field, _ := code.Object(f.Info, pair.Key).(*types.Var)
		return field
	}
	return fields.Field(slices.Index(literal.Elts, element))
}

// inField is as for a field. A struct whose Close looks for a closer in a plain reader can release it after all.
func (w *walk) inField(c inspector.Cursor, v view, owner types.Type, field *types.Var) view {
	if known.Inherits[code.TypeName(owner)] && code.TypeName(w.Info.TypeOf(c.Node().(ast.Expr))) == "os.File" {
		v.plain = true
		return v
	}
	v = w.as(c, v, field.Type())
	if !v.plain || !IsPlain(field.Type()) || v.inside != "" {
		return v
	}
	if closer := w.Close(owner); closer != nil {
		ends := func(e Effect) bool { return e.Act.Has(known.Ends) && e.Path == code.Field(field) }
		v.plain = !slices.ContainsFunc(closer.Receiver, ends)
	}
	return v
}

// as returns the view of the expression at c as a value of type t. What becomes a mere writer is there to be written to.
func (w *walk) as(c inspector.Cursor, v view, t types.Type) view {
	if IsPlain(t) {
		if v.plain = true; takesWrites(t) && v.inside == "" {
			w.emit(c, Event{Effect: Effect{Act: known.Write, Path: v.path, Wrapped: true}, Subject: c.Node().(ast.Expr)})
		}
	}
	return v
}

// yield handles value i of the expression at c.
func (w *walk) yield(c inspector.Cursor, i int, v view) {
	switch c.ParentEdgeKind() {
	case edge.ReturnStmt_Results:
		w.returned(c.Parent(), i+c.ParentEdgeIndex(), v)
	case edge.AssignStmt_Rhs:
		w.stored(c, c.Parent().Node().(*ast.AssignStmt).Lhs[i+c.ParentEdgeIndex()], v)
	case edge.ValueSpec_Values:
		w.stored(c, c.Parent().Node().(*ast.ValueSpec).Names[i+c.ParentEdgeIndex()], v)
	case edge.CallExpr_Args:
		if code.Is[*types.Tuple](w.Info.TypeOf(c.Node().(ast.Expr))) {
			w.lost(c, v) // must(wrap(f))
			return
		}
		fallthrough
	default:
		w.climb(c, v)
	}
}

func (w *walk) stored(c inspector.Cursor, target ast.Expr, v view) {
	if code.IsBlank(target) {
		return
	}
	if selector, ok := ast.Unparen(target).(*ast.SelectorExpr); ok && w.Info.Selections[selector] != nil {
		v = w.inField(c, v, w.Info.TypeOf(selector.X), w.Info.Selections[selector].Obj().(*types.Var))
	} else {
		v = w.as(c, v, w.Info.TypeOf(target))
	}
	place, ok := code.PlaceOf(w.Info, target)
	switch variable := code.Local(w.Info, target); {
	case variable != nil && w.Owns(variable):
		if v.inside == "" && !v.plain && variable != w.root && w.isShared(variable, c) {
			w.act(c, v, known.Unknown)
		}
		if sources := w.Sources[variable]; variable != w.root && sources[len(sources)-1].Target.Pos() > target.Pos() {
			v = v.perhaps() // as in "cleanup = nil" once all has gone well
		}
		w.variable(variable, v)
	case ok && v.pending == nil && w.IsPrivate(place.Root):
		w.stores[ast.Unparen(target)] = true
		w.variable(place.Root, v.within(place.Path))
	default:
		w.lost(c, v)
	}
}

// isShared reports whether a variable that gets a value at c stands for others on other paths, or in other iterations.
func (w *walk) isShared(variable *types.Var, c inspector.Cursor) bool {
	for loop := range code.Loops(c) {
		if !code.Covers(loop.Node(), variable.Pos()) {
			return true
		}
	}
	count := 0
	for _, source := range w.Sources[variable] {
		if !code.IsNil(w.Info, source.Value) {
			count++
		}
	}
	return count > 1 || variable.Kind() == types.ParamVar
}

func (w *walk) returned(ret inspector.Cursor, i int, v view) {
	e := Effect{Act: known.Return, Path: v.path, Result: i, Inside: v.inside, Conditional: v.unsure}
	e.Plain = v.plain || IsPlain(w.signatureAround(ret).Results().At(i).Type())
	if p := v.pending; p != nil {
		e.Path, e.Inside, e.Plain = p.Path, somewhere, !p.Act.Has(known.Ends|known.Escape|known.Unknown)
		e.Wrapped = p.Act.Has(known.Read | known.Write)
	}
	w.emit(ret, Event{Effect: e, Captured: v.pending != nil})
}

func (w *walk) signatureAround(c inspector.Cursor) *types.Signature {
	if literal, ok := code.Around[*ast.FuncLit](c); ok {
		return w.Info.TypeOf(literal.Node().(ast.Expr)).(*types.Signature)
	}
	return w.Signature
}

// lost notes that the expression at c goes where it cannot be followed.
func (w *walk) lost(c inspector.Cursor, v view) {
	if v.plain {
		w.act(c, v, known.Keep)
	} else {
		w.act(c, v, known.Escape)
	}
}

func (w *walk) used(c inspector.Cursor, v view) { w.act(c, v, known.Use) }

// act notes that something is done to the expression at c, and not by a call.
func (w *walk) act(c inspector.Cursor, v view, act known.Act) {
	e := Event{Effect: Effect{Act: act, Path: v.path, Wrapped: v.inside != ""}, Subject: c.Node().(ast.Expr)}
	if v.pending != nil && act != known.Use {
		e = carried(*v.pending)
	}
	w.emit(c, e)
}

// carried returns what becomes of a value when a function that has the event e goes where it cannot be followed.
func carried(e Event) Event {
	act := known.Keep
	if e.Act.Has(known.Ends|known.Escape|known.Unknown) || e.Act == known.Return && !e.Plain {
		act = known.Escape
	}
	act |= e.Act & known.Write
	return Event{Effect: Effect{Act: act, Path: e.Path, How: e.How, Wrapped: e.Wrapped}, Subject: e.Subject, Captured: true}
}
