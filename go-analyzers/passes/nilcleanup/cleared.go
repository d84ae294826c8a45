package nilcleanup

import (
	"go/ast"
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
}

// nilAtReturn reports a literal that dereferences a captured variable which a return leaves nil.
func (v *value) nilAtReturn(exits []exit) bool {
	name := v.variable.Name()
	for _, e := range exits {
		if e.known.Var(v.variable) != paths.Zero {
			continue
		}
		if at := v.firstPanic(v.place, e.known); at != nil && e.clears {
			v.reportCleared(e, at, "a return sets %s to %s before the deferred call runs, which then panics here")
			return true
		} else if at != nil {
			f := v.pass.Reportf(at, "%s can return while %s is nil, and the deferred call then panics here", v.Name(), name)
			f.Relate(e, "%s is nil at this return", name)
			return true
		}
	}
	return false
}

// neverCleanedUp reports a clean-up that is meant for the returns which clear the result, and runs after no other.
// Whatever else it depends on, it then does nothing or panics.
func (v *value) neverCleanedUp(exits []exit) {
	i := slices.IndexFunc(exits, func(e exit) bool { return e.clears && !v.cleansUpBefore(e.ReturnStmt) })
	if i < 0 || !v.IsResult(v.variable) || v.graph.Exhausted() {
		return
	}
	for _, u := range v.possibleUses(exits[i].known.WithVar(v.variable, paths.NonZero)) {
		runs := func(e exit) bool { return !v.followsOwnFailure(e.ReturnStmt) && u.isAmong(v.possibleUses(e.known)) }
		if v.cleansUp(u) && !slices.ContainsFunc(exits, runs) {
			v.reportCleared(exits[i], u.span(),
				"this never cleans up %s: each return that needs it sets %[1]s to %s before the deferred call runs")
			return
		}
	}
}

// reportCleared gives format the variable's name, and its zero value.
func (v *value) reportCleared(e exit, at ast.Node, format string) {
	zero := "nil"
	if code.IsString(v.variable.Type()) {
		zero = `""`
	}
	f := v.pass.Reportf(at, format, v.variable.Name(), zero)
	f.Relate(e, "this sets %s to %s", v.variable.Name(), zero)
	f.Plan = func() finding.Plan { return fixplan.KeepInLocal(v.pass.Pass, v.Node, v.d.Stmt, v.variable) }
}

// exits lists the returns after the defer, if the variable is a result, is declared without a value or is set to nil.
func (v *value) exits() (exits []exit) {
	result := code.IndexIn(v.Signature.Results(), v.variable)
	leavesNil := func(step *flow.Step) bool {
		return step.Writes && (code.IsNode[*ast.DeclStmt](step.Stmt) && step.Value == nil || code.IsNil(v.Info, step.Value))
	}
	if result < 0 && !slices.ContainsFunc(v.StepsOf(v.variable), leavesNil) {
		return nil
	}
	reached := v.afterDefer()
	for _, n := range reached.Nodes() {
		ret, ok := n.(*ast.ReturnStmt)
		if !ok {
			continue
		}
		after, hadValue := v.graph.After(ret, reached[n]), reached[n].Var(v.variable) != paths.Zero
		isNil := after.Var(v.variable) == paths.Zero
		switch {
		case result < 0:
		case len(ret.Results) > 1 && isNil && after.Var(v.Result) == paths.Unknown:
			// Beside a nil, an error that may be a failure is taken for one.
			after = after.WithVar(v.Result, paths.NonZero)
		case len(ret.Results) == 1 && v.Facts.NilOnFailure(code.Call(ret.Results[0]), result):
			// "return f()" is one exit for the failure of f, and one for its success.
			failed := after.WithVar(v.variable, paths.Zero).WithVar(v.Result, paths.NonZero)
			exits, after = append(exits, exit{ret, failed, hadValue}), after.WithVar(v.Result, paths.Zero)
		}
		exits = append(exits, exit{ret, after, hadValue && isNil})
	}
	return exits
}

// cleansUp reports whether u acts on the value: it calls it, takes a method, hands it to a function, or ranges over it.
func (v *value) cleansUp(u use) bool {
	if len(u.stack) == 0 || slices.ContainsFunc(u.stack, v.onlyLogs) {
		return len(u.stack) == 0 && isList(v.variable.Type())
	}
	for _, n := range slices.Backward(u.stack) {
		switch n := n.(type) {
		case *ast.SelectorExpr, *ast.ParenExpr:
		case *ast.AssignStmt:
			selector, _ := u.span().(*ast.SelectorExpr)
			return selector != nil && v.Info.Selections[selector].Kind() == types.MethodVal && v.panics(u)
		case *ast.CallExpr:
			fun := v.Info.Types[n.Fun]
			return code.IsNode[ast.Stmt](u.stack[0]) && !fun.IsBuiltin() && !fun.IsType() && !v.acceptsNilReceiver(u, n)
		default:
			return false
		}
	}
	return false
}

func (v *value) onlyLogs(n ast.Node) bool {
	call, _ := n.(*ast.CallExpr)
	return call != nil && trace.Prints(v.Info, call)
}

// acceptsNilReceiver exempts a method that is written to be called on nil, unless the author tests for nil even so.
func (v *value) acceptsNilReceiver(u use, call *ast.CallExpr) bool {
	for test := range code.All[*ast.BinaryExpr](v.d.Stmt) {
		if x, _ := code.NilTest(v.Info, test, true); code.Local(v.Info, x) == v.variable {
			return false
		}
	}
	receiver, _ := code.Method(v.Info, call)
	return receiver == u.expr && code.Is[*types.Pointer](v.variable.Type()) && !v.panics(u)
}

// cleansUpBefore exempts a return whose own branch has acted on the value before.
func (v *value) cleansUpBefore(ret *ast.ReturnStmt) bool {
	steps := v.StepsOf(v.variable)
	i := len(steps) - len(flow.Below(steps, ret.Pos()-1))
	isInBranch := i > 0 && i < len(steps) && steps[i].Branch != nil && code.Within(steps[i-1].Node, steps[i].Branch)
	return isInBranch && slices.ContainsFunc(v.usesIn(steps[i-1].Stmt, v.place), v.cleansUp)
}

// followsOwnFailure reports whether ret is the return for the failure of the call that was to give the value.
func (v *value) followsOwnFailure(ret *ast.ReturnStmt) bool {
	above, _ := v.failuresAround(ret)
	if len(above) == 0 {
		return false
	}
	f := above[len(above)-1]
	return f.branch != nil && code.Within(ret, f.branch) && v.Facts.NilOnFailure(f.call, f.index)
}
