package namedresult

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// uses tell who can see one variable of a function after deferred code has written it.
type uses struct {
	returned bool         // a return statement reads it
	escapes  bool         // code that cannot be followed may read it
	outlives bool         // and that is more than a literal which is called, or passed to a call
	defers   []*flow.Step // by which a defer does more with it than to write it back
	copiers  []*flow.Step // those whose defer sets a result
}

func (fn *function) usesOf(v *types.Var) *uses {
	if u := fn.uses[v]; u != nil {
		return u
	}
	u := &uses{returned: fn.HandsOn(v)}
	fn.uses[v] = u
	for _, step := range fn.StepsOf(v) {
		switch stmt, isDeferred := step.Stmt.(*ast.DeferStmt); {
		case !isDeferred && step.Kind == flow.Escape:
			u.escapes, u.outlives = true, u.outlives || callWith(fn.Func, step) == nil
		case !isDeferred || !step.Reads || step.Kind == flow.Load:
		case fn.setsResult(stmt):
			u.defers, u.copiers = append(u.defers, step), append(u.copiers, step)
		case !fn.onlyWritesBack(stmt, v):
			u.defers = append(u.defers, step)
		}
	}
	return u
}

// callWith returns the call that runs or receives the literal which escapes, or nil. That of a go statement is none.
func callWith(fn *flow.Func, escape *flow.Step) (call *ast.CallExpr) {
	if code.IsNode[*ast.FuncLit](escape.Node) && !code.IsNode[*ast.GoStmt](escape.Stmt) {
		call, _ = code.Parent(fn.CursorAt(escape.Node)).Node().(*ast.CallExpr)
	}
	return call
}

func (fn *function) onlyWritesBack(stmt *ast.DeferStmt, v *types.Var) bool {
	return slices.ContainsFunc(fn.Facts.Pointers(stmt.Call, nil), func(p summary.Pointer) bool {
		return p.Root == v && p.Effect.Has(summary.Writes) && !p.Effect.Has(summary.Reports|summary.Keeps)
	})
}

func (fn *function) setsResult(stmt *ast.DeferStmt) bool {
	lit := fn.FuncOf(fn.Facts.Literal(stmt.Call.Fun))
	return lit != nil && code.Any(fn.Signature.Results().Variables(), lit.Writes) ||
		slices.ContainsFunc(fn.Facts.Pointers(stmt.Call, nil), func(p summary.Pointer) bool { return fn.IsResult(p.Root) })
}

// isReadByLaterDefer reports whether another deferred call reads v after d has run.
func (fn *function) isReadByLaterDefer(d *flow.Defer, v *types.Var) bool {
	return registeredBefore(fn.usesOf(v).defers, d)
}

// isSharedState reports whether v is no error to return, but tells other code how the clean-up went.
func (fn *function) isSharedState(d *flow.Defer, v *types.Var) bool {
	return !fn.usesOf(v).returned && (fn.usesOf(v).outlives || fn.isReadByLaterDefer(d, v))
}

// isCopiedToResult reports whether a deferred call that runs after d reads v and sets a result.
func (fn *function) isCopiedToResult(d *flow.Defer, v *types.Var) bool {
	return registeredBefore(fn.usesOf(v).copiers, d)
}

func registeredBefore(steps []*flow.Step, d *flow.Defer) bool {
	return slices.ContainsFunc(steps, func(s *flow.Step) bool { return s.Stmt.Pos() < d.Stmt.Pos() && s.Reaches(d.Step) })
}
