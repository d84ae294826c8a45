package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// storesRoutineFailure reports whether deferred code stores in v an error that comes on every successful run, such as
// that of a Rollback after a Commit, or of a second Close. Such code works only because the error is lost.
func (f *function) storesRoutineFailure(v *types.Var) bool {
	routine := func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		return ok && f.repeatsOrUndoes(e) && !f.guarded(e, v, token.NEQ) && !f.filtersErrors(f.owner(e))
	}
	return slices.ContainsFunc(f.mentions[v], func(id *ast.Ident) bool {
		if !f.inDefer(id) {
			return false
		}
		if f.accessOf(id) == address {
			return f.passedWith(id, routine)
		}
		value := f.assignedValue(id)
		return value != nil && f.derives(value, routine)
	})
}

func (f *function) inDefer(n ast.Node) bool {
	for around := range f.ancestors(n) {
		if _, ok := around.(*ast.DeferStmt); ok {
			return true
		}
	}
	return false
}

// repeatsOrUndoes reports whether e names a clean-up that the function's success makes fail.
func (f *function) repeatsOrUndoes(e ast.Expr) bool {
	cleanup, ok := e.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	if code.Name(code.Object(f.info, cleanup)) == "os.Remove" {
		return slices.ContainsFunc(f.callees["Rename"], func(callee *ast.SelectorExpr) bool {
			return code.Name(code.Object(f.info, callee)) == "os.Rename"
		})
	}
	method := f.info.Selections[cleanup]
	if method == nil || method.Kind() != types.MethodVal || slices.Contains([]string{"Flush", "Sync", "Err"}, cleanup.Sel.Name) {
		return false
	}
	results := method.Type().(*types.Signature).Results()
	return results.Len() == 1 && code.IsError(results.At(0).Type()) &&
		(cleanup.Sel.Name == "Rollback" || f.calledOn(cleanup.X, cleanup.Sel.Name))
}

// calledOn reports whether the body too calls the method on the receiver, which stands in deferred code.
func (f *function) calledOn(receiver ast.Expr, method string) bool {
	return slices.ContainsFunc(f.callees[method], func(callee *ast.SelectorExpr) bool {
		return code.Same(f.info, callee.X, receiver) && !f.exclusive(callee, receiver)
	})
}

// passedWith reports whether the helper that takes &id also takes a routine failure, or something already closed.
func (f *function) passedWith(id *ast.Ident, routine func(ast.Node) bool) bool {
	pointer, _ := f.context(id)
	call, ok := f.parent[pointer].(*ast.CallExpr)
	return ok && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		return arg != pointer && (f.calledOn(arg, "Close") || f.derives(arg, routine))
	})
}

// filtersErrors reports whether a deferred literal tells one error from another, as for sql.ErrTxDone.
func (f *function) filtersErrors(literal ast.Node) bool {
	for e := range code.All[*ast.SelectorExpr](literal) {
		if obj := code.Object(f.info, e); literal != f.node && code.IsGlobal(obj) && code.IsError(obj.Type()) {
			return true
		}
	}
	return false
}
