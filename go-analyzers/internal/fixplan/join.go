package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// chooseJoin settles how the error of value is combined with a failure, in code at the places.
// That of a writer which may only repeat the failure in other words is not: the first error is kept.
func (f *function) chooseJoin(keep *Keep, value ast.Expr, places ...token.Pos) {
	calls, _ := f.operationsIn(value)
	for _, call := range calls {
		if f.judge.MayEcho(code.Method(f.Info, call)) {
			return
		}
	}
	keep.Join = f.join(places...)
}

// operationsIn lists the calls from which value, in deferred code, may get an error, and tells of a typed nil.
func (f *function) operationsIn(value ast.Expr) (calls []*ast.CallExpr, typedNil bool) {
	if literal := f.Owner(value); literal != f.Node {
		return f.Facts.OperationsIn(literal, value)
	}
	return f.Facts.OperationsIn(value, value)
}

// adding describes a defer that starts to add to the result the error that value gives.
func (f *function) adding(stmt *ast.DeferStmt, value ast.Expr, onSuccess, joined bool) safety.Effect {
	calls, typedNil := f.operationsIn(value)
	effect := safety.Adding(stmt, onSuccess, joined, calls...)
	if onSuccess && (typedNil || len(calls) == 0) {
		effect.Change |= summary.Invents
	}
	return effect
}

// join gives the package whose Join the file already imports, or else the standard one. It is nil before Go 1.20.
func (f *function) join(places ...token.Pos) *scope.Import {
	for _, imported := range f.Imports() {
		fn, ok := imported.Imported().Scope().Lookup("Join").(*types.Func)
		if !ok || scope.IsStandard(fn) && f.Predates("go1.20") || !fn.Signature().Variadic() || code.Shape(fn.Signature()) != "[]error error" {
			continue
		}
		if !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.Lookup(imported.Name(), pos) != imported }) {
			return &scope.Import{Name: imported.Name(), Path: imported.Imported().Path()}
		}
	}
	if f.Predates("go1.20") {
		return nil
	}
	return f.Standard("errors", places...)
}
