package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A unit is an index of one package.
type unit struct {
	pass     *analysis.Pass
	model    *flow.Package
	flows    map[ast.Node]*flow.Func
	declared map[types.Object]*flow.Func

	callees           map[*flow.Func]*function
	commits           map[*flow.Func]bool
	writes            func() map[types.Object][]store
	recoveringMethods func() map[string]bool
	closesPlainValues func() bool
}

func newUnit(pass *analysis.Pass) *unit {
	u := &unit{
		pass:     pass,
		model:    flow.Of(pass),
		flows:    map[ast.Node]*flow.Func{},
		declared: map[types.Object]*flow.Func{},
		callees:  map[*flow.Func]*function{},
		commits:  map[*flow.Func]bool{},
	}
	for _, fn := range u.model.Funcs {
		u.flows[fn.Node] = fn
		if decl, ok := fn.Node.(*ast.FuncDecl); ok && pass.TypesInfo.Defs[decl.Name] != nil {
			u.declared[pass.TypesInfo.Defs[decl.Name]] = fn
		}
	}
	u.writes, u.recoveringMethods = sync.OnceValue(u.findWrites), sync.OnceValue(u.findRecoveringMethods)
	u.closesPlainValues = sync.OnceValue(u.findClosingOfPlainValues)
	return u
}

// indexOf gives the index of a function that the package declares, or nil.
func (u *unit) indexOf(callee types.Object) *function {
	fn := u.declared[origin(callee)]
	if fn != nil && u.callees[fn] == nil {
		u.callees[fn] = u.index(fn.Node)
	}
	return u.callees[fn]
}

func origin(obj types.Object) types.Object {
	if fn, ok := obj.(*types.Func); ok {
		return fn.Origin()
	}
	return obj
}

// A store is a place where a variable or a field gets a new value, other than its declaration.
type store struct {
	pos     token.Pos
	anyTime bool // its address is taken there
	grows   bool // the new value builds on the old one
}

func (u *unit) findWrites() map[types.Object][]store {
	info, writes := u.pass.TypesInfo, map[types.Object][]store{}
	// add goes from a place to all whose storage holds it.
	var add func(place ast.Expr, w store)
	add = func(place ast.Expr, w store) {
		if w.pos == token.NoPos && place != nil {
			w.pos = place.Pos()
		}
		switch place := ast.Unparen(place).(type) {
		case *ast.Ident:
			if v, ok := info.Uses[place].(*types.Var); ok {
				writes[v.Origin()] = append(writes[v.Origin()], w)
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
					writes[field.Origin()] = append(writes[field.Origin()], w)
				}
			}
		}
	}
	for _, file := range u.pass.Files {
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.AssignStmt:
				for a := range code.Assignments(n) {
					add(a.Target, store{grows: n.Tok != token.ASSIGN && n.Tok != token.DEFINE || code.Contains(info, a.Value, a.Target)})
				}
			case *ast.IncDecStmt:
				add(n.X, store{grows: true})
			case *ast.RangeStmt:
				add(n.Key, store{})
				add(n.Value, store{})
			case *ast.UnaryExpr:
				add(code.Addressed(n), store{anyTime: true})
			case *ast.SliceExpr:
				if code.Is[*types.Array](info.TypeOf(n.X)) {
					add(n.X, store{anyTime: true})
				}
			case *ast.SelectorExpr:
				if s := info.Selections[n]; s != nil && s.Kind() == types.MethodVal && !code.Is[*types.Pointer](s.Recv()) &&
					code.Is[*types.Pointer](s.Obj().(*types.Func).Signature().Recv().Type()) {
					add(n.X, store{anyTime: true})
				}
			}
		}
	}
	return writes
}

func (u *unit) findRecoveringMethods() map[string]bool {
	names := map[string]bool{}
	for obj := range u.declared {
		if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil && u.model.Facts.Of(fn).Recovers {
			names[fn.Name()] = true
		}
	}
	return names
}

// findClosingOfPlainValues reports whether the package looks for a closer in a reader or a writer, or hands one to
// code that does.
func (u *unit) findClosingOfPlainValues() bool {
	info := u.pass.TypesInfo
	isPlain := func(e ast.Expr) bool {
		t := info.TypeOf(e)
		return code.Is[*types.Interface](t) && !summary.CanEnd(t) && (code.HasMethod(t, "Read") || code.HasMethod(t, "Write"))
	}
	for _, file := range u.pass.Files {
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.TypeAssertExpr:
				if isPlain(n.X) && (n.Type == nil || code.HasMethod(info.TypeOf(n.Type), "Close")) {
					return true
				}
			case *ast.CallExpr:
				if slices.ContainsFunc(n.Args, func(arg ast.Expr) bool {
					return isPlain(arg) && !info.Types[n.Fun].IsType() && u.model.Facts.Handed(n, arg).Fate.Has(summary.MayEnd)
				}) {
					return true
				}
			}
		}
	}
	return false
}

// isUnconstrained reports whether every build has the file around pos.
func (u *unit) isUnconstrained(pos token.Pos) bool {
	return !code.IsConstrained(u.pass.Fset.File(pos).Name(), fileAt(u.pass, pos).syntax)
}

// isStandard reports whether the standard library declares obj.
func isStandard(obj types.Object) bool {
	if obj == nil || obj.Pkg() == nil {
		return false
	}
	first, _, _ := strings.Cut(obj.Pkg().Path(), "/")
	return strings.Contains(standardRoots, " "+first+" ")
}

// A path without a dot may also be a module's, so the standard library's top folders are listed.
const standardRoots = " archive bufio bytes cmp compress container context crypto database debug embed encoding errors" +
	" expvar flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime" +
	" slices sort strconv strings sync syscall testing text time unicode unique weak "
