package nilcleanup

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
)

// maxDepth bounds how far calls of literals are followed from a defer.
const maxDepth = 2

// A use is one mention of a variable.
type use struct {
	id    *ast.Ident
	stack []ast.Node  // from its statement or condition down to its parent
	value paths.Value // of the variable there
}

// usesIn lists the mentions of v in n, outside function literals.
func usesIn(info *types.Info, n ast.Node, v *types.Var) []use {
	var uses []use
	ast.PreorderStack(n, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && info.Uses[id] == v {
			uses = append(uses, use{id: id, stack: slices.Clone(stack)})
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
	return uses
}

// span is what a finding covers.
func (u use) span() ast.Node {
	if len(u.stack) > 0 {
		if selector, ok := u.stack[len(u.stack)-1].(*ast.SelectorExpr); ok {
			return selector
		}
	}
	return u.id
}

// panics reports whether u panics on nil. A method that accepts a nil receiver does not.
func (f *function) panics(u use) bool {
	return summary.PanicsIfNil(f.Info.TypeOf(u.id)) && f.Facts.PanicsOnNil(u.id, u.stack)
}

// firstPanic returns the first use of target that certainly panics when the deferred literal runs where known holds.
func (v *value) firstPanic(target *types.Var, known paths.Known) (use, bool) {
	for _, u := range v.certainUses(target, known) {
		if u.value == paths.Zero && v.panics(u) {
			return u, true
		}
	}
	return use{}, false
}

// certainUses lists the uses of target that the deferred literal comes to, however the conditions that known does not
// decide turn out: any of them may be the author's way to tell that the value is there.
func (v *value) certainUses(target *types.Var, known paths.Known) []use {
	taking := func(outcome bool) []use {
		return v.usesReached(v.d.Stmt.Call, target, known, 0, paths.Search{
			Avoid: func(cond ast.Node, truth bool) bool { return truth != outcome && !v.isCallersChoice(cond) },
		})
	}
	uses := taking(true)
	if len(uses) == 0 {
		return nil
	}
	others := map[*ast.Ident]paths.Value{}
	for _, u := range taking(false) {
		others[u.id] = u.value
	}
	return slices.DeleteFunc(uses, func(u use) bool {
		value, ok := others[u.id]
		return !ok || value != u.value
	})
}

// possibleUses lists the uses of the variable that the deferred literal may come to.
func (v *value) possibleUses(known paths.Known) []use {
	return v.usesReached(v.d.Stmt.Call, v.variable, known, 0, paths.Search{})
}

// isCallersChoice reports whether cond is a boolean parameter that the function does not change.
func (f *function) isCallersChoice(cond ast.Node) bool {
	id, _ := cond.(*ast.Ident)
	if id == nil {
		return false
	}
	param := code.Local(f.Info, id)
	return code.IndexIn(f.Signature.Params(), param) >= 0 && !f.Writes(param)
}

func (v *value) usesReached(call *ast.CallExpr, target *types.Var, known paths.Known, depth int, s paths.Search) []use {
	lit, err := v.literalOf(call)
	if lit == nil || depth > maxDepth || err != nil && known.Var(err) != paths.NonZero {
		return nil
	}
	sig := v.Info.TypeOf(lit).(*types.Signature)
	g := v.FuncOf(lit).Paths()
	if depth == 0 {
		known = v.afterLaterDefers(known)
	}
	for star := range code.Own[*ast.StarExpr](lit.Body) {
		if i := code.IndexIn(sig.Params(), code.Local(v.Info, star.X)); i >= 0 && err == nil && len(call.Args) == sig.Params().Len() {
			if target := code.Local(v.Info, code.Addressed(call.Args[i])); target != nil {
				known = g.With(known, star, known.Var(target))
			}
		}
	}
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		if code.CalleeName(v.Info, call) == "recover" {
			known = g.With(known, call, paths.Zero)
		}
	}
	var uses []use
	reached := g.FromEntry(known, s)
	for _, n := range reached.Nodes() {
		for _, u := range usesIn(v.Info, n, target) {
			u.value = reached[n].Var(target)
			if _, ok := g.Evaluating(v.FuncOf(lit).CursorAt(u.id), reached[n], s); ok {
				uses = append(uses, u)
			}
		}
		if stmt, ok := n.(ast.Stmt); ok {
			for inner := range code.Own[*ast.CallExpr](stmt) {
				uses = append(uses, v.usesReached(inner, target, reached[n], depth+1, s)...)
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

// afterLaterDefers forgets the flags that the defers which run first may set. They leave a failure a failure.
func (v *value) afterLaterDefers(known paths.Known) paths.Known {
	if v.d.Literal == nil {
		return known
	}
	for _, captured := range v.d.Literal.Variables() {
		if known.Var(captured) != paths.Unknown && !code.IsError(captured.Type()) && v.writtenByLaterDefer(captured) {
			known = known.WithVar(captured, paths.Unknown)
		}
	}
	return known
}

// assigns reports whether the node n gives v a new value.
func assigns(fn *flow.Func, n ast.Node, v *types.Var) bool {
	for _, a := range code.Assignments(n) {
		if code.Local(fn.Info, a.Target) == v {
			return true
		}
	}
	return false
}
