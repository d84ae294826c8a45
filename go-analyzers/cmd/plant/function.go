package main

import (
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

// A function is a candidate for a plant or a refactoring.
type function struct {
	*ast.FuncDecl
	pkg   *version
	info  *types.Info
	decls map[*types.Func]*ast.FuncDecl

	fails  bool       // its last result is an error
	result *types.Var // that result, if it has a name
}

func newFunction(pkg *version, decl *ast.FuncDecl, decls map[*types.Func]*ast.FuncDecl) *function {
	fn := &function{FuncDecl: decl, pkg: pkg, info: pkg.TypesInfo, decls: decls}
	results := fn.info.TypeOf(decl.Name).(*types.Signature).Results()
	if n := results.Len(); n > 0 && code.IsError(results.At(n-1).Type()) {
		fn.fails = true
		if last := results.At(n - 1); last.Name() != "" && last.Name() != "_" {
			fn.result = last
		}
	}
	return fn
}

func (fn *function) text(n ast.Node) string {
	var text strings.Builder
	_ = printer.Fprint(&text, fn.pkg.Fset, n) // a Builder does not fail
	return text.String()
}

// defers returns the defer statements at the top level of the body.
func (fn *function) defers() []*ast.DeferStmt {
	var defers []*ast.DeferStmt
	for _, stmt := range fn.Body.List {
		if d, ok := stmt.(*ast.DeferStmt); ok {
			defers = append(defers, d)
		}
	}
	return defers
}

func (fn *function) is(e ast.Expr, v *types.Var) bool { return v != nil && code.Local(fn.info, e) == v }

// assigns reports whether root assigns v or takes its address.
func (fn *function) assigns(root ast.Node, v *types.Var) bool {
	for _, a := range code.AllAssignments(root) {
		if fn.is(a.Target, v) {
			return true
		}
	}
	for e := range code.All[*ast.UnaryExpr](root) {
		if fn.is(code.Addressed(e), v) {
			return true
		}
	}
	return false
}

// helperOf returns the function to which call passes the address of the result, and the name of that parameter.
func (fn *function) helperOf(call *ast.CallExpr) (*ast.FuncDecl, string) {
	callee := typeutil.StaticCallee(fn.info, call)
	for i, arg := range code.Arguments(fn.info, call) {
		if callee != nil && fn.is(code.Addressed(arg), fn.result) {
			return fn.decls[callee.Origin()], callee.Signature().Params().At(i).Name()
		}
	}
	return nil, ""
}

// writesResult reports whether d assigns the result, in its literal or in the very helper that it calls.
func (fn *function) writesResult(d *ast.DeferStmt) bool {
	if helper, param := fn.helperOf(d.Call); helper != nil {
		for _, a := range code.AllAssignments(helper.Body) {
			if types.ExprString(a.Target) == "*"+param {
				return true
			}
		}
	}
	for _, a := range code.AllAssignments(d) {
		if fn.is(a.Target, fn.result) {
			return true
		}
	}
	return false
}

// failsAfter reports whether a return statement after pos spells out an error.
func (fn *function) failsAfter(pos token.Pos) bool {
	for ret := range code.Own[*ast.ReturnStmt](fn.Body) {
		if ret.Pos() > pos && len(ret.Results) > 0 && !code.IsNil(fn.info, ret.Results[len(ret.Results)-1]) {
			return true
		}
	}
	return false
}

// unname makes a local variable of the error result.
func (fn *function) unname() []edit {
	name := fn.result.Name()
	edits := []edit{
		{fn.result.Pos(), fn.result.Pos() + token.Pos(len(name)), "_"},
		insert(fn.Body.Lbrace+1, "var "+name+" error;"),
	}
	return append(edits, fn.spellOutReturns(fn.Body.Pos())...)
}

// spellOutReturns names the results in each bare return after pos.
func (fn *function) spellOutReturns(pos token.Pos) []edit {
	var names []string
	for _, field := range fn.Type.Results.List {
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
	}
	var edits []edit
	for ret := range code.Own[*ast.ReturnStmt](fn.Body) {
		if len(ret.Results) == 0 && ret.Pos() > pos {
			edits = append(edits, replace(ret, "return "+strings.Join(names, ", ")))
		}
	}
	return edits
}

// failureReturn returns the error variable that stmt tests and the error that it then returns, if stmt is
// "if err != nil { return …, error }".
func (fn *function) failureReturn(stmt ast.Stmt) (*ast.IfStmt, *types.Var, ast.Expr) {
	test, ok := stmt.(*ast.IfStmt)
	if !ok || test.Else != nil || len(test.Body.List) == 0 {
		return nil, nil, nil
	}
	x, isNil := code.NilTest(fn.info, test.Cond, true)
	ret, ok := test.Body.List[len(test.Body.List)-1].(*ast.ReturnStmt)
	v := code.Local(fn.info, x)
	if !ok || isNil || v == nil || !code.IsError(v.Type()) || len(ret.Results) == 0 {
		return nil, nil, nil
	}
	value := ret.Results[len(ret.Results)-1]
	if !code.IsError(fn.info.TypeOf(value)) || !code.Mentions(fn.info, value, v) {
		return nil, nil, nil
	}
	return test, v, value
}

// after returns the top-level statements that follow stmt.
func (fn *function) after(stmt ast.Stmt) []ast.Stmt {
	return fn.Body.List[slices.Index(fn.Body.List, stmt)+1:]
}
