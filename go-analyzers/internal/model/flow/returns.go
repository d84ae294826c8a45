package flow

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
)

// Outcome returns the error that a step of fn.Returns gives to the caller: its expression, which is nil for a bare
// return, and its state. fn must have an error result.
func (fn *Func) Outcome(ret *Step) (ast.Expr, State) {
	if stmt := ret.Node.(*ast.ReturnStmt); len(stmt.Results) > 0 {
		value := code.Returned(stmt, fn.resultIndex).Value
		return value, fn.StateOf(value)
	}
	return nil, fn.StateAt(fn.Result, ret)
}

// HandsOn reports whether some return statement gives v, or something made from it, to the caller.
func (fn *Func) HandsOn(v *types.Var) bool {
	isReturned := func(step *Step) bool { return step.Kind == Load && code.IsNode[*ast.ReturnStmt](step.Stmt) }
	return slices.ContainsFunc(fn.StepsOf(v), isReturned)
}

// Fails reports whether ret, before which known holds, tells the caller of a failure, or that there is nothing.
func (fn *Func) Fails(g *paths.Graph, ret *ast.ReturnStmt, known paths.Known) bool {
	after := g.After(ret, known)
	if fn.Result != nil && after.Var(fn.Result) == paths.NonZero || fn.followsFailure(ret, known) {
		return true
	}
	others := slices.Collect(fn.Signature.Results().Variables())
	others = slices.DeleteFunc(others, func(v *types.Var) bool { return v == fn.Result })
	if len(others) == 0 {
		return false
	}
	if last := others[len(others)-1]; code.IsBool(last.Type()) {
		return after.Var(last) == paths.Zero
	}
	return !slices.ContainsFunc(others, func(v *types.Var) bool { return after.Var(v) != paths.Zero })
}

// followsFailure reports whether ret stands in a branch for an error.
func (fn *Func) followsFailure(ret *ast.ReturnStmt, known paths.Known) bool {
	var test ast.Node
	switch branch := fn.CursorAt(ret).Parent(); n := branch.Node().(type) {
	case *ast.CommClause:
		return slices.ContainsFunc(ret.Results, func(e ast.Expr) bool {
			return code.Call(e) != nil && code.CalleeName(fn.Info, code.Call(e)) == "context.Context.Err"
		})
	case *ast.CaseClause:
		test = &ast.CompositeLit{Elts: n.List}
	case *ast.BlockStmt:
		if choice, ok := branch.Parent().Node().(*ast.IfStmt); ok {
			test = choice.Cond
		}
	}
	return test != nil && code.Any(code.Locals(fn.Info, test), func(v *types.Var) bool {
		return code.IsError(v.Type()) && known.Var(v) == paths.NonZero
	})
}

// MaySucceed reports whether step is a return that is not shown to give an error.
func (fn *Func) MaySucceed(step *Step) bool {
	if step.Kind != Return || fn.Result == nil {
		return step.Kind == Return
	}
	value, outcome := fn.Outcome(step)
	return outcome != NonNil && (value == nil || !code.Any(code.Locals(fn.Info, value), func(v *types.Var) bool {
		return code.IsError(v.Type()) && fn.StateAt(v, step) == NonNil && fn.Facts.KeepsFailure(value, v)
	}))
}

// MaySucceedFrom reports whether step is such a return, or a path leads from it to one.
func (fn *Func) MaySucceedFrom(step *Step) bool {
	if fn.success == nil {
		fn.success = new(Before(slices.DeleteFunc(slices.Clone(fn.Returns), func(ret *Step) bool { return !fn.MaySucceed(ret) })))
	}
	return fn.success.Contains(step) || fn.MaySucceed(step)
}
