package trace

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// Elsewhere is the path of a lock that a callee has found by itself, and that its caller cannot name.
const Elsewhere code.Path = "?"

// IsPaired reports whether e takes or gives back something whose methods come in pairs, as those of a lock do.
func IsPaired(e Effect) bool {
	return e.Act == known.Acquire || e.Act == known.Release && isSecondOfPair(e.How)
}

func isSecondOfPair(name string) bool {
	return name == "Unlock" || name == "RUnlock" || name == "Release" || name == "Stop"
}

// globals follows the locks that no local variable has, here and in callees.
func (w *walk) globals() {
	for _, mention := range w.mentions[nil] {
		v := w.Info.ObjectOf(mention.Node().(*ast.Ident))
		if mention.ParentEdgeKind() == edge.SelectorExpr_Sel {
			mention = mention.Parent()
		}
		if isLock(v.Type()) || code.HasField(cmp.Or(code.Elem(v.Type()), v.Type()), 2, isLock) {
			w.climb(mention, view{path: code.Path(code.Name(v))})
		}
	}
	for c := range w.Cursor.Preorder((*ast.CallExpr)(nil)) {
		call, effects := c.Node().(*ast.CallExpr), w.ofStatement(c)
		if effects != nil {
			for _, e := range effects.Globals {
				w.perform(c, Event{Effect: e})
			}
		}
		direct := w.Direct(call)
		name := code.ShortName(direct)
		mayLock := effects != nil || known.Pairs[name] != "" || isSecondOfPair(name)
		if !mayLock || !isLookedUp(direct.Fun) && !slices.ContainsFunc(call.Args, isLookedUp) {
			continue
		}
		for _, a := range w.Actions(call) {
			// Which lock it is cannot be told, so taking it only accounts for its release.
			if isLocking(a.Effect) && isLookedUp(a.Operand) {
				w.perform(c, Event{Effect: Effect{Act: a.Act, Path: Elsewhere, How: a.How, Conditional: a.Act == known.Acquire}})
			}
		}
	}
}

// isLookedUp reports whether e is what a call returns, or a part of that, as shardOf(key).mu is.
func isLookedUp(e ast.Expr) bool { return code.Call(code.Base(e)) != nil }

// ShortBody bounds the statements of a function whose one job may be to take or release something.
const ShortBody = 4

// ofStatement returns the effects of a call of a declared function that is made for them, and not for a value.
func (f *Func) ofStatement(c inspector.Cursor) *Effects {
	call := c.Node().(*ast.CallExpr)
	if !f.Thorough && (len(f.Body.List) > ShortBody || !DropsResults(c)) || code.CalleePackage(f.Info, call) == nil {
		return nil
	}
	return f.Effects(call.Fun)
}

// isLock reports whether t has a method that takes something, or is a list of such values.
func isLock(t types.Type) bool {
	return hasMethod(cmp.Or(code.Elem(t), t), func(name string) bool { return known.Pairs[name] != "" }, maxDepth)
}

// LockRoots lists the variables through which the function may take or release a lock. nil stands for the packages'.
func (f *Func) LockRoots() []*types.Var {
	roots := []*types.Var{nil}
	add := func(e ast.Expr) {
		if place, ok := f.Origin(e); ok && !slices.Contains(roots, place.Root) {
			roots = append(roots, place.Root)
		}
	}
	for c := range f.Cursor.Preorder((*ast.SelectorExpr)(nil), (*ast.CallExpr)(nil)) {
		if selector, ok := c.Node().(*ast.SelectorExpr); ok {
			if name := selector.Sel.Name; known.Pairs[name] != "" || isSecondOfPair(name) {
				add(selector.X)
			}
		} else if effects := f.ofStatement(c); effects != nil {
			call := c.Node().(*ast.CallExpr)
			if receiver, _ := code.Method(f.Info, call); slices.ContainsFunc(effects.Receiver, IsPaired) {
				add(receiver)
			}
			for i, arg := range code.Arguments(f.Info, call) {
				if slices.ContainsFunc(effects.Param(i), IsPaired) {
					add(arg)
				}
			}
		}
	}
	return roots
}

// IsSignal reports whether e wakes those that wait: it closes a channel, or is the Done of a WaitGroup.
func IsSignal(e Effect) bool { return e.Act == known.Signal && !e.Wrapped }
