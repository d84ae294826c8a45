package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A commit is a place after which the function's work may be final, so that an undo must not run.
type commit struct {
	node ast.Node
	step *flow.Step
	what string // for a message

	plain   bool // it is, or leads to, a call that is named as a commit
	related bool // it works on one of the undo's operands
}

// commitsAfter lists what may commit the work on the operands once stmt has been registered.
// Without operands, it finds the calls that are named as commits.
func (f *function) commitsAfter(stmt *ast.DeferStmt, operands []types.Object) (commits []commit) {
	registered := f.stepOf(stmt)
	add := func(c commit) {
		if c.step = f.stepOf(c.node); c.step != nil && f.deferOf(c.node) == nil && registered.Reaches(c.step) {
			commits = append(commits, c)
		}
	}
	for _, call := range f.namedCommits() {
		related := slices.ContainsFunc(operands, func(v types.Object) bool { return f.mentioned(v, call) })
		add(commit{node: call, what: types.ExprString(call.Fun), plain: true, related: related})
	}
	moreFollows, mayUndo := f.beforeWorkOn(operands), f.mayUndo(stmt)
	isLast := func(call *ast.CallExpr, id *ast.Ident) bool {
		return mayUndo && code.ReturnsError(f.info, call) && f.isWork(id) && !moreFollows.Contains(f.stepOf(id))
	}
	for _, v := range operands {
		uses := f.follow(v)
		final := summary.Ended | summary.Kept
		if slices.ContainsFunc(uses, func(u summary.Use) bool { return code.Covers(stmt, u.Node.Pos()) && u.Fate.Has(summary.Ended) }) {
			final |= summary.Closed // what the undo aborts, Close completes
		}
		for _, u := range uses {
			if u.Fate.Has(final) && summary.CanEnd(v.Type()) && !code.Is[*types.Signature](v.Type()) {
				add(commit{node: u.Node, what: v.Name() + " has been ended or handed on", related: true})
			}
		}
		for _, id := range f.mentions[v] {
			if call := f.callOn(id); call != nil && (f.mayBeFinal(call, id) || isLast(call, id)) {
				add(commit{node: call, what: types.ExprString(call.Fun), related: true})
			}
		}
	}
	return commits
}

// mayUndo reports whether the deferred code may do more than report: it tests an error and does work, or, if it is
// out of sight, it may end what it is given.
func (f *function) mayUndo(stmt *ast.DeferStmt) bool {
	body := f.unit.flows[f.facts.Literal(stmt.Call.Fun)]
	if callee := typeutil.Callee(f.info, stmt.Call); body == nil && isStandard(callee) {
		return false
	} else if body == nil {
		body = f.unit.declared[origin(callee)]
	}
	if body == nil {
		return slices.ContainsFunc(stmt.Call.Args, func(arg ast.Expr) bool { return f.facts.Handed(stmt.Call, arg).Fate.Has(summary.MayEnd) })
	}
	tests, acts := false, false
	for e := range code.All[ast.Expr](body.Body) {
		x, _ := code.NilTest(f.info, e, true)
		call, isCall := e.(*ast.CallExpr)
		tests, acts = tests || code.IsError(f.info.TypeOf(x)), acts || isCall && f.doesWork(call)
	}
	return tests && acts
}

// doesWork reports whether call may do more than print or compute.
func (f *function) doesWork(call *ast.CallExpr) bool {
	callee := typeutil.Callee(f.info, call)
	return !f.info.Types[call.Fun].IsBuiltin() && !f.facts.Combines(call) &&
		(!isStandard(callee) || code.ReturnsError(f.info, call) && callee.Pkg().Path() != "fmt")
}

// beforeWorkOn gives the steps after which the function may go on to work on one of the operands. Any call on them
// outside that is the last, and so completes whatever the function does with them.
func (f *function) beforeWorkOn(operands []types.Object) flow.Region {
	var steps []*flow.Step
	for _, v := range operands {
		for _, id := range f.mentions[v] {
			if f.isWork(id) {
				steps = append(steps, f.stepOf(id))
			}
		}
	}
	return flow.Before(steps)
}

// isWork reports whether the mention lies on the body's way to success, and does more than print or describe.
func (f *function) isWork(id *ast.Ident) bool {
	step := f.stepOf(id)
	if step == nil || f.deferOf(id) != nil || step.Kind != flow.Return && !f.beforeSuccess().Contains(step) {
		return false
	}
	call := f.callOn(id)
	return call == nil || f.doesWork(call)
}

// callOn gives the call of which id is the receiver or an argument.
func (f *function) callOn(id *ast.Ident) *ast.CallExpr {
	parent, _ := f.context(id)
	if method, ok := parent.(*ast.SelectorExpr); ok {
		parent, _ = f.context(method)
	}
	call, _ := parent.(*ast.CallExpr)
	return call
}

// mayBeFinal reports whether call may commit the operand id, for all that is known: it is a method that takes nothing
// and tells only how it went, or it gives a path to code that cannot be seen.
func (f *function) mayBeFinal(call *ast.CallExpr, id *ast.Ident) bool {
	signature, callee := code.Signature(f.info, call), typeutil.Callee(f.info, call)
	if signature == nil || isStandard(callee) || f.info.Types[call.Fun].IsBuiltin() {
		return false
	}
	receiver, method := code.Method(f.info, call)
	if receiver != ast.Expr(id) {
		basic, ok := f.info.TypeOf(id).Underlying().(*types.Basic)
		return ok && basic.Info()&types.IsString != 0 && f.unit.declared[callee] == nil && code.IsError(f.info.TypeOf(call))
	}
	takesData := slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.TypeName(f.info.TypeOf(arg)) != "context.Context" })
	return !takesData && !slices.Contains(completing, method) && code.IsError(f.info.TypeOf(call))
}

func (f *function) findNamedCommits() (calls []*ast.CallExpr) {
	for call := range code.All[*ast.CallExpr](f.body) {
		if f.unit.leadsToCommit(call) {
			calls = append(calls, call)
		}
	}
	return calls
}

// leadsToCommit reports whether call is named as a commit, or calls such a function by way of the package's own.
func (u *unit) leadsToCommit(call *ast.CallExpr) bool {
	if namesCommit(call) {
		return true
	}
	callee := u.declared[origin(typeutil.Callee(u.pass.TypesInfo, call))]
	if callee == nil {
		return false
	}
	commits, known := u.commits[callee]
	if !known {
		u.commits[callee] = false
		for inner := range code.All[*ast.CallExpr](callee.Body) {
			commits = commits || u.leadsToCommit(inner)
		}
		u.commits[callee] = commits
	}
	return commits
}

// namesCommit only ever makes a fix a suggestion, so a name is evidence enough.
func namesCommit(call *ast.CallExpr) bool {
	name := strings.ToLower(code.ShortName(call))
	return strings.Contains(name, "commit") || strings.Contains(name, "rename") || strings.Contains(name, "publish")
}

// reportsFailureOf reports whether ret fails only if the commit itself has.
func (f *function) reportsFailureOf(c commit, ret *flow.Step) bool {
	stmt := c.step.Stmt
	if stmt == ret.Stmt {
		value, _ := f.flow.Outcome(ret)
		calls, _ := f.facts.OperationsIn(stmt, value)
		return len(calls) <= 1
	}
	for a := range code.Assignments(stmt) {
		v := code.Local(f.info, a.Target)
		if v == nil || !code.IsError(v.Type()) {
			continue
		}
		if value, _ := f.flow.Outcome(ret); value == nil && v == f.flow.Result {
			return f.onlyFrom(f.flow.VersionAt(v, ret), c)
		} else if value != nil && f.is(value, v) {
			return f.onlyFrom(f.flow.ReadAt(value), c)
		}
		if test, ok := f.parent[ret.Branch].(*ast.IfStmt); ok && test.Body == ret.Branch && f.implies(test.Cond, true, v, token.NEQ) {
			return f.onlyFrom(f.flow.ReadAt(f.mentionsIn(v, test.Cond.Pos(), test.Cond.End())[0]), c)
		}
	}
	return false
}

// onlyFrom reports whether read finds no failure from after the commit.
func (f *function) onlyFrom(read *flow.Step, c commit) bool {
	return read != nil && !slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Assign && origin.Stmt != c.step.Stmt && origin.State.MayFail() && c.step.Reaches(origin)
	})
}
