package nilcleanup

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"sort"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// A failure is "v, err = f()", taken to fail.
type failure struct {
	node   ast.Node   // the assignment or the variable specification
	step   *flow.Step // that sets the error
	call   *ast.CallExpr
	target ast.Expr // v
	index  int      // of v among the results
	branch ast.Node // that the next test of the error leads to for a failure, if any
}

// deferredBeforeTest reports a defer that uses the result of a call before the call's error is tested.
func (v *value) deferredBeforeTest() bool {
	for _, f := range v.failuresInPlace() {
		err := f.step.Var
		if v.variable == nil && !v.isPlainField(f) || v.failsTheTest() || v.StateAt(err, v.d.Step) == flow.Nil {
			continue
		}
		before, _ := v.graph.Before(f.node)
		known, reached := v.followFailure(f, f.node, v.failed(f, before), v.d.Stmt)[v.d.Stmt]
		if !reached {
			continue
		}
		rest := v.followFailure(f, v.d.Stmt, known, nil)
		cause := v.causeOf(f, rest)
		if cause == "" {
			continue
		}
		if at := v.panicAfter(rest); at != nil && v.Facts.NilOnFailure(f.call, f.index) {
			found := v.pass.Reportf(at, "%s is nil if %s fails, and %s, so this panics",
				types.ExprString(v.expr), code.ShortName(f.call), cause)
			found.Relate(f.call, "this returns nil with an error")
			branch := branchAfter(v.Func, err, v.d.Stmt)
			test, _ := v.CursorAt(branch).Parent().Node().(*ast.IfStmt)
			isPlain := v.variable != nil && v.source == v.place && v.call == v.d.Stmt.Call
			if isPlain && test != nil && test.Body == branch && test.Init == nil {
				found.Plan = func() finding.Plan { return fixplan.MoveDeferDown(v.pass.Pass, v.Node, v.d.Stmt, test, v.variable) }
			}
			return true
		}
	}
	return false
}

// causeOf says why the failure f comes to the defer. It is "" unless the author looks at the error, and so expects one.
func (v *value) causeOf(f failure, rest paths.Reached) string {
	err, handling := f.step.Var, code.Statements(f.branch)
	doesMore := func(stmt ast.Stmt) bool { return !v.onlyLogs(code.SoleCall(stmt)) }
	readsFailure := func(read *flow.Step) bool {
		hasFailed := read.Kind == flow.Load && rest[v.graph.NodeAt(v.CursorAt(read.Node))].Var(err) == paths.NonZero
		return hasFailed && (code.IsNode[*ast.ReturnStmt](read.Node) || read.Replaces(f.step))
	}
	isLaterTest := func(step *flow.Step) bool { return step.Kind == flow.Test && v.d.Step.Reaches(step) }
	switch later := flow.Below(v.StepsOf(err), v.d.Stmt.End()); {
	case len(handling) > 0 && f.branch.End() < v.d.Stmt.Pos() && !slices.ContainsFunc(handling, doesMore):
		return "that is only logged"
	case !slices.ContainsFunc(later, readsFailure):
		return ""
	case slices.ContainsFunc(later, isLaterTest):
		return "the defer comes before the test of " + err.Name()
	}
	return "nothing tests " + err.Name()
}

// isPlainField reports whether f stands in the block of the defer, and the test of its error comes next. Any call may
// set or test a field, so that is as far as one is followed.
func (v *value) isPlainField(f failure) bool {
	isTestedBelow := f.branch != nil && f.branch.Pos() > v.d.Stmt.End()
	return isTestedBelow && f.step.Branch == v.d.Step.Branch && code.Same(v.Info, f.target, v.expr)
}

// setByLaterFailure reports a literal that dereferences a captured variable which a failing call sets after the defer.
func (v *value) setByLaterFailure() bool {
	_, below := v.failuresAround(v.d.Stmt)
	if v.source != v.place || v.failsTheTest() {
		return false
	}
	for _, f := range below {
		before, reached := v.afterDefer()[f.node]
		if !reached || v.graph.Exhausted() {
			continue
		}
		at := v.panicAfter(v.followFailure(f, f.node, v.failed(f, before), nil))
		if at != nil && v.Facts.NilOnFailure(f.call, f.index) {
			found := v.pass.Reportf(at, "%s sets %s to nil if it fails, and the deferred call then panics here",
				code.ShortName(f.call), v.variable.Name())
			found.Relate(f.call, "this returns nil with an error")
			return true
		}
	}
	return false
}

// failsTheTest exempts a function of a test file that returns no error: the panic only adds to a test's failure.
func (f *function) failsTheTest() bool {
	return f.Result == nil && code.InTestFile(f.pass.Fset, f.Node.Pos())
}

// failuresIn lists, for each variable and field, the calls that give it a value beside an error that is kept.
func failuresIn(fn *flow.Func) map[code.Place][]failure {
	failures := map[code.Place][]failure{}
	for _, step := range fn.Steps {
		call := code.Call(step.Value)
		if step.Kind != flow.Assign || !code.IsError(step.Var.Type()) || call == nil {
			continue
		}
		node := code.Parent(fn.CursorAt(step.Node)).Node()
		for _, a := range code.Assignments(node) {
			if place := placeOf(fn.Info, a.Target); place != (code.Place{}) && a.Value == call && a.Target != step.Node {
				f := failure{node, step, call, a.Target, a.Index, branchAfter(fn, step.Var, node)}
				failures[place] = append(failures[place], f)
			}
		}
	}
	return failures
}

// failuresAround returns the failures of the value that are written above n, and those below it.
func (v *value) failuresAround(n ast.Node) (above, below []failure) {
	all := v.failures[v.source]
	i := sort.Search(len(all), func(i int) bool { return all[i].node.Pos() >= n.Pos() })
	return all[:i], all[i:]
}

// failuresInPlace lists those failures above the defer whose value it may find.
func (v *value) failuresInPlace() []failure {
	above, _ := v.failuresAround(v.d.Stmt)
	for i, f := range slices.Backward(above) {
		if f.step.Dominates(v.d.Step) {
			return above[i:]
		}
	}
	return above
}

// branchAfter returns the block or the case that runs for a failure, if what next happens to err is a test for nil.
func branchAfter(fn *flow.Func, err *types.Var, node ast.Node) ast.Node {
	next := flow.Below(fn.StepsOf(err), node.End())
	if len(next) == 0 {
		return nil
	}
	cond := code.Parent(fn.CursorAt(next[0].Node))
	test, _ := cond.Node().(ast.Expr)
	if x, isNil := code.NilTest(fn.Info, test, true); x != nil {
		switch choice := code.Parent(cond).Node().(type) {
		case *ast.IfStmt:
			if isNil {
				return choice.Else
			}
			return choice.Body
		case *ast.CaseClause:
			if !isNil {
				return choice
			}
		}
	}
	return nil
}

// failed returns what holds once f has failed.
func (v *value) failed(f failure, before paths.Known) paths.Known {
	return v.graph.With(v.graph.After(f.node, before), f.target, paths.Zero).WithVar(f.step.Var, paths.NonZero)
}

// followFailure follows the paths on which f has failed from one node up to another, which may be nil.
func (v *value) followFailure(f failure, from ast.Node, known paths.Known, to ast.Node) paths.Reached {
	setsTarget := func(a code.Assignment) bool { return code.Contains(v.Info, f.target, a.Target) }
	return v.graph.From(from, known, paths.Search{Stop: func(n ast.Node) bool {
		replaced := slices.ContainsFunc(code.Assignments(n), setsTarget) && (v.captured || from != v.d.Stmt)
		return n == to || replaced || v.endsFirst(f, n)
	}})
}

// endsFirst exempts a path on which the function's own body, at n, dereferences the value. Or it hands the untested
// error to a function that may not return, as require.NoError(t, err).
func (v *value) endsFirst(f failure, n ast.Node) bool {
	asserts := func(u use) bool {
		return code.IsNode[*ast.ExprStmt](n) && v.ReadAt(u.expr) != nil && v.StateOf(u.expr) != flow.NonNil
	}
	isBody := !code.IsNode[ast.Expr](n) && !code.Within(v.call.Fun, n)
	return slices.ContainsFunc(v.usesIn(n, code.Place{Root: f.step.Var}), asserts) ||
		isBody && slices.ContainsFunc(append(v.usesIn(n, v.place), v.usesIn(n, v.source)...), v.panics)
}

// panicAfter returns the use that panics, or nil, where rest follows both the failure and the defer statement.
func (v *value) panicAfter(rest paths.Reached) ast.Node {
	var operands []use
	if !v.captured {
		operands = v.usesIn(v.call, v.place)
	}
	if i := slices.IndexFunc(operands, v.panicsAtOnce); i >= 0 {
		return operands[i].span()
	}
	for _, n := range slices.DeleteFunc(rest.Nodes(), v.skipsDeferredCalls) {
		var at ast.Node
		known := v.graph.After(n, rest[n])
		if v.variable == nil {
			known = v.graph.With(known, v.expr, paths.Zero) // a search forgets a field of what may be shared
		}
		if v.captured {
			at = v.firstPanic(v.place, known)
		}
		for _, u := range operands {
			if param := v.parameterFor(u); param != nil {
				at = cmp.Or(at, v.firstPanic(code.Place{Root: param}, known.WithVar(param, paths.Zero)))
			} else if v.panics(u) {
				at = cmp.Or(at, u.span())
			}
		}
		if at != nil {
			return at
		}
	}
	return nil
}

// panicsAtOnce reports whether the defer statement itself dereferences the operand u.
func (v *value) panicsAtOnce(u use) bool {
	receiver, _ := code.Method(v.Info, v.call)
	handedToCall := u.stack[len(u.stack)-1] == v.call || receiver == u.expr && !types.IsInterface(v.Info.TypeOf(u.expr))
	return !handedToCall && v.panics(u)
}

// skipsDeferredCalls reports whether the function goes on after n, or ends there by an exit of the process.
func (v *value) skipsDeferredCalls(n ast.Node) bool {
	if stmt, ok := n.(*ast.ExprStmt); ok && code.Call(stmt.X) != nil {
		return !known.Unwinds[code.CalleeName(v.Info, code.Call(stmt.X))]
	}
	return !code.IsNode[*ast.ReturnStmt](n)
}

// parameterFor returns the parameter of the deferred literal that receives the operand u, and is nil if that is.
func (v *value) parameterFor(u use) *types.Var {
	if lit := v.FuncOf(v.Facts.Literal(v.d.Stmt.Call.Fun)); lit != nil {
		for param := range lit.Signature.Params().Variables() {
			staysNil := types.IsInterface(param.Type()) == types.IsInterface(v.Info.TypeOf(u.expr))
			if staysNil && lit.ArgumentFor(param, v.d.Stmt.Call) == u.expr {
				return param
			}
		}
	}
	return nil
}
