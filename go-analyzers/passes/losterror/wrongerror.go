package losterror

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

const (
	returnsNil    = "%s has failed, but this returns %s, which is nil here"
	returnsShadow = "%s has failed, but this returns another %s, which shadows it and is nil here"
	wrapsNil      = "%s has failed, but this wraps %s, which is nil here"
	wrapsAnother  = "%s has failed, but this wraps %s in its place, so the cause is lost"
	givesNil      = "%[3]s gives nil when %[2]s is nil, so %[1]s is lost where nothing else has failed"
)

// wrongErrors reports where fn has found that one error failed, and hands on another in its place.
func (fn *function) wrongErrors() {
	innermost := map[ast.Stmt]failureBranch{}
	for stmt := range code.Own[ast.Stmt](fn.Body) {
		for _, b := range fn.failureBranches(stmt) {
			for inner := range code.Own[ast.Stmt](b.body) {
				innermost[inner] = b
			}
		}
		ret, returns := stmt.(*ast.ReturnStmt)
		b, ok := innermost[stmt]
		if ok && (returns && !b.returnsNil(ret) || code.IsNode[*ast.AssignStmt](stmt)) {
			b.wrapsAnother(stmt)
		}
	}
}

// report gives format what has failed, and then the names.
func (b failureBranch) report(stmt ast.Stmt, format string, names ...any) {
	f := b.reportf(stmt, format, append([]any{types.ExprString(b.failed)}, names...)...)
	f.Relate(b.failed, "this is what has failed")
}

// returnsNil reports "if a != nil { return b }", where b is certainly nil. Under a further condition, that
// may be a failure which is let pass.
func (b failureBranch) returnsNil(ret *ast.ReturnStmt) bool {
	switch last := len(ret.Results) - 1; {
	case b.Result == nil || b.isUsedIn(ret) || !b.isDirect(ret):
		return false
	case last < 0 && b.isForgotten(ret):
		b.report(ret, returnsNil, b.Result.Name())
	case last >= 0 && b.isNilInItsPlace(ret.Results[last]):
		b.report(ret, returnsShadow, types.ExprString(ret.Results[last]))
	case last >= 0 && b.isNilFromBefore(ret.Results[last]):
		b.report(ret, returnsNil, types.ExprString(ret.Results[last]))
	default:
		return false
	}
	return true
}

// isForgotten reports whether the bare return ret is all that the branch does, and gives a result that is nil. A
// comment there may say that this is meant.
func (b failureBranch) isForgotten(ret *ast.ReturnStmt) bool {
	failed, step := b.ReadAt(b.failed), b.StepOf(ret)
	if len(b.body.List) > 1 || failed == nil || step == nil || !b.IsError(b.failed) || !b.Owns(failed.Var) {
		return false
	}
	isUsed := func(s *flow.Step) bool { return s.Reads && s != failed && s.Replaces(failed.Prev[0]) }
	return b.StateAt(b.Result, step) == flow.Nil && !b.IsExcused(b.CursorAt(ret).Parent().Node()) &&
		!slices.ContainsFunc(b.StepsOf(b.Result), isDeferredWrite) && !slices.ContainsFunc(b.StepsOf(failed.Var), isUsed)
}

func isDeferredWrite(step *flow.Step) bool { return step.Kind == flow.Watch && step.Writes }

// isNilInItsPlace reports whether e is nil, and is declared in the branch under the name of what has failed.
func (b failureBranch) isNilInItsPlace(e ast.Expr) bool {
	failed := code.Local(b.Info, b.failed)
	holdsFailed := func(s *flow.Step) bool { return s.Value != nil && code.Mentions(b.Info, s.Value, failed) }
	return b.isNilVariable(e) && failed != nil && code.Shadowed(b.ReadAt(e).Var) == failed &&
		!slices.ContainsFunc(b.ReadAt(e).Origins(), holdsFailed)
}

func (b failureBranch) isDirect(stmt ast.Stmt) bool { return slices.Contains(b.body.List, stmt) }

// wrapsAnother reports a return or an assignment that builds its error around one that has not failed.
func (b failureBranch) wrapsAnother(stmt ast.Stmt) {
	for lit := range code.Own[*ast.CompositeLit](stmt) {
		for id := range code.Own[*ast.Ident](lit) {
			if b.isNilFromBefore(id) && code.ImplementsError(types.NewPointer(b.Info.TypeOf(lit))) && !b.isUsedIn(stmt) {
				b.report(stmt, wrapsNil, id.Name)
				return
			}
		}
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		for i, arg := range code.Arguments(b.Info, call) {
			isNil := b.isNilFromBefore(arg)
			if !isNil && !b.isUntestedResult(arg) || !code.ImplementsError(b.Info.TypeOf(call)) {
				continue
			}
			nilForNil := b.Facts.Callee(call).Param(i).NilForNil
			wraps := nilForNil && b.isDirect(stmt) || b.Facts.NeverNil(call) || !nilForNil && b.Facts.OnlyBuilds(call)
			wrapsOnlyThat := wraps && len(b.errorsIn(call)) == 1 && !b.isUsedIn(stmt)
			switch name := types.ExprString(arg); {
			case nilForNil && b.isUsedIn(call) && !b.isUsedBeside(call):
				b.report(stmt, givesNil, name, code.ShortName(call))
			case wrapsOnlyThat && isNil:
				b.report(stmt, wrapsNil, name)
			case wrapsOnlyThat && b.isDirect(stmt) && !b.isUsedBeside(call):
				b.report(stmt, wrapsAnother, name)
			default:
				continue
			}
			return
		}
	}
}

// isNilFromBefore reports whether e is an error variable that is certainly nil, and was not set so in the branch.
func (b failureBranch) isNilFromBefore(e ast.Expr) bool {
	isSince := func(s *flow.Step) bool {
		return s.Node != nil && s.Node.Pos() > b.failed.Pos() && s.Node.Pos() < e.Pos()
	}
	return b.isNilVariable(e) && !code.Same(b.Info, e, b.failed) && !slices.ContainsFunc(b.ReadAt(e).Origins(), isSince)
}

// isUntestedResult reports whether e is the result of the function that defers this one, and may well have succeeded.
func (b failureBranch) isUntestedResult(e ast.Expr) bool {
	read := b.ReadAt(e)
	if read == nil || b.Parent == nil || read.Var != b.Parent.Result || code.Same(b.Info, e, b.failed) {
		return false
	}
	isEntry := func(origin *flow.Step) bool { return origin.Kind == flow.Entry }
	return b.StateOf(e)&(flow.Nil|flow.Unknown) != 0 && slices.ContainsFunc(read.Origins(), isEntry) && b.IsDeferred()
}

// isUsedIn reports whether n mentions what has failed.
func (b failureBranch) isUsedIn(n ast.Node) bool {
	for e := range code.All[ast.Expr](n) {
		if code.Same(b.Info, e, b.failed) || code.Call(e) != nil && types.ExprString(e) == types.ExprString(b.failed) {
			return true
		}
	}
	return false
}

// isUsedBeside reports whether the branch also puts what has failed into an error, outside call.
func (b failureBranch) isUsedBeside(call *ast.CallExpr) bool {
	return slices.ContainsFunc(code.AllAssignments(b.body), func(a code.Assignment) bool {
		isBeside := a.Value != nil && (a.Value.End() <= call.Pos() || call.End() <= a.Value.Pos())
		return isBeside && b.IsError(a.Target) && b.isUsedIn(a.Value)
	})
}
