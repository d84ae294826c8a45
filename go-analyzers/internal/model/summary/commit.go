package summary

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// CommitIfNil returns the call by which lit commits because the variable err, which it captures, is nil. It returns
// nil if there is none, or if the commit also depends on something else that may tell of a panic.
func (in *Facts) CommitIfNil(lit *ast.FuncLit, err *types.Var) *ast.CallExpr {
	return in.bodyOf(lit).commitIfNil(err)
}

// commitsIfNil reports whether the function, or the one that it returns, commits because the error of param is nil.
func (fn *function) commitsIfNil(param *types.Var) bool {
	isLater := code.IsErrorPointer(param.Type()) && fn.out.Returns != nil && !fn.out.Returns.Recovers
	commits := func(lit *ast.FuncLit) bool { return fn.CommitIfNil(lit, param) != nil }
	return fn.commitIfNil(param) != nil || isLater && code.Any(maps.Keys(fn.returned), commits)
}

// commitIfNil is CommitIfNil for a variable that is the error or points to it.
func (fn *function) commitIfNil(v *types.Var) *ast.CallExpr {
	for call := range code.Own[*ast.CallExpr](fn.Body) {
		direct := fn.commits(call)
		if !direct && !fn.leavesCommitTo(call, v) {
			continue
		}
		g := fn.Graph(fn.Signature, fn.Body)
		comesTo := func(err paths.Value, s paths.Search) bool {
			_, reached := g.FromEntry(fn.withError(g, v, err), s)[g.NodeAt(fn.CursorAt(call))]
			return reached
		}
		taking := func(outcome bool) paths.Search {
			avoid := func(cond ast.Node, truth bool) bool { return truth != outcome && !fn.testsOwnError(cond) }
			return paths.Search{Avoid: avoid}
		}
		isCertain := comesTo(paths.Zero, taking(true)) && comesTo(paths.Zero, taking(false))
		if isCertain && (!direct || !comesTo(paths.NonZero, paths.Search{Avoid: fn.isTolerated(v)})) {
			return call
		}
	}
	return nil
}

// commits reports whether call commits one of its operands in any case, itself or through a helper.
func (fn *function) commits(call *ast.CallExpr) bool {
	takesTransaction := func(e ast.Expr) bool { return mayCommit(fn.info.TypeOf(e)) }
	receiver, method := code.Method(fn.info, fn.Direct(call))
	if method == "Commit" {
		return true
	}
	isOnTransaction := takesTransaction(receiver) || code.HasField(fn.info.TypeOf(receiver), 1, mayCommit)
	if !isOnTransaction && !slices.ContainsFunc(call.Args, takesTransaction) {
		return false
	}
	return slices.ContainsFunc(fn.Actions(call), func(a trace.Action) bool { return a.Act == known.Commit && !a.Conditional })
}

// leavesCommitTo reports whether call hands the error to a helper that commits if it is nil.
func (fn *function) leavesCommitTo(call *ast.CallExpr, v *types.Var) bool {
	takesTransaction := func(e ast.Expr) bool { return mayCommit(fn.info.TypeOf(e)) }
	receiver, _ := code.Method(fn.info, call)
	mayHoldOne := receiver != nil && !types.IsInterface(fn.info.TypeOf(receiver)) || code.Local(fn.info, call.Fun) != nil
	if !mayHoldOne && !slices.ContainsFunc(call.Args, takesTransaction) {
		return false
	}
	for i, arg := range code.Arguments(fn.info, call) {
		place, _ := code.PlaceOf(fn.info, arg)
		t := code.ParameterType(fn.info, call, i)
		if place == (code.Place{Root: v}) && (code.IsError(t) || code.IsErrorPointer(t)) {
			return fn.Callee(call).Param(i).CommitsIfNil
		}
	}
	return false
}

func mayCommit(t types.Type) bool { return code.HasMethod(t, "Commit") }

// withError returns what is known where the error that v is, or points to, has the given value.
func (fn *function) withError(g *paths.Graph, v *types.Var, value paths.Value) paths.Known {
	if code.IsError(v.Type()) {
		return paths.Known{}.WithVar(v, value)
	}
	known := paths.Known{}.WithVar(v, paths.NonZero)
	for star := range code.Own[*ast.StarExpr](fn.Body) {
		if code.Local(fn.info, star.X) == v {
			return g.With(known, star, value)
		}
	}
	return known
}

// testsOwnError reports whether cond is the nil test of an error that the function has got itself, or of a
// transaction. Neither tells of a panic.
func (fn *function) testsOwnError(cond ast.Node) bool {
	e, _ := cond.(ast.Expr)
	x, _ := code.NilTest(fn.info, e, true)
	v := code.Local(fn.info, x)
	return v != nil && code.IsError(v.Type()) && v.Pos() > fn.Body.Pos() || x != nil && mayCommit(fn.info.TypeOf(x))
}

// isTolerated leaves out the failures that are committed on purpose, as in "err == nil || err == ErrNoChange".
func (fn *function) isTolerated(v *types.Var) func(ast.Node, bool) bool {
	return func(cond ast.Node, truth bool) bool {
		return code.Mentions(fn.info, cond, v) && truth == isPositive(cond)
	}
}
