package paths

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	names "govet-defer/go-analyzers/internal/model/known"
)

// branch returns what holds once cond has had the given truth, and whether it can have that.
// guarded says that the other outcome leaves the function at once.
func (w *walk) branch(known Known, cond ast.Expr, truth, guarded bool) (Known, bool) {
	cond = ast.Unparen(cond)
	switch e := cond.(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return w.branch(known, e.X, !truth, guarded)
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			return w.logical(known, e, truth, guarded)
		}
	}
	tested, want := w.test(cond, truth)
	err := w.matchedError(tested)
	value := w.Value(known, tested)
	if value == Unknown && err != nil && w.Value(known, err) == Zero {
		value = Zero
	}
	if value != Unknown {
		return known, value == want
	}
	if w.Avoid != nil && w.Avoid(cond, truth) {
		return nil, false
	}
	if err != nil && want == NonZero {
		known = w.With(known, err, NonZero)
	}
	// An author who tests shared state again after a guard clause expects that it has changed.
	if s := w.subject(tested); !s.shared || !guarded {
		known = known.with(s, want)
	}
	return known, true
}

func (w *walk) logical(known Known, e *ast.BinaryExpr, truth, guarded bool) (Known, bool) {
	goesOn := e.Op == token.LAND // the truth of the left side at which the right one is evaluated
	both, possible := w.branch(known, e.X, goesOn, guarded)
	if possible {
		both, possible = w.branch(both, e.Y, truth, guarded)
	}
	if w.budget--; truth == goesOn || w.Exhausted() {
		return both, possible
	}
	short, isShort := w.branch(known, e.X, truth, guarded)
	switch {
	case !isShort:
		return both, possible
	case !possible:
		return short, true
	}
	return short.meet(both), true
}

// test rewrites the outcome of a condition as the value of an expression: x != nil is true where x is not zero.
func (g *Graph) test(cond ast.Expr, truth bool) (ast.Expr, Value) {
	e, ok := cond.(*ast.BinaryExpr)
	if !ok {
		return cond, valueOf(truth)
	}
	if call := code.Call(e.X); call != nil && code.CalleeName(g.info, call) == "len" && g.isZero(e.Y) && e.Op == token.GTR {
		return e.X, valueOf(truth)
	}
	switch e.Op {
	case token.LEQ:
		return g.test(&ast.BinaryExpr{X: e.X, Op: token.GTR, Y: e.Y}, !truth)
	case token.GEQ:
		return &ast.BinaryExpr{X: e.X, Op: token.LSS, Y: e.Y}, valueOf(!truth)
	case token.GTR, token.LSS:
		return cond, valueOf(truth)
	}
	equal := truth == (e.Op == token.EQL)
	switch {
	case g.isZero(e.Y):
		return e.X, valueOf(!equal)
	case g.isZero(e.X):
		return e.Y, valueOf(!equal)
	case code.Object(g.info, e.Y) == types.Universe.Lookup("true"):
		return e.X, valueOf(equal)
	}
	return &ast.BinaryExpr{X: e.X, Op: token.EQL, Y: e.Y}, valueOf(equal)
}

func (g *Graph) isZero(e ast.Expr) bool {
	return (code.IsNil(g.info, e) || g.info.Types[e].Value != nil) && g.Value(nil, e) == Zero
}

// matchedError returns the error in a test that only a failure passes, such as err == io.EOF. Otherwise it is nil.
func (g *Graph) matchedError(test ast.Expr) ast.Expr {
	switch e := ast.Unparen(test).(type) {
	case *ast.BinaryExpr:
		if e.Op == token.EQL && code.IsError(g.info.TypeOf(e.X)) && g.Value(nil, e.Y) == NonZero {
			return e.X
		}
	case *ast.CallExpr:
		if names.RejectsNil[code.CalleeName(g.info, e)] {
			return e.Args[0]
		}
	}
	return nil
}

// Evaluating adds to known what the left sides of && and || must have been for a search to come to the part of a node
// at c. It reports whether they can be so.
func (g *Graph) Evaluating(c inspector.Cursor, known Known, s Search) (Known, bool) {
	w := &walk{Graph: g, Search: s}
	for _, outer := range slices.Backward(slices.Collect(c.Enclosing())) {
		e, ok := outer.Node().(*ast.BinaryExpr)
		if ok && (e.Op == token.LAND || e.Op == token.LOR) && code.Within(c.Node(), e.Y) {
			if known, ok = w.branch(known, e.X, e.Op == token.LAND, false); !ok {
				return known, false
			}
		}
	}
	return known, true
}
