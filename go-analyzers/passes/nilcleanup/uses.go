package nilcleanup

import (
	"go/ast"
	"go/types"
	"slices"
	"sync"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
)

// maxDepth bounds how far calls of literals are followed from a defer.
const maxDepth = 2

// A use is one mention of a variable or a field.
type use struct {
	expr  ast.Expr
	stack []ast.Node // from its statement or condition down to its parent
}

// placeOf returns the local variable or the field that n names, or else the zero Place.
func placeOf(info *types.Info, n ast.Node) (place code.Place) {
	switch n := n.(type) {
	case *ast.Ident:
		place.Root = code.Local(info, n)
	case *ast.SelectorExpr:
		place, _ = code.PlaceOf(info, n)
	}
	return place
}

// usesIn lists the mentions of place in n, outside function literals.
func (f *function) usesIn(n ast.Node, place code.Place) (uses []use) {
	ast.PreorderStack(n, nil, func(n ast.Node, stack []ast.Node) bool {
		if placeOf(f.Info, n) == place {
			uses = append(uses, use{n.(ast.Expr), slices.Clone(stack)})
		}
		return !code.IsNode[*ast.FuncLit](n)
	})
	return uses
}

// span is what a finding covers.
func (u use) span() ast.Node {
	if n := len(u.stack); n > 0 && (code.IsNode[*ast.SelectorExpr](u.stack[n-1]) || !code.IsNode[*ast.Ident](u.expr)) {
		return u.stack[n-1]
	}
	return u.expr
}

// panics reports whether u panics on nil. A method that accepts a nil receiver does not.
func (f *function) panics(u use) bool {
	return summary.PanicsIfNil(f.Info.TypeOf(u.expr)) && f.Facts.PanicsOnNil(u.expr, u.stack)
}

// firstPanic returns the first use of place that panics when the deferred literal runs where known holds, or nil.
// It must do so however the other conditions turn out: any may be the author's way to tell that the value is there.
func (v *value) firstPanic(place code.Place, known paths.Known) ast.Node {
	taking := func(outcome bool) []use {
		avoid := func(cond ast.Node, truth bool) bool { return truth != outcome && !v.isCallersChoice(cond) }
		return v.usesReached(v.d.Stmt.Call, known, query{place: place, isNil: true, search: paths.Search{Avoid: avoid}})
	}
	otherwise := sync.OnceValue(func() []use { return taking(false) })
	for _, u := range taking(true) {
		if v.panics(u) && u.isAmong(otherwise()) {
			return u.span()
		}
	}
	return nil
}

func (u use) isAmong(uses []use) bool {
	return slices.ContainsFunc(uses, func(other use) bool { return other.expr == u.expr })
}

// possibleUses lists the uses that the deferred literal may come to with the value in place.
func (v *value) possibleUses(known paths.Known) []use {
	return v.usesReached(v.d.Stmt.Call, known, query{place: v.place})
}

// isCallersChoice reports whether cond is a boolean parameter that the function does not change.
func (f *function) isCallersChoice(cond ast.Node) bool {
	place := placeOf(f.Info, cond)
	return place.Path == "" && code.IndexIn(f.Signature.Params(), place.Root) >= 0 && !f.Writes(place.Root)
}

// A query asks for the uses at which a place is known to be nil, or else for the others.
type query struct {
	place  code.Place
	isNil  bool
	search paths.Search
	depth  int
}

// usesReached answers q for the literal that call runs where known holds.
func (v *value) usesReached(call *ast.CallExpr, known paths.Known, q query) (uses []use) {
	lit, err := v.literalOf(call)
	if lit == nil || q.depth > maxDepth || err != nil && known.Var(err) != paths.NonZero {
		return nil
	}
	fn := v.FuncOf(lit)
	g := fn.Paths()
	// The defers that run first may set a flag. They leave a failure a failure.
	for _, captured := range fn.Variables() {
		if fn == v.d.Literal && !code.IsError(captured.Type()) && v.isSetByLaterDefer(captured) {
			known = known.WithVar(captured, paths.Unknown)
		}
	}
	for e := range code.Own[ast.Expr](lit.Body) {
		if code.IsRecover(v.Info, e) {
			known = g.With(known, e, paths.Zero)
		} else if star, ok := e.(*ast.StarExpr); ok && err == nil {
			if target := code.Local(v.Info, code.Addressed(fn.ArgumentFor(code.Local(v.Info, star.X), call))); target != nil {
				known = g.With(known, star, known.Var(target))
			}
		}
	}
	q.depth++
	reached := g.FromEntry(known, q.search)
	for _, n := range reached.Nodes() {
		for _, u := range v.usesIn(n, q.place) {
			_, isEvaluated := g.Evaluating(fn.CursorAt(u.expr), reached[n], q.search)
			if isEvaluated && (g.Value(reached[n], u.expr) == paths.Zero) == q.isNil {
				uses = append(uses, u)
			}
		}
		for inner := range code.Own[*ast.CallExpr](n) {
			if code.IsNode[ast.Stmt](n) {
				uses = append(uses, v.usesReached(inner, reached[n], q)...)
			}
		}
	}
	return uses
}

// literalOf returns the function literal that call runs, or nil. For onError(&err, func() {…}), whose callee acts
// only if err has failed, it also returns err.
func (f *function) literalOf(call *ast.CallExpr) (*ast.FuncLit, *types.Var) {
	if lit := f.Facts.Literal(call.Fun); lit != nil {
		return lit, nil
	}
	for i, arg := range code.Arguments(f.Info, call) {
		if code.Literal(arg) == nil {
			continue
		}
		for _, p := range f.Facts.Pointers(call, nil) {
			if p.Effect.Has(summary.Reads) && !p.Effect.Has(summary.Always) && f.Facts.Callee(call).Param(i).OnlyCalled {
				return code.Literal(arg), p.Root
			}
		}
	}
	return nil, nil
}
