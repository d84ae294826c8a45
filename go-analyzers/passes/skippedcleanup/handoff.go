package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// endsOrHandsOn reports whether the function need no longer release r after the node n: there it is released,
// reassigned, returned, stored, or handed to code that may end it.
func (r *resource) endsOrHandsOn(n ast.Node) bool {
	if r.isReplacedAt(n) || len(r.releasesAt(n)) > 0 {
		return true
	}
	if r.lock != nil {
		return r.mayUnlock(n)
	}
	if slices.ContainsFunc(r.builtOn(), func(p place) bool { return len(releasesIn(r.function.releases[p], n)) > 0 }) {
		return true
	}
	if ret, ok := n.(*ast.ReturnStmt); ok && len(ret.Results) == 0 {
		return slices.ContainsFunc(slices.Collect(r.Signature.Results().Variables()), r.isHolder)
	}
	found := false
	ast.Inspect(n, func(part ast.Node) bool {
		if id, ok := part.(*ast.Ident); ok && !found {
			if v, ok := r.Info.Uses[id].(*types.Var); ok && r.isHolder(v) {
				found = r.escapes(id, v == r.variable)
			}
		}
		return !found
	})
	return found
}

// builtOn lists what the value was made from and can be closed too, such as the connection below a TLS client.
func (r *resource) builtOn() (places []place) {
	for _, arg := range r.acquisition.Args {
		if code.HasMethod(r.Info.TypeOf(arg), "Close") {
			places = append(places, placeOf(r.Info, arg))
		}
	}
	return places
}

// isHolder reports whether v holds the value, or something that works only until the value is released: a reader on
// top of it, a literal that uses it, or what came with a function that releases.
func (r *resource) isHolder(v *types.Var) bool {
	if r.holders == nil {
		r.holders = map[*types.Var]bool{}
		r.addHolder(r.variable)
		endsWithFunction := slices.ContainsFunc(r.proofs, func(rel *release) bool { return rel.deferred && !rel.guarded })
		for a := range code.Assignments(r.nodeOf(r.acquisition)) {
			if sibling := code.Local(r.Info, a.Target); sibling != nil && !endsWithFunction && code.Is[*types.Signature](r.variable.Type()) && !code.IsError(sibling.Type()) && !isBool(sibling.Type()) {
				r.addHolder(sibling)
			}
		}
	}
	return r.holders[v]
}

// maxHolders bounds the search for them.
const maxHolders = 16

func (r *resource) addHolder(v *types.Var) {
	if r.holders[v] || len(r.holders) >= maxHolders {
		return
	}
	r.holders[v] = true
	for _, step := range r.stepsWhileHeld(v) {
		if step.Kind != flow.Load && step.Kind != flow.Escape {
			continue
		}
		for a := range code.Assignments(step.Stmt) {
			if target := code.Local(r.Info, a.Target); target != nil && a.Value != nil && code.Within(step.Node, a.Value) && isLive(target.Type()) && !r.readsOtherField(step.Node) {
				r.addHolder(target)
			}
		}
	}
}

// stepsWhileHeld returns the steps of v that are written between the acquisition and the last place where r is held.
func (r *resource) stepsWhileHeld(v *types.Var) []*flow.Step {
	steps := r.StepsOf(v)
	search := func(pos token.Pos) int {
		return sort.Search(len(steps), func(i int) bool { return steps[i].Node.Pos() >= pos })
	}
	first := search(r.acquisition.End())
	return steps[first:max(first, search(r.end))]
}

// isLive reports whether a value of type t may go on working on what it was made from.
func isLive(t types.Type) bool {
	if name := code.TypeName(t); name == "bytes.Buffer" || name == "bytes.Reader" || code.IsError(t) {
		return false
	}
	return code.Is[*types.Signature](t) || code.Is[*types.Chan](t) || slices.ContainsFunc(
		[]string{"Read", "ReadAt", "Write", "Close", "Next", "Scan", "Decode", "Encode", "Done", "Recv"},
		func(method string) bool { return code.HasMethod(t, method) })
}

// readsOtherField reports whether n is the v in v.Field, where that field is not what is released.
func (r *resource) readsOtherField(n ast.Node) bool {
	selector, ok := r.parent(n).(*ast.SelectorExpr)
	if !ok || r.Info.Selections[selector] == nil || r.Info.Selections[selector].Kind() != types.FieldVal {
		return false
	}
	return !summary.CanEnd(r.Info.TypeOf(selector))
}

// escapes reports whether the expression e takes the resource out of the function's hands.
// e is the value itself, or else something that merely holds it.
func (r *resource) escapes(e ast.Expr, itself bool) bool {
	if lit := r.literalAround(e); lit != nil {
		return r.literalEscapes(lit, e, itself)
	}
	return r.goesOut(e, itself)
}

func (r *resource) goesOut(e ast.Expr, itself bool) bool {
	switch parent := r.parent(e).(type) {
	case *ast.ParenExpr, *ast.StarExpr, *ast.TypeAssertExpr, *ast.KeyValueExpr:
		return r.goesOut(parent.(ast.Expr), itself)
	case *ast.UnaryExpr:
		return parent.Op == token.AND && r.goesOut(parent, itself)
	case *ast.SelectorExpr:
		if r.Info.Selections[parent].Kind() == types.FieldVal {
			return !r.readsOtherField(e) && r.goesOut(parent, itself)
		}
		if call, ok := r.parent(parent).(*ast.CallExpr); ok && call.Fun == parent {
			return r.methodEnds(call, e, itself) || r.resultGoesOut(call)
		}
		return true
	case *ast.CallExpr:
		if r.Info.Types[parent.Fun].IsType() {
			return r.goesOut(parent, itself)
		}
		return parent.Fun != e && r.calleeTakes(parent, e, itself) || parent.Fun == e && itself || r.resultGoesOut(parent)
	case *ast.AssignStmt, *ast.ValueSpec:
		for a := range code.Assignments(parent) {
			if a.Value == ast.Unparen(e) && !code.IsBlank(a.Target) && !code.IsError(r.Info.TypeOf(a.Target)) {
				v := code.Local(r.Info, a.Target)
				return itself || v == nil || !r.Owns(v) || !r.isHolder(v) && isLive(v.Type())
			}
		}
		return false
	case *ast.CompositeLit, *ast.ReturnStmt, *ast.SendStmt, *ast.GoStmt:
		return true
	}
	return false
}

// resultGoesOut follows a call on the resource that runs in a goroutine, or that builds something on top of it.
func (r *resource) resultGoesOut(call *ast.CallExpr) bool {
	if _, isGo := r.parent(call).(*ast.GoStmt); isGo {
		return true
	}
	t := r.resultOf(call)
	return (isLive(t) || r.removes && isString(t)) && r.goesOut(call, false)
}

func isString(t types.Type) bool { return types.Identical(t, types.Typ[types.String]) }

// endings are the prefixes of the methods after which a value may need no release, beside those that prove one.
var endings = []string{"Close", "Stop", "Release", "Commit", "Rollback", "Abort", "Cancel", "Shutdown", "Finish", "Kill", "Terminate", "Done", "Detach"}

func (r *resource) methodEnds(call *ast.CallExpr, receiver ast.Expr, itself bool) bool {
	if r.removes {
		return false
	}
	method := strings.ToLower(code.ShortName(call))
	if !itself {
		// A wrapper that was given the value as a plain reader or writer leaves it open.
		return false
	}
	if slices.ContainsFunc(endings, func(prefix string) bool { return strings.HasPrefix(method, strings.ToLower(prefix)) }) {
		return true
	}
	return !isBool(r.Info.TypeOf(call)) && r.Facts.Handed(call, receiver).Fate.Has(summary.Closed|summary.Ended)
}

// endsItself leaves out the end of a loop such as "for rows.Next()", whose last call closes the value.
func (r *resource) endsItself(cond ast.Node, truth bool) bool {
	call, ok := cond.(*ast.CallExpr)
	if !ok || truth || r.variable == nil {
		return false
	}
	receiver, _ := code.Method(r.Info, call)
	if receiver == nil || code.Local(r.Info, receiver) != r.variable {
		return false
	}
	return r.Facts.Handed(call, receiver).Fate.Has(summary.Closed|summary.Ended) || code.ShortName(call) == "Next" && code.HasMethod(r.variable.Type(), "Scan")
}

// calleeTakes reports whether call may end or keep its argument e.
func (r *resource) calleeTakes(call *ast.CallExpr, e ast.Expr, itself bool) bool {
	name := code.CalleeName(r.Info, call)
	switch {
	case name == "append":
		return true
	case r.removes:
		return strings.Contains(code.ShortName(call), "Rename") || strings.Contains(code.ShortName(call), "Remove")
	case summary.Prints(r.Info, call), onlyStreams(name) && !isLive(r.resultOf(call)):
		return false
	case code.Is[*types.Basic](r.Info.TypeOf(e)):
		return !isSystemCall(r.Info, call) // no summary follows a descriptor
	}
	h := r.Facts.Handed(call, e)
	if r.getsPlainStream(call, e) && h.Fate.Has(summary.Kept) {
		h.Fate = h.Fate&^summary.Kept | summary.Held
	}
	if _, isStatement := r.parent(call).(*ast.ExprStmt); isStatement && h.Fate.Has(summary.Held|summary.Kept) {
		return true
	}
	return itself && (h.Fate.Has(summary.MayEnd) || len(h.Fields) > 0 || h.Fate.Has(summary.Passed) && summary.CanEnd(r.resultOf(call)))
}

// getsPlainStream reports whether a function of the standard library takes e as a mere reader or writer. Only those of
// net/http look for a closer in one.
func (r *resource) getsPlainStream(call *ast.CallExpr, e ast.Expr) bool {
	callee := typeutil.Callee(r.Info, call)
	if callee == nil || !summary.IsStandard(callee.Pkg()) || strings.HasPrefix(callee.Pkg().Path(), "net/http") {
		return false
	}
	for i, arg := range code.Arguments(r.Info, call) {
		if t := code.ParameterType(r.Info, call, i); arg == e {
			return !summary.CanEnd(t) && (code.HasMethod(t, "Read") || code.HasMethod(t, "ReadAt") || code.HasMethod(t, "Write"))
		}
	}
	return false
}

// resultOf returns the type of the first result of call.
func (f *function) resultOf(call *ast.CallExpr) types.Type {
	t := f.Info.TypeOf(call)
	if results, ok := t.(*types.Tuple); ok && results.Len() > 0 {
		return results.At(0).Type()
	}
	return t
}

// literalAround returns the outermost function literal around e, or nil.
func (r *resource) literalAround(e ast.Node) (outermost *ast.FuncLit) {
	for n := r.parent(e); n != nil; n = r.parent(n) {
		if lit, ok := n.(*ast.FuncLit); ok {
			outermost = lit
		}
	}
	return outermost
}

// literalEscapes reports whether lit, which mentions the resource as e, takes it out of the function's hands.
func (r *resource) literalEscapes(lit *ast.FuncLit, e ast.Expr, itself bool) bool {
	switch parent := r.parent(lit).(type) {
	case *ast.CallExpr:
		_, isGo := r.parent(parent).(*ast.GoStmt)
		return isGo || r.goesOut(e, itself) || r.resultGoesOut(parent)
	case *ast.AssignStmt:
		for a := range code.Assignments(parent) {
			if v := code.Local(r.Info, a.Target); a.Value == lit && v != nil && r.Facts.Literal(a.Target) == lit {
				// Its calls are followed, as far as they release.
				return r.goesOut(e, itself) && !r.isOnlyCalled(v, lit, e)
			}
		}
	}
	return true
}

// isOnlyCalled reports whether the mention e is a release in lit, and v, which holds lit, is called and not passed on.
func (r *resource) isOnlyCalled(v *types.Var, lit *ast.FuncLit, e ast.Expr) bool {
	return slices.ContainsFunc(r.releasesInLiteral(lit), func(rel release) bool { return code.Within(e, rel.call) }) &&
		!slices.ContainsFunc(r.StepsOf(v), func(step *flow.Step) bool {
			call, isCall := r.parent(step.Node).(*ast.CallExpr)
			return !step.Declares && (!isCall || call.Fun != step.Node)
		})
}
