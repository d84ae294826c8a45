package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

// An acquisition is "v, err := f()" at the top level of a body, with the test of err that follows it.
type acquisition struct {
	assign *ast.AssignStmt
	call   *ast.CallExpr
	test   *ast.IfStmt
	err    *types.Var
	rest   []ast.Stmt
}

func (fn *function) acquisitions() []acquisition {
	var found []acquisition
	for i, stmt := range fn.Body.List[:max(0, len(fn.Body.List)-2)] {
		assign, ok := stmt.(*ast.AssignStmt)
		if !ok || len(assign.Lhs) < 2 || code.Call(assign.Rhs[0]) == nil {
			continue
		}
		if test, err, _ := fn.failureReturn(fn.Body.List[i+1]); test != nil && test.Init == nil && fn.is(assign.Lhs[len(assign.Lhs)-1], err) {
			found = append(found, acquisition{assign, code.Call(assign.Rhs[0]), test, err, fn.Body.List[i+2:]})
		}
	}
	return found
}

// deferredRelease returns the variable that the statement after a's test calls, or calls Close or Rollback on.
func (fn *function) deferredRelease(a acquisition) (*ast.DeferStmt, *types.Var) {
	d, ok := a.rest[0].(*ast.DeferStmt)
	if !ok {
		return nil, nil
	}
	subject, method := code.Method(fn.info, d.Call)
	if subject == nil {
		subject = d.Call.Fun
	} else if method != "Close" && method != "Rollback" {
		return nil, nil
	}
	if field, ok := subject.(*ast.SelectorExpr); ok {
		subject = field.X
	}
	v := code.Local(fn.info, subject)
	if !slices.ContainsFunc(a.assign.Lhs, func(e ast.Expr) bool { return fn.is(e, v) }) {
		return nil, nil
	}
	return d, v
}

// deferBeforeTest applies where the callee's code has a "return nil, …". A file's Close accepts nil.
func deferBeforeTest(fn *function) []edit {
	for _, a := range fn.acquisitions() {
		d, v := fn.deferredRelease(a)
		callee := typeutil.StaticCallee(fn.info, a.call)
		if d == nil || callee == nil || fn.decls[callee.Origin()] == nil || code.TypeName(v.Type()) == "os.File" {
			continue
		}
		i := slices.IndexFunc(a.assign.Lhs, func(e ast.Expr) bool { return fn.is(e, v) })
		for ret := range code.Own[*ast.ReturnStmt](fn.decls[callee.Origin()].Body) {
			if n := len(ret.Results); n > 1 && types.ExprString(ret.Results[i]) == "nil" && types.ExprString(ret.Results[n-1]) != "nil" {
				return []edit{insert(a.test.Pos(), fn.text(d)+";"), replace(d, "")}
			}
		}
	}
	return nil
}

// clearResult makes the first result of the local variable that a deferred literal cleans up, where a later return
// gives nil for it.
func clearResult(fn *function) []edit {
	if !fn.fails || fn.Type.Results.NumFields() != 2 || len(fn.Type.Results.List) != 2 {
		return nil
	}
	first, second := fn.Type.Results.List[0], fn.Type.Results.List[1]
	if len(first.Names) > 0 && first.Names[0].Name != "_" {
		return nil
	}
	for _, stmt := range fn.Body.List {
		assign, ok := stmt.(*ast.AssignStmt)
		if !ok || assign.Tok != token.DEFINE {
			continue
		}
		v := code.Local(fn.info, assign.Lhs[0])
		if v == nil || !types.Identical(v.Type(), fn.info.TypeOf(first.Type)) || code.TypeName(v.Type()) == "os.File" || !fn.cleansUpBeforeNil(v) {
			continue
		}
		edits := []edit{replace(first, v.Name()+" "+fn.text(first.Type))}
		if len(second.Names) == 0 {
			edits = append(edits, insert(second.Pos(), "_ "))
		}
		if !slices.ContainsFunc(assign.Lhs[1:], func(e ast.Expr) bool { id, _ := e.(*ast.Ident); return id.Name != "_" && fn.info.Defs[id] != nil }) {
			edits = append(edits, edit{assign.TokPos, assign.TokPos + 1, ""})
		}
		return edits
	}
	return nil
}

func (fn *function) cleansUpBeforeNil(v *types.Var) bool {
	for _, d := range fn.defers() {
		for call := range code.All[*ast.CallExpr](d.Call.Fun) {
			if receiver, _ := code.Method(fn.info, call); receiver == nil || !fn.is(receiver, v) {
				continue
			}
			for ret := range code.Own[*ast.ReturnStmt](fn.Body) {
				if ret.Pos() > d.Pos() && len(ret.Results) == 2 && code.IsNil(fn.info, ret.Results[0]) && !code.IsNil(fn.info, ret.Results[1]) {
					return true
				}
			}
		}
	}
	return false
}

// deferTooLate moves the defer of a release below the next failing return, unless the value is passed on before that.
func deferTooLate(fn *function) []edit {
	for _, a := range fn.acquisitions() {
		d, v := fn.deferredRelease(a)
		if d == nil || strings.HasPrefix(code.CalleeName(fn.info, a.call), "compress/") {
			continue
		}
		for _, stmt := range a.rest[1:] {
			if fn.passesOn(stmt, v) {
				break
			}
			if test, _, _ := fn.failureReturn(stmt); test != nil {
				return []edit{replace(d, ""), insert(test.End(), ";"+fn.text(d))}
			}
		}
	}
	return nil
}

// passesOn reports whether stmt does more with v than select from it, or give it away as a plain reader or writer.
func (fn *function) passesOn(stmt ast.Stmt, v *types.Var) bool {
	mentions := 0
	for e := range code.All[ast.Expr](stmt) {
		switch e := e.(type) {
		case *ast.Ident:
			if fn.is(e, v) {
				mentions++
			}
		case *ast.SelectorExpr:
			if fn.is(e.X, v) && !strings.HasPrefix(e.Sel.Name, "Close") && e.Sel.Name != "Commit" {
				mentions--
			}
		case *ast.CallExpr:
			for i, arg := range code.Arguments(fn.info, e) {
				if fn.is(arg, v) && slices.Contains([]string{"io.Reader", "io.Writer"}, code.TypeName(code.ParameterType(fn.info, e, i))) {
					mentions--
				}
			}
		}
	}
	return mentions > 0
}

// dropRelease takes out an Unlock or a Close that stands just before an early return, and that the top level repeats.
func dropRelease(fn *function) []edit {
	for _, stmt := range fn.Body.List {
		test, ok := stmt.(*ast.IfStmt)
		if !ok || len(test.Body.List) < 2 {
			continue
		}
		release, last := test.Body.List[len(test.Body.List)-2], test.Body.List[len(test.Body.List)-1]
		call := code.SoleCall(release)
		if _, returns := last.(*ast.ReturnStmt); !returns || call == nil {
			continue
		}
		receiver, method := code.Method(fn.info, call)
		isOwn := method == "Close" && slices.ContainsFunc(fn.acquisitions(), func(a acquisition) bool { return code.Same(fn.info, a.assign.Lhs[0], receiver) })
		if !isOwn && !(strings.HasSuffix(method, "Unlock") && fn.locksBefore(stmt, receiver)) {
			continue
		}
		if slices.ContainsFunc(fn.after(stmt), func(later ast.Stmt) bool { return fn.repeats(later, call) }) {
			return []edit{replace(release, "")}
		}
	}
	return nil
}

func (fn *function) locksBefore(stmt ast.Stmt, lock ast.Expr) bool {
	return slices.ContainsFunc(fn.Body.List[:slices.Index(fn.Body.List, stmt)], func(earlier ast.Stmt) bool {
		call := code.SoleCall(earlier)
		if call == nil {
			return false
		}
		receiver, method := code.Method(fn.info, call)
		return strings.HasSuffix(method, "Lock") && code.Same(fn.info, receiver, lock)
	})
}

// repeats reports whether stmt makes the same call, and not only in a branch.
func (fn *function) repeats(stmt ast.Stmt, call *ast.CallExpr) bool {
	if test, ok := stmt.(*ast.IfStmt); ok {
		stmt = test.Init
	}
	switch stmt.(type) {
	case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt:
		return code.Contains(fn.info, stmt, call.Fun)
	}
	return false
}
