package losterror

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// A failureBranch is code that runs because one error is not nil, or because a panic was recovered.
type failureBranch struct {
	fn     *flow.Func
	failed ast.Expr
	body   []ast.Stmt
}

// wrongError finds where fn has found that one error failed, and hands on another in its place.
// deferredBy is the function that defers fn, or nil.
func wrongError(fn, deferredBy *flow.Func) []finding.Finding {
	var findings []finding.Finding
	var open []failureBranch               // around the node that is being visited, the innermost last
	starts := map[ast.Stmt]failureBranch{} // by their first statement
	for stmt := range code.Own[ast.Stmt](fn.Body) {
		for len(open) > 0 && stmt.Pos() >= open[len(open)-1].end() {
			open = open[:len(open)-1]
		}
		if b, ok := starts[stmt]; ok {
			open = append(open, b)
		}
		for _, b := range failureBranches(fn, stmt) {
			starts[b.body[0]] = b
		}
		if len(open) == 0 {
			continue
		}
		b := open[len(open)-1]
		f, ok := b.returnsNil(stmt)
		if !ok {
			f, ok = b.wrapsAnother(stmt, deferredBy)
		}
		if ok {
			f.Relate(b.failed, "this is what has failed")
			f.Losses = losses(stmt)
			findings = append(findings, f)
		}
	}
	return findings
}

func (b failureBranch) end() token.Pos { return b.body[len(b.body)-1].End() }

// returnsNil recognises "if a != nil { return b }", where b is certainly nil. Under a further condition, that
// may be a failure which is let pass.
func (b failureBranch) returnsNil(stmt ast.Stmt) (f finding.Finding, ok bool) {
	ret, isReturn := stmt.(*ast.ReturnStmt)
	if !isReturn || b.fn.Result == nil || b.isUsedIn(ret) || !b.isDirect(stmt) {
		return f, false
	}
	if len(ret.Results) == 0 {
		return finding.At(ret, returnsNil, types.ExprString(b.failed), b.fn.Result.Name()), b.isForgotten(ret)
	}
	value := ret.Results[len(ret.Results)-1]
	if b.isNilInItsPlace(value) {
		return finding.At(ret, returnsShadow, types.ExprString(value)), true
	}
	if !b.isNilFromBefore(value) {
		return f, false
	}
	return finding.At(ret, returnsNil, types.ExprString(b.failed), types.ExprString(value)), true
}

// isForgotten reports whether the bare return ret is all that the branch does, and gives a result that is nil. A
// comment there may say that this is meant.
func (b failureBranch) isForgotten(ret *ast.ReturnStmt) bool {
	failed := b.fn.ReadAt(b.failed)
	if len(b.body) > 1 || failed == nil || !code.IsError(failed.Var.Type()) || !b.fn.Owns(failed.Var) || b.fn.IsExcused(b.fn.CursorAt(ret).Parent().Node()) {
		return false
	}
	isSetLater := func(step *flow.Step) bool { return step.Kind == flow.Watch && step.Writes }
	isUsed := func(step *flow.Step) bool { return step.Reads && step != failed && step.Replaces(failed.Prev[0]) }
	i := slices.IndexFunc(b.fn.Returns, func(step *flow.Step) bool { return step.Node == ret })
	return i >= 0 && b.fn.StateAt(b.fn.Result, b.fn.Returns[i]) == flow.Nil &&
		!slices.ContainsFunc(b.fn.StepsOf(b.fn.Result), isSetLater) && !slices.ContainsFunc(b.fn.StepsOf(failed.Var), isUsed)
}

// isNilInItsPlace reports whether e is nil, and is declared in the branch under the name of what has failed.
func (b failureBranch) isNilInItsPlace(e ast.Expr) bool {
	read, failed := b.fn.ReadAt(e), code.Local(b.fn.Info, b.failed)
	isNil := read != nil && code.IsError(read.Var.Type()) && read.Prev[0].State == flow.Nil
	return isNil && failed != nil && code.Shadowed(read.Var) == failed && !slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Value != nil && code.Mentions(b.fn.Info, origin.Value, failed)
	})
}

func (b failureBranch) isDirect(stmt ast.Stmt) bool { return slices.Contains(b.body, stmt) }

const (
	returnsNil    = "%s has failed, but this returns %s, which is nil here"
	returnsShadow = "%s has failed, but this returns another %[1]s, which shadows it and is nil here"
	wrapsNil      = "%s has failed, but this wraps %s, which is nil here"
)

// wrapsAnother recognises a return or an assignment that builds its error around one that has not failed.
func (b failureBranch) wrapsAnother(stmt ast.Stmt, deferredBy *flow.Func) (f finding.Finding, ok bool) {
	switch stmt.(type) {
	case *ast.ReturnStmt, *ast.AssignStmt:
	default:
		return f, false
	}
	failed := types.ExprString(b.failed)
	for lit := range code.Own[*ast.CompositeLit](stmt) {
		for id := range code.Own[*ast.Ident](lit) {
			if b.isNilFromBefore(id) && code.ImplementsError(types.NewPointer(b.fn.Info.TypeOf(lit))) && !b.isUsedIn(stmt) {
				return finding.At(stmt, wrapsNil, failed, id.Name), true
			}
		}
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		errs := errorsIn(b.fn, call)
		if len(errs) == 0 || !code.ImplementsError(b.fn.Info.TypeOf(call)) {
			continue
		}
		for i, arg := range code.Arguments(b.fn.Info, call) {
			isNil, mayBeNil := b.isNilFromBefore(arg), b.isUntestedResult(arg, deferredBy)
			if !isNil && !mayBeNil {
				continue
			}
			nilForNil := b.fn.Facts.Callee(call).Param(i).NilForNil
			wraps := nilForNil && b.isDirect(stmt) || b.fn.Facts.NeverNil(call) || !nilForNil && b.fn.Facts.OnlyBuilds(call)
			switch name := types.ExprString(arg); {
			case nilForNil && b.isUsedIn(call) && !b.isUsedBeside(call):
				return finding.At(stmt, "%s gives nil when %s is nil, so %s is lost where nothing else has failed", code.ShortName(call), name, failed), true
			case wraps && isNil && len(errs) == 1 && !b.isUsedIn(stmt):
				return finding.At(stmt, wrapsNil, failed, name), true
			case wraps && len(errs) == 1 && b.isDirect(stmt) && !b.isUsedIn(stmt) && !b.isUsedBeside(call):
				return finding.At(stmt, "%s has failed, but this wraps %s in its place, so the cause is lost", failed, name), true
			}
		}
	}
	return f, false
}

// isNilFromBefore reports whether e is an error variable that is certainly nil, and was not set so in the branch.
func (b failureBranch) isNilFromBefore(e ast.Expr) bool {
	read := b.fn.ReadAt(e)
	if read == nil || !code.IsError(read.Var.Type()) || read.Prev[0].State != flow.Nil || code.Same(b.fn.Info, e, b.failed) {
		return false
	}
	return !slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Node != nil && origin.Node.Pos() > b.failed.Pos() && origin.Node.Pos() < e.Pos()
	})
}

// isUntestedResult reports whether e is the result of the deferring function, which may well have succeeded.
func (b failureBranch) isUntestedResult(e ast.Expr, deferredBy *flow.Func) bool {
	read := b.fn.ReadAt(e)
	if read == nil || deferredBy == nil || read.Var != deferredBy.Result || code.Same(b.fn.Info, e, b.failed) {
		return false
	}
	return read.Prev[0].State&(flow.Nil|flow.Unknown) != 0 && slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Entry
	})
}

// isUsedIn reports whether n mentions what has failed.
func (b failureBranch) isUsedIn(n ast.Node) bool {
	text := types.ExprString(b.failed)
	for e := range code.All[ast.Expr](n) {
		if code.Same(b.fn.Info, e, b.failed) || code.Call(e) != nil && types.ExprString(e) == text {
			return true
		}
	}
	return false
}

// isUsedBeside reports whether the branch also puts what has failed into an error, outside call.
func (b failureBranch) isUsedBeside(call *ast.CallExpr) bool {
	for _, a := range code.AllAssignments(&ast.BlockStmt{List: b.body}) {
		isBeside := a.Value != nil && (a.Value.End() <= call.Pos() || call.End() <= a.Value.Pos())
		if isBeside && code.IsError(b.fn.Info.TypeOf(a.Target)) && b.isUsedIn(a.Value) {
			return true
		}
	}
	return false
}
