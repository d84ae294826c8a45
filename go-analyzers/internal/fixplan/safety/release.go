package safety

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Release is a call that releases Value, which the function has got from Acquired.
type Release struct {
	Acquired *ast.CallExpr
	Value    ast.Expr
	Call     *ast.CallExpr
}

// Commits reports whether the call makes the work final, so that a failure calls for a rollback in its place.
func (j *Judge) Commits(r Release) bool { return j.commits(r.Call) }

// ReleaseBefore judges an edit that makes the release, or the rollback for a commit, just before exit.
func (j *Judge) ReleaseBefore(r Release, exit *ast.ReturnStmt) Verdict {
	name := j.name(r.Call)
	if j.Commits(r) {
		name = types.ExprString(r.Value) + ".Rollback"
	} else if j.mayPublish(r, r.Call) {
		return withheld
	}
	return j.starts(r, name, j.returnsIn(exit))
}

// MoveUp judges an edit that moves stmt, which makes the release, above the statements past.
func (j *Judge) MoveUp(r Release, stmt *ast.DeferStmt, past []ast.Stmt) Verdict {
	returns, acts := j.returnsIn(past...), j.acts(stmt)
	doesMore := slices.ContainsFunc(acts, func(act ast.Node) bool { return act != r.Call })
	switch {
	case len(returns) == 0, !j.movesFreely(stmt, past), !j.isHeldAt(r, j.StepOf(cmp.Or(scope.InitOf(past[0]), ast.Node(past[0])))):
		return withheld
	case j.mayPublish(r, stmt), slices.ContainsFunc(acts, j.commits), j.dependsOnMore(stmt, r.Value):
		return withheld
	case doesMore && !all(returns, j.fails):
		return withheld
	}
	verdict := j.starts(r, j.name(r.Call), returns)
	if doesMore && verdict.offered {
		return unless(doubtf("All that the defer on line %d does would start to run %s.", j.Line(stmt), j.at(returns)))
	}
	return verdict
}

// starts judges a release that starts to run at the returns.
func (j *Judge) starts(r Release, name string, returns []*flow.Step) Verdict {
	switch {
	case len(returns) == 0, !all(returns, func(ret *flow.Step) bool { return j.isHeldAt(r, ret) }):
		return withheld
	case !j.isPlain(r):
		return unless(doubtf("%s would start to run %s, and may do more than free %s.", name, j.at(returns), r.Value))
	case !all(returns, j.fails):
		return unless(doubtf("%s would start to run %s, where the function may succeed and mean to keep %s.", name, j.at(returns), r.Value))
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
	acts := append(j.acts(stmt), stmt.Call)
	if len(between) > 0 || !j.onlyReleasesNil(stmt, v, test) {
		return unless(doubtf("%s would stop running after the failure on line %d, also where %s is not nil.", j.name(acts[0]), j.Line(test), v.Name()))
	}
	return unless()
}

// KeepInLocal judges an edit by which the literal that stmt defers finds the value of the result v, where a return has
// cleared that.
func (j *Judge) KeepInLocal(stmt *ast.DeferStmt, v *types.Var) Verdict {
	index := slices.Index(slices.Collect(j.Flow.Signature.Results().Variables()), v)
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
	setsResult := func(u scope.Use) bool {
		return u.Deferred && u.Access != scope.Read && (j.Flow.Result == nil || j.StateAt(j.Flow.Result, u.Ident) != flow.NonNil)
	}
	if len(cleared) == 0 || j.AnyUse(v, setsResult) || slices.ContainsFunc(cleared, func(ret *flow.Step) bool { return j.mayBeReleasedAt(v, stmt, ret) }) {
		return withheld
	}
	isOthers := func(u scope.Use) bool {
		return u.Deferred && (u.Access != scope.Read || j.DeferAround(u.Ident) != stmt)
	}
	starts := doubtf("%s would start to run on %s %s.", j.decided(Effect{Stmt: stmt}, v), v.Name(), j.at(cleared))
	if j.Recovers || j.IsShared(v) || j.AnyUse(v, isOthers) || !j.onlyReleasesHeld(stmt, v, cleared) {
		return unless(starts)
	}
	return unless()
}

// movesFreely reports whether a defer statement means the same on the other side of the statements, and keeps its
// place among the deferred calls.
func (j *Judge) movesFreely(stmt *ast.DeferStmt, past []ast.Stmt) bool {
	passed := finding.Span{From: past[0].Pos(), To: past[len(past)-1].End()}
	isPassed := func(pos token.Pos) bool { return passed.From <= pos && pos < passed.To }
	for call := range code.Own[*ast.CallExpr](stmt.Call) {
		if call != stmt.Call && !j.Facts.Inert(call) {
			return false // the statement itself makes that call
		}
	}
	for id := range code.All[*ast.Ident](stmt.Call) {
		obj := j.Info.Uses[id]
		if obj == nil {
			continue
		}
		_, isField := j.Parent[id].(*ast.SelectorExpr)
		isHidden := obj.Parent() != nil && !isField && !code.Covers(stmt, obj.Pos()) && j.Lookup(id.Name, passed.To) != obj
		isSet := slices.ContainsFunc(j.Package.Writes()[obj], func(w scope.Store) bool { return isPassed(w.Pos) })
		if isPassed(obj.Pos()) || isHidden || isSet && j.Owner(id) == j.Node && j.AccessOf(id) != scope.Address {
			return false
		}
	}
	for _, other := range past {
		for n := range code.Own[ast.Stmt](other) {
			_, defers := n.(*ast.DeferStmt)
			jump, jumps := n.(*ast.BranchStmt)
			if defers || jumps && (jump.Label != nil || j.LoopAround(jump, passed.From-1) == nil) {
				return false
			}
		}
	}
	return !j.HasGoto
}

// mayPublish reports whether the release, made by the code in root, may also make the work final: it completes a
// write, or the function heeds its error.
func (j *Judge) mayPublish(r Release, root ast.Node) bool {
	heeded := code.ReturnsError(j.Info, r.Call)
	switch parent := j.Parent[r.Call].(type) {
	case *ast.ExprStmt, *ast.DeferStmt:
		heeded = slices.ContainsFunc(r.Call.Args, func(arg ast.Expr) bool { return code.IsErrorPointer(j.Info.TypeOf(arg)) })
	case *ast.AssignStmt:
		_, isDeferred := root.(*ast.DeferStmt)
		onlyLogged := isDeferred && (j.Flow.Result == nil || !j.Mentioned(j.Flow.Result, root))
		heeded = heeded && !all(parent.Lhs, code.IsBlank) && !onlyLogged
	}
	t := j.Info.TypeOf(r.Value)
	return (heeded || trace.IsWriteOnly(t) || j.Facts.CloseFlushes(t)) && !j.onlyFrees(r)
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
