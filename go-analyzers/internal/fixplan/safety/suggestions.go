package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Delay judges an edit by which the call that stmt defers gets the value that v has at the return. It only delivers
// an error if the call does nothing but print that. The operands in changing change after the defer: unless the call is
// of a literal, they are then read at the return too.
func (j *Judge) Delay(stmt *ast.DeferStmt, v *types.Var, changing []ast.Expr) Verdict {
	call := stmt.Call
	isLiteral, isOtherVariable := code.Literal(call.Fun) != nil, j.Flow.Result != nil && v != j.Flow.Result
	if !isLiteral && (j.recovers(call) || j.Facts.Combines(call)) || isOtherVariable && j.overcomes(v, stmt) {
		return withheld
	}
	missed := slices.DeleteFunc(j.ReturnsAfter(stmt), func(ret *flow.Step) bool {
		return !isOtherVariable || j.findsTheSame(Effect{}, v, ret)
	})
	switch acts := j.acts(stmt); {
	case len(changing) > 0 && !isLiteral:
		return suggest("%s would get %s as it is at the return, not at the defer.", j.name(call), changing[0])
	case len(changing) > 0:
		return suggest("The call would still get %s as it is at the defer, before it is filled in.", changing[0])
	case len(acts) > 0:
		return suggest("%s would start to see the failures after line %d, and may act on them.", j.name(acts[0]), j.line(stmt))
	case len(missed) > 0:
		return suggest("%s would still miss the failure %s.", j.name(call), j.at(missed))
	case j.IsShared(v):
		return suggest("Other code may still be writing %s when the deferred call would read it.", v.Name())
	}
	return unless()
}

// Advance judges an edit by which the deferred call runs at once, and the function that it returns is deferred.
func (j *Judge) Advance(call *ast.CallExpr) Verdict {
	if action, ok := j.Flow.Does(call, known.Ends&^known.Call); ok && action.Path == "" {
		return withheld // the value would be released while it is in use
	}
	return suggest("%s would run at once on line %d, and the function that it returns would start to run at every return.",
		call.Fun, j.line(call))
}

// HoldLonger judges an edit that defers unlock. Below it, nothing may wait for the lock, or run code that could.
func (j *Judge) HoldLonger(lock *ast.CallExpr, unlock *ast.ExprStmt) Verdict {
	hasMethods := func(e ast.Expr) bool { return !j.Flow.IsError(e) && types.NewMethodSet(j.Info.TypeOf(e)).Len() > 0 }
	mayWait := func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return code.Acts(n, func(ast.Expr) bool { return true })
		}
		// A summary does not tell of a lock that is taken and given back.
		return j.Facts.Reach(call) == trace.Anywhere || j.Flow.Effects(call.Fun) != nil ||
			slices.ContainsFunc(call.Args, hasMethods)
	}
	for n := range code.All[ast.Node](j.Body) {
		if n.Pos() > unlock.End() && mayWait(n) || j.HasGoto || n == unlock && j.InLoop(unlock) {
			return withheld
		}
	}
	return suggest("%s would move from line %d to the return, so what %s takes would be held until then.",
		code.SoleCall(unlock).Fun, j.line(unlock), lock.Fun)
}

// EarlyReturn judges an edit by which the function returns the error of assign.
func (j *Judge) EarlyReturn(assign *ast.AssignStmt) Verdict {
	if j.wouldSkipRelease(assign) {
		return withheld
	}
	return suggest("The function would return on line %d, and what follows would stop running after that failure.", j.line(assign))
}

// PanicAsError judges an edit by which stmt makes an error of the panic that it recovers.
func (j *Judge) PanicAsError(stmt *ast.DeferStmt) Verdict {
	return suggest("The function would start to fail after a panic, where the defer on line %d may mean it to go on.", j.line(stmt))
}

// RollbackInPanic judges an edit by which the rollback also runs during a panic.
func (j *Judge) RollbackInPanic(rollback *ast.CallExpr) Verdict {
	return suggest("%s on line %d would start to run during a panic, which is then raised again with another stack trace.",
		rollback.Fun, j.line(rollback))
}

// CloseBefore judges an edit by which a file is closed, and the error checked, just before the commit. stmt goes on
// deferring that call, which is harmless to repeat.
func (j *Judge) CloseBefore(stmt *ast.DeferStmt, call, commit *ast.CallExpr) Verdict {
	file, method := code.Method(j.Info, call)
	c, at := closing{stmt: stmt, call: call, value: file, method: method}, j.stepOf(commit)
	runsLater := func(e trace.Event) bool {
		step := j.stepOf(e.Node())
		isLater := e.Deferred || e.Act.Has(known.Lend|known.Keep) || step == nil || step == at || at.Reaches(step)
		return isLater && e.Path != trace.FileName && e.Act != known.Replace && !code.Within(e.Node(), stmt)
	}
	switch {
	case code.CalleeName(j.Info, call) != "os.File.Close", j.mayBeNil(c), j.mayBeRepeated(c),
		slices.ContainsFunc(j.Flow.Events(file), runsLater):
		return withheld
	case j.InLoop(commit), j.wouldSkipRelease(commit):
		return withheld
	}
	return suggest("%s would also run before %s on line %d, which would stop running if that fails.", call.Fun, commit.Fun, j.line(commit))
}
