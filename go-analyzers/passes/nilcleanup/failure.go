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
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// A failure is "v, err = f()", taken to fail.
type failure struct {
	node   ast.Node // the assignment or the variable specification
	step   *flow.Step
	call   *ast.CallExpr
	index  int // of v among the results
	err    *types.Var
	branch ast.Node // that the next test of err leads to for a failure, if any
}

// deferredBeforeTest reports a defer that uses the result of a call before the call's error is tested.
func (v *value) deferredBeforeTest() *finding.Finding {
	if v.failsTheTest() {
		return nil
	}
	for _, f := range v.failuresInPlace() {
		if v.StateAt(f.err, v.d.Step) == flow.Nil {
			continue
		}
		before, _ := v.graph.Before(f.node)
		known, reached := v.followFailure(f, f.node, v.failed(f, before), v.d.Stmt)[v.d.Stmt]
		if !reached {
			continue
		}
		rest := v.followFailure(f, v.d.Stmt, known, nil)
		if !v.isTestedIn(f, rest) && !v.isOnlyLogged(f) {
			continue
		}
		if u, ok := v.panicAfter(rest); ok && v.Facts.NilOnFailure(f.call, f.index) {
			cause := "the defer comes before the test of " + f.err.Name()
			if v.isOnlyLogged(f) {
				cause = "that is only logged"
			} else if !slices.ContainsFunc(v.StepsOf(f.err), v.isLaterTest) {
				cause = "nothing tests " + f.err.Name()
			}
			found := finding.At(u.span(), "%s is nil if %s fails, and %s, so this panics", v.variable.Name(), code.ShortName(f.call), cause)
			found.Relate(f.call, "this returns nil with an error")
			if test := v.testAfter(f.err, v.d.Stmt); test != nil && test.Init == nil && v.source == v.variable && v.call == v.d.Stmt.Call {
				found.Plan = func() finding.Plan {
					return fixplan.MoveDeferDown(v.pass, v.Node, v.d.Stmt, test, v.variable)
				}
			}
			return &found
		}
	}
	return nil
}

func (v *value) isLaterTest(step *flow.Step) bool {
	return step.Kind == flow.Test && v.d.Step.Reaches(step)
}

// setByLaterFailure reports a literal that dereferences a captured variable which a failing call sets after the defer.
func (v *value) setByLaterFailure() *finding.Finding {
	if !v.captured || v.source != v.variable || v.failsTheTest() {
		return nil
	}
	for _, f := range v.failuresOf(v.source)[v.failuresAbove(v.d.Stmt):] {
		before, reached := v.afterDefer()[f.node]
		if !reached || v.graph.Exhausted() {
			continue
		}
		known := v.failed(f, before)
		if u, ok := v.panicAfter(v.followFailure(f, f.node, known, nil)); ok && v.Facts.NilOnFailure(f.call, f.index) {
			found := finding.At(u.span(), "%s sets %s to nil if it fails, and the deferred call then panics here",
				code.ShortName(f.call), v.variable.Name())
			found.Relate(f.call, "this returns nil with an error")
			return &found
		}
	}
	return nil
}

// failsTheTest exempts a function of a test file that returns no error: the panic only adds to a test's failure.
func (f *function) failsTheTest() bool {
	return f.Result == nil && code.InTestFile(f.pass.Fset, f.Node.Pos())
}

// failuresOf lists the calls that give v a value beside an error that is kept.
func (f *function) failuresOf(v *types.Var) []failure {
	failures, ok := f.failures[v]
	if ok {
		return failures
	}
	for _, step := range f.StepsOf(v) {
		if step.Kind != flow.Assign || code.Call(step.Value) == nil || !code.Is[*types.Tuple](f.Info.TypeOf(step.Value)) {
			continue
		}
		node := code.Parent(f.CursorAt(step.Node)).Node()
		for _, a := range code.Assignments(node) {
			if err := code.Local(f.Info, a.Target); err != nil && code.IsError(err.Type()) && err != v {
				failures = append(failures, failure{node, step, code.Call(step.Value), step.Index, err, f.branchAfter(err, node)})
			}
		}
	}
	f.failures[v] = failures
	return failures
}

// failuresAbove counts the failures of the variable that are written above n.
func (v *value) failuresAbove(n ast.Node) int {
	count, _ := slices.BinarySearchFunc(v.failuresOf(v.source), n.Pos(), func(f failure, pos token.Pos) int { return int(f.node.Pos() - pos) })
	return count
}

// failuresInPlace lists those failures above the defer whose value it may find.
func (v *value) failuresInPlace() []failure {
	failures, end := v.failuresOf(v.source), v.failuresAbove(v.d.Stmt)
	for i := end - 1; i > 0; i-- {
		if failures[i].step.Dominates(v.d.Step) {
			return failures[i:end]
		}
	}
	return failures[:end]
}

// branchAfter returns the block or the case that runs for a failure, if what next happens to err is a test for nil.
func (f *function) branchAfter(err *types.Var, node ast.Node) ast.Node {
	steps := f.StepsOf(err)
	i, _ := slices.BinarySearchFunc(steps, node, func(s *flow.Step, n ast.Node) int { return int(s.Node.Pos() - n.End()) })
	if i == len(steps) {
		return nil
	}
	cond := code.Parent(f.CursorAt(steps[i].Node))
	test, _ := cond.Node().(ast.Expr)
	if x, isNil := code.NilTest(f.Info, test, true); x != nil {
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

// testAfter returns the "if err != nil" that comes next, or nil.
func (f *function) testAfter(err *types.Var, node ast.Node) *ast.IfStmt {
	if branch := f.branchAfter(err, node); branch != nil {
		if test, ok := f.CursorAt(branch).Parent().Node().(*ast.IfStmt); ok && test.Body == branch {
			return test
		}
	}
	return nil
}

func (v *value) failed(f failure, before paths.Known) paths.Known {
	return v.graph.After(f.node, before).WithVar(v.source, paths.Zero).WithVar(f.err, paths.NonZero)
}

// followFailure follows the paths on which f has failed from one node up to another, which may be nil.
func (v *value) followFailure(f failure, from ast.Node, known paths.Known, to ast.Node) paths.Reached {
	return v.graph.From(from, known, paths.Search{Stop: func(n ast.Node) bool {
		replaced := assigns(v.Func, n, v.source) && (v.captured || from != v.d.Stmt)
		return n == to || replaced || v.asserts(f, n) || v.bodyPanicsFirst(n)
	}})
}

// asserts reports whether n hands the untested error to a function that may not return, as require.NoError(t, err).
func (v *value) asserts(f failure, n ast.Node) bool {
	stmt, ok := n.(*ast.ExprStmt)
	if !ok {
		return false
	}
	return slices.ContainsFunc(usesIn(v.Info, stmt, f.err), func(u use) bool {
		read := v.ReadAt(u.id)
		return read != nil && read.Prev[0].State != flow.NonNil
	})
}

// bodyPanicsFirst exempts a path on which code that is not deferred dereferences the value.
func (v *value) bodyPanicsFirst(n ast.Node) bool {
	_, isCondition := n.(ast.Expr)
	return !isCondition && !code.Within(v.call.Fun, n) && slices.ContainsFunc(append(usesIn(v.Info, n, v.variable), usesIn(v.Info, n, v.source)...), v.panics)
}

// isTestedIn reports whether the author looks at the error after the defer, and so expects that it may be a failure.
func (v *value) isTestedIn(f failure, rest paths.Reached) bool {
	for n, known := range rest {
		ret, isReturn := n.(*ast.ReturnStmt)
		reads := slices.ContainsFunc(usesIn(v.Info, n, f.err), func(u use) bool { return v.readsFailure(u, f) }) ||
			isReturn && len(ret.Results) == 0 && v.IsResult(f.err)
		if reads && n.Pos() > v.d.Stmt.End() && known.Var(f.err) == paths.NonZero {
			return true
		}
	}
	return false
}

func (v *value) readsFailure(u use, f failure) bool {
	read := v.ReadAt(u.id)
	return read != nil && slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool { return origin.Stmt == f.step.Stmt })
}

// isOnlyLogged reports whether a test of the error above the defer prints it and goes on.
func (v *value) isOnlyLogged(f failure) bool {
	if len(code.Statements(f.branch)) == 0 || f.branch.End() > v.d.Stmt.Pos() {
		return false
	}
	return !slices.ContainsFunc(code.Statements(f.branch), func(stmt ast.Stmt) bool { return code.SoleCall(stmt) == nil || !v.onlyLogs(code.SoleCall(stmt)) })
}

// panicAfter returns the use that panics, where rest follows both the failure and the defer statement.
func (v *value) panicAfter(rest paths.Reached) (use, bool) {
	var operands []use
	if !v.captured {
		operands = usesIn(v.Info, v.call, v.variable)
	}
	for _, u := range operands {
		if v.panicsAtOnce(u) {
			return u, true
		}
	}
	for _, n := range rest.Nodes() {
		if !v.runsDeferredCalls(n) {
			continue
		}
		if v.captured {
			if u, ok := v.firstPanic(v.variable, v.graph.After(n, rest[n])); ok {
				return u, true
			}
		}
		for _, u := range operands {
			if param := v.parameterFor(u); param != nil {
				if u, ok := v.firstPanic(param, v.graph.After(n, rest[n]).WithVar(param, paths.Zero)); ok {
					return u, true
				}
			} else if v.panics(u) {
				return u, true
			}
		}
	}
	return use{}, false
}

// panicsAtOnce reports whether the defer statement itself dereferences the operand u.
func (v *value) panicsAtOnce(u use) bool {
	call := v.call
	receiver, _ := code.Method(v.Info, call)
	handedToCall := u.stack[len(u.stack)-1] == call || receiver == u.id && !types.IsInterface(v.variable.Type())
	return !handedToCall && v.panics(u)
}

// runsDeferredCalls reports whether the function may end at n, and not by an exit of the process.
func (v *value) runsDeferredCalls(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.ExprStmt:
		call := code.Call(n.X)
		return call != nil && known.Unwinds[code.CalleeName(v.Info, call)]
	}
	return false
}

// parameterFor returns the parameter of the deferred literal that receives the operand u, or nil.
func (v *value) parameterFor(u use) *types.Var {
	lit := v.Facts.Literal(v.d.Stmt.Call.Fun)
	for i, arg := range code.Arguments(v.Info, v.d.Stmt.Call) {
		if lit == nil || arg != u.id {
			continue
		}
		if param := v.Info.TypeOf(lit).(*types.Signature).Params().At(i); types.IsInterface(param.Type()) == types.IsInterface(v.variable.Type()) {
			return param
		}
	}
	return nil
}
