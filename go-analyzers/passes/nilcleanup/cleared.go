package nilcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// An exit is a return statement after the defer, with what holds when the deferred call starts.
type exit struct {
	*ast.ReturnStmt
	known  paths.Known
	clears bool // it replaces a value of the variable with nil

	cleansUpItself, followsOwnFailure bool // see cleansUpBefore and followsOwnFailure
}

// nilAtReturn reports a literal that dereferences a captured variable which a return leaves nil.
func (v *value) nilAtReturn() *finding.Finding {
	if !v.captured {
		return nil
	}
	for _, e := range v.exits() {
		if e.known.Var(v.variable) != paths.Zero {
			continue
		}
		u, ok := v.firstPanic(v.variable, e.known)
		if !ok {
			continue
		}
		name := v.variable.Name()
		if !e.clears {
			f := finding.At(u.span(), "%s can return while %s is nil, and the deferred call then panics here", v.Name(), name)
			f.Relate(e, "%s is nil at this return", name)
			return &f
		}
		f := finding.At(u.span(), "a return sets %s to nil before the deferred call runs, which then panics here", name)
		return v.cleared(f, e)
	}
	return nil
}

// neverCleanedUp reports a clean-up that is meant for the returns which clear the result, and runs after no other.
// Whatever else it depends on, it then does nothing or panics.
func (v *value) neverCleanedUp() *finding.Finding {
	if !v.captured || !v.IsResult(v.variable) {
		return nil
	}
	exits := v.exits()
	i := slices.IndexFunc(exits, func(e exit) bool { return e.clears && !e.cleansUpItself })
	if i < 0 {
		return nil
	}
	for _, u := range v.possibleUses(exits[i].known.WithVar(v.variable, paths.NonZero)) {
		if v.cleansUp(u) && !v.runsAfterAnotherReturn(u, exits) {
			f := finding.At(u.span(), "this never cleans up %s: each return that needs it sets %s to %s before the deferred call runs",
				v.variable.Name(), v.variable.Name(), zeroOf(v.variable.Type()))
			return v.cleared(f, exits[i])
		}
	}
	return nil
}

func (v *value) cleared(f finding.Finding, e exit) *finding.Finding {
	f.Relate(e, "this sets %s to %s", v.variable.Name(), zeroOf(v.variable.Type()))
	f.Plan = func() finding.Plan { return fixplan.KeepInLocal(v.pass, v.Node, v.d.Stmt, v.variable) }
	return &f
}

func zeroOf(t types.Type) string {
	if code.Is[*types.Basic](t) {
		return `""`
	}
	return "nil"
}

// exits lists the returns after the defer, but only the first of those that the deferred literal cannot tell apart.
func (v *value) exits() []exit {
	if !v.IsResult(v.variable) && !v.isEverNil() {
		return nil
	}
	var exits []exit
	add := func(ret *ast.ReturnStmt, before, after paths.Known) {
		e := exit{ReturnStmt: ret, known: after}
		e.clears = after.Var(v.variable) == paths.Zero && before.Var(v.variable) != paths.Zero
		e.cleansUpItself, e.followsOwnFailure = e.clears && v.cleansUpBefore(ret), v.followsOwnFailure(ret)
		if !slices.ContainsFunc(exits, func(other exit) bool { return v.lookAlike(e, other) }) {
			exits = append(exits, e)
		}
	}
	reached := v.afterDefer()
	for _, n := range reached.Nodes() {
		ret, ok := n.(*ast.ReturnStmt)
		if !ok {
			continue
		}
		after := v.atReturn(ret, reached[n])
		if v.forwardsFailure(ret) {
			add(ret, reached[n], after.WithVar(v.variable, paths.Zero).WithVar(v.Result, paths.NonZero))
			after = after.WithVar(v.Result, paths.Zero)
		}
		add(ret, reached[n], after)
	}
	return exits
}

func (v *value) lookAlike(a, b exit) bool {
	return a.clears == b.clears && a.cleansUpItself == b.cleansUpItself && a.followsOwnFailure == b.followsOwnFailure &&
		!slices.ContainsFunc(v.mentioned, func(variable *types.Var) bool { return a.known.Var(variable) != b.known.Var(variable) })
}

// isEverNil reports whether the function declares the variable without a value, or sets it to nil.
func (v *value) isEverNil() bool {
	for _, step := range v.StepsOf(v.variable) {
		if _, declares := step.Stmt.(*ast.DeclStmt); step.Writes && (declares && step.Value == nil || code.IsNil(v.Info, step.Value)) {
			return true
		}
	}
	return false
}

// atReturn returns what holds after ret. Beside a nil, an error that may be a failure is taken for one.
func (v *value) atReturn(ret *ast.ReturnStmt, before paths.Known) paths.Known {
	known := v.graph.After(ret, before)
	if v.Result != nil && len(ret.Results) > 1 && v.IsResult(v.variable) && known.Var(v.variable) == paths.Zero && known.Var(v.Result) == paths.Unknown {
		return known.WithVar(v.Result, paths.NonZero)
	}
	return known
}

// forwardsFailure reports whether ret is "return f()", where f returns nil for the variable with a failure.
func (v *value) forwardsFailure(ret *ast.ReturnStmt) bool {
	i := code.IndexIn(v.Signature.Results(), v.variable)
	return i >= 0 && len(ret.Results) == 1 && v.Facts.NilOnFailure(code.Call(ret.Results[0]), i)
}

// cleansUp reports whether u acts on the value: it calls it, takes a method, hands it to a function, or ranges over it.
func (v *value) cleansUp(u use) bool {
	if len(u.stack) == 0 {
		return code.Is[*types.Slice](v.variable.Type()) || code.Is[*types.Map](v.variable.Type())
	}
	if slices.ContainsFunc(u.stack, v.onlyLogs) {
		return false
	}
	for _, n := range slices.Backward(u.stack) {
		switch n := n.(type) {
		case *ast.SelectorExpr, *ast.ParenExpr:
		case *ast.AssignStmt:
			selector, _ := u.span().(*ast.SelectorExpr)
			return selector != nil && v.Info.Selections[selector].Kind() == types.MethodVal && v.panics(u)
		case *ast.CallExpr:
			_, isStatement := u.stack[0].(ast.Stmt)
			return isStatement && !v.Info.Types[n.Fun].IsBuiltin() && !v.Info.Types[n.Fun].IsType() && !v.acceptsNilReceiver(u, n)
		default:
			return false
		}
	}
	return false
}

func (v *value) onlyLogs(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && trace.Prints(v.Info, call)
}

// acceptsNilReceiver exempts a method that is written to be called on nil, unless the author tests for nil all the same.
func (v *value) acceptsNilReceiver(u use, call *ast.CallExpr) bool {
	for test := range code.All[*ast.BinaryExpr](v.d.Stmt) {
		if x, _ := code.NilTest(v.Info, test, true); code.Local(v.Info, x) == v.variable {
			return false
		}
	}
	receiver, _ := code.Method(v.Info, call)
	return receiver == u.id && code.Is[*types.Pointer](v.variable.Type()) && !v.panics(u)
}

// cleansUpBefore exempts a return whose own branch has acted on the value before.
func (v *value) cleansUpBefore(ret *ast.ReturnStmt) bool {
	steps := v.StepsOf(v.variable)
	i, found := slices.BinarySearchFunc(steps, ret.Pos(), func(s *flow.Step, pos token.Pos) int { return int(s.Node.Pos() - pos) })
	if !found || i == 0 || steps[i].Branch == nil || steps[i-1].Node.Pos() < steps[i].Branch.Pos() {
		return false
	}
	return slices.ContainsFunc(usesIn(v.Info, steps[i-1].Stmt, v.variable), v.cleansUp)
}

// runsAfterAnotherReturn exempts a clean-up that some return leads to with the value in place.
func (v *value) runsAfterAnotherReturn(u use, exits []exit) bool {
	return v.graph.Exhausted() || slices.ContainsFunc(exits, func(e exit) bool {
		return !e.followsOwnFailure && slices.ContainsFunc(v.possibleUses(e.known), func(other use) bool {
			return other.id == u.id && other.value != paths.Zero
		})
	})
}

// followsOwnFailure reports whether ret is the return for the failure of the call that was to give the value.
func (v *value) followsOwnFailure(ret *ast.ReturnStmt) bool {
	above := v.failuresOf(v.source)[:v.failuresAbove(ret)]
	if len(above) == 0 {
		return false
	}
	f := above[len(above)-1]
	return f.branch != nil && code.Covers(f.branch, ret.Pos()) && v.Facts.NilOnFailure(f.call, f.index)
}
