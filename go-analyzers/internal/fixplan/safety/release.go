package safety

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Release is one that a fix is to make.
type Release struct {
	*resource.Resource
	Value ast.Expr      // as the release spells it
	Call  *ast.CallExpr // that makes it elsewhere in the function; nil where none does
	// Method is called on Value in place of that call, unless it is "".
	Method string
}

// Release describes the release of what acquired gives. Where call may commit, a failure calls for the rollback.
func (j *Judge) Release(acquired *ast.CallExpr, value ast.Expr, call *ast.CallExpr, method string) (Release, bool) {
	for _, r := range j.resources {
		does := func(acts known.Act) bool {
			return slices.ContainsFunc(r.Events, func(e trace.Event) bool { return e.Call == call && r.Ends(e).Has(acts) })
		}
		if r.Acquisition != acquired || call != nil && !does(known.Ends) || call == nil && r.Holds == 0 {
			continue
		}
		if call == nil || !does(known.Commit) {
			return Release{r, value, call, method}, true
		}
		rollback := code.MethodOf(j.Info.TypeOf(value), "Rollback")
		return Release{r, value, call, "Rollback"}, rollback != nil && rollback.Signature().Params().Len() == 0
	}
	return Release{}, false
}

func (j *Judge) nameOf(r Release) string {
	if r.Method != "" {
		return types.ExprString(r.Value) + "." + r.Method
	}
	return j.name(r.Call)
}

// ReleaseBefore judges an edit that makes the release just before exit.
func (j *Judge) ReleaseBefore(r Release, exit *ast.ReturnStmt) Verdict {
	return j.starts(r, nil, j.returnsIn(exit))
}

// DeferRelease judges an edit that defers, after the statement, a release that the function never makes.
func (j *Judge) DeferRelease(r Release, after ast.Stmt) Verdict {
	returns := slices.DeleteFunc(j.ReturnsAfter(r.Acquisition), func(ret *flow.Step) bool { return ret.Node.Pos() < after.End() })
	if j.InLoop(after) || j.HasGoto {
		return withheld
	}
	return j.starts(r, nil, returns)
}

// MoveUp judges an edit that moves stmt, which makes the release, above the statements past.
func (j *Judge) MoveUp(r Release, stmt *ast.DeferStmt, past []ast.Stmt) Verdict {
	returns, acts := j.returnsIn(past...), j.acts(stmt)
	doesMore := slices.ContainsFunc(acts, func(act ast.Node) bool { return act != r.Call })
	switch {
	case past[0].Pos() < r.Acquisition.End(), !j.movesFreely(stmt, past), j.dependsOnMore(stmt, r.Value):
		return withheld
	case slices.ContainsFunc(acts, j.commits), doesMore && !all(returns, j.fails):
		return withheld
	}
	verdict := j.starts(r, stmt, returns)
	if doesMore && verdict.offered {
		return suggest("%s, with all else in the defer on line %d, would start to run %s.", j.nameOf(r), j.line(stmt), j.at(returns))
	}
	return verdict
}

// starts judges a release that starts to run at the returns. own is the defer that makes it, or nil.
func (j *Judge) starts(r Release, own *ast.DeferStmt, returns []*flow.Step) Verdict {
	mayRelease := func(ret *flow.Step) bool { return j.mayRelease(r.Resource, ret, own) }
	if len(returns) == 0 || j.mayPublish(r) || !all(returns, mayRelease) {
		return withheld
	}
	what := fmt.Sprintf("%s would start to run %s", j.nameOf(r), j.at(returns))
	switch {
	case r.Call == nil:
		return suggest("%s, and nothing shows that the function is meant to release %s.", what, r.Value)
	case !j.isPlain(r.Resource, r.Call) && !(r.Plain && r.Method == "Rollback"):
		return suggest("%s, and may do more than free %s.", what, r.Value)
	case !all(returns, j.fails):
		return suggest("%s, where the function may succeed and mean to keep %s.", what, r.Value)
	case slices.ContainsFunc(returns, func(ret *flow.Step) bool { return j.mayStillBeUsed(r.Resource, ret, own) }):
		return suggest("%s, where other code may still count on %s.", what, r.Value)
	}
	return unless()
}

// MoveDown judges an edit that moves stmt, which uses v, below the statements past. The last of them returns where v
// may be nil.
func (j *Judge) MoveDown(stmt *ast.DeferStmt, past []ast.Stmt, v *types.Var) Verdict {
	between, test := past[:len(past)-1], past[len(past)-1]
	if !j.movesFreely(stmt, past) || len(j.returnsIn(between...)) > 0 {
		return withheld
	}
	releases, onlyOnNil := j.plainReleases(stmt)
	for _, r := range releases {
		onlyOnNil = onlyOnNil && r.Before(test.(*ast.IfStmt).Body.List[0]) == resource.None
	}
	if len(between) > 0 || !onlyOnNil {
		name := j.name(append(j.acts(stmt), stmt.Call)[0])
		return suggest("%s would stop running after the failure on line %d, also where %s is not nil.", name, j.line(test), v.Name())
	}
	return unless()
}

// KeepInLocal judges an edit by which the literal that stmt defers finds the value of the result v, where a return has
// cleared that.
func (j *Judge) KeepInLocal(stmt *ast.DeferStmt, v *types.Var) Verdict {
	index := code.IndexIn(j.Flow.Signature.Results(), v)
	var cleared []*flow.Step
	for _, ret := range j.ReturnsAfter(stmt) {
		results := ret.Node.(*ast.ReturnStmt).Results
		if len(results) == 0 || index < len(results) && j.Is(results[index], v) {
			continue
		}
		isZero := index < len(results) && (code.IsNil(j.Info, results[index]) || types.ExprString(results[index]) == `""`)
		if !isZero && !j.fails(ret) {
			return withheld // after a success, the literal would work on another value than today
		}
		cleared = append(cleared, ret)
	}
	uses, events := j.DeferredUses(v), j.Flow.On(code.Place{Root: v})
	setsResult := func(id *ast.Ident) bool {
		return j.MayChange(id) && (j.Flow.Result == nil || j.StateAt(j.Flow.Result, id) != flow.NonNil)
	}
	endsBefore := func(e trace.Event) bool {
		step := j.stepOf(e.Node())
		ends := e.Act.Has(known.Ends|known.Escape) && (e.Path == "" || !trace.IsPaired(e.Effect))
		return ends && step != nil && j.DeferAround(e.Node()) != stmt &&
			slices.ContainsFunc(cleared, func(ret *flow.Step) bool { return step.Reaches(ret) })
	}
	if len(cleared) == 0 || slices.ContainsFunc(uses, setsResult) || slices.ContainsFunc(events, endsBefore) {
		return withheld
	}
	onlyReads := all(uses, func(id *ast.Ident) bool { return !j.MayChange(id) && j.DeferAround(id) == stmt })
	if j.Recovers || j.IsShared(v) || !onlyReads || !all(cleared, j.fails) || !j.startsPlainly(stmt, cleared) {
		return suggest("%s would start to run on %s %s.", j.decided(Effect{Stmt: stmt}, v), v.Name(), j.at(cleared))
	}
	return unless()
}

// movesFreely reports whether a defer statement means the same on the other side of the statements, and keeps its
// place among the deferred calls.
func (j *Judge) movesFreely(stmt *ast.DeferStmt, past []ast.Stmt) bool {
	from, to := past[0].Pos(), past[len(past)-1].End()
	isPassed := func(pos token.Pos) bool { return from <= pos && pos < to }
	for call := range code.Own[*ast.CallExpr](stmt.Call) {
		if call != stmt.Call && !j.Facts.Inert(call) {
			return false // the statement itself makes that call
		}
	}
	for id := range code.All[*ast.Ident](stmt.Call) {
		obj := j.Info.Uses[id]
		isSet := slices.ContainsFunc(j.Stores()[obj], func(w scope.Store) bool { return isPassed(w.Pos) })
		if obj != nil && isPassed(obj.Pos()) || isSet && j.Owner(id) == j.Node && !j.IsAddressed(id) {
			return false
		}
	}
	for _, other := range past {
		for n := range code.Own[ast.Stmt](other) {
			_, defers := n.(*ast.DeferStmt)
			jump, jumps := n.(*ast.BranchStmt)
			if defers || jumps && (jump.Label != nil || j.LoopStart(jump, from-1) == jump.Pos()) {
				return false
			}
		}
	}
	return !j.HasGoto && j.MeansTheSame(stmt.Call, to)
}

// mayPublish reports whether the release may also make the work final: it is not the standard library's, and it
// completes a write or has an error that the function heeds.
func (j *Judge) mayPublish(r Release) bool {
	if r.Method == "Rollback" || r.Plain && (r.Call == nil || !j.commits(r.Call)) {
		return false
	}
	isAnswer := func(e trace.Event) bool {
		inDefer := j.DeferOf(e.Node())
		isOnlyLogged := inDefer != nil && (j.Flow.Result == nil || !j.Mentioned(j.Flow.Result, inDefer))
		isHeeded := e.Checked() && !isOnlyLogged
		return r.Ends(e).Has(known.Release|known.Call) && isHeeded && (inDefer != nil || code.ReturnsError(j.Info, e.Call))
	}
	return r.Kind == resource.Value && (j.completesWrite(r.Type()) || slices.ContainsFunc(r.Releases, isAnswer))
}

// dependsOnMore reports whether a condition in stmt reads a variable from outside, other than value and the result.
func (j *Judge) dependsOnMore(stmt *ast.DeferStmt, value ast.Expr) bool {
	for test := range code.All[*ast.IfStmt](stmt) {
		for v := range code.Locals(j.Info, test.Cond) {
			if v != j.Flow.Result && !j.Mentioned(v, value) && !code.Covers(stmt, v.Pos()) {
				return true
			}
		}
	}
	return false
}

// returnsIn lists the function's returns among the statements.
func (j *Judge) returnsIn(list ...ast.Stmt) []*flow.Step {
	return slices.DeleteFunc(slices.Clone(j.Flow.Returns), func(ret *flow.Step) bool {
		return !slices.ContainsFunc(list, func(stmt ast.Stmt) bool { return code.Within(ret.Node, stmt) })
	})
}

func all[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !holds(item) })
}
