package main

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// A kind is one way to break a correct function. plant returns nil where it does not apply.
type kind struct {
	check string // that should report it
	name  string
	plant func(*function) []edit
}

var kinds = []*kind{
	{"deadassign", "turn a return into an assignment", assignForReturn},
	{"namedresult", "unname the result", unnameResult},
	{"namedresult", "shadow the result", shadowResult},
	{"losterror", "drop the guard", dropGuard},
	{"staleerror", "pass the error as an argument", passEarly},
	{"staleerror", "shadow the error in a check", shadowInCheck},
	{"deferclose", "defer the checked Close", deferClose},
	{"wrapformat", "drop an argument", dropArgument},
	{"missingdefer", "drop the defer", dropDefer},
	{"missingdefer", "drop the second call", dropSecondCall},
	{"nilcleanup", "defer before the error test", deferBeforeTest},
	{"nilcleanup", "clean up the named result", clearResult},
	{"skippedcleanup", "defer after a failing return", deferTooLate},
	{"skippedcleanup", "drop the release before a return", dropRelease},
	{"lostpanic", "only log the panic", onlyLogPanic},
	{"lostpanic", "commit in a defer", commitIfNil},
	{"unreleased", "drop the only release", dropOnlyRelease},
	{"earlyrelease", "unlock without the defer", unlockAtOnce},
}

// assignForReturn applies to functions with a defer, where the error is next overwritten or never mentioned again.
func assignForReturn(fn *function) []edit {
	if !fn.fails || len(fn.defers()) == 0 {
		return nil
	}
	for _, stmt := range fn.Body.List {
		test, v, value := fn.failureReturn(stmt)
		if test != nil && !fn.is(value, v) && fn.staysLocal(v) && fn.isLostIn(fn.after(stmt), v) {
			return []edit{replace(test.Body.List[len(test.Body.List)-1], v.Name()+" = "+fn.text(value))}
		}
	}
	return nil
}

// staysLocal reports whether no closure or pointer reaches v, but for the deferred ones of a result.
func (fn *function) staysLocal(v *types.Var) bool {
	local := true
	ast.Inspect(fn.Body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.DeferStmt:
			return v != fn.result
		case *ast.FuncLit, *ast.UnaryExpr:
			local = local && !code.Mentions(fn.info, n, v)
		}
		return local
	})
	return local
}

func (fn *function) isLostIn(rest []ast.Stmt, v *types.Var) bool {
	for _, stmt := range rest {
		for n := range code.Own[ast.Stmt](stmt) {
			ret, isReturn := n.(*ast.ReturnStmt)
			jump, isJump := n.(*ast.BranchStmt)
			if isReturn && len(ret.Results) == 0 || isJump && jump.Tok == token.GOTO {
				return false
			}
		}
		if _, isDefer := stmt.(*ast.DeferStmt); isDefer || !code.Mentions(fn.info, stmt, v) {
			continue
		}
		if test, ok := stmt.(*ast.IfStmt); ok {
			stmt = test.Init
		}
		assign, ok := stmt.(*ast.AssignStmt)
		return ok && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return fn.is(e, v) }) &&
			!slices.ContainsFunc(assign.Rhs, func(e ast.Expr) bool { return code.Mentions(fn.info, e, v) })
	}
	return true
}

func unnameResult(fn *function) []edit {
	if fn.result == nil || !slices.ContainsFunc(fn.defers(), fn.writesResult) {
		return nil
	}
	return fn.unname()
}

// shadowResult puts a defer that writes the result, and all that follows, in a block with a variable of that name.
func shadowResult(fn *function) []edit {
	for _, d := range fn.defers() {
		if fn.result != nil && fn.writesResult(d) {
			name := fn.result.Name()
			return append(fn.spellOutReturns(d.Pos()), insert(d.Pos(), "{ "+name+" := "+name+";"), insert(fn.Body.Rbrace, "}"))
		}
	}
	return nil
}

// dropGuard leaves "err = f.Close()" of a deferred literal that keeps the first error or joins both.
func dropGuard(fn *function) []edit {
	for _, d := range fn.defers() {
		lit := code.Literal(d.Call.Fun)
		if fn.result == nil || lit == nil || !fn.writesResult(d) || !fn.failsAfter(d.Pos()) {
			continue
		}
		for call := range code.Own[*ast.CallExpr](lit.Body) {
			if len(call.Args) == 0 && code.IsError(fn.info.TypeOf(call)) && !fn.usesOwnVariable(call, lit) {
				return []edit{replace(lit.Body, "{ "+fn.result.Name()+" = "+fn.text(call)+" }")}
			}
		}
	}
	return nil
}

func (fn *function) usesOwnVariable(call *ast.CallExpr, lit *ast.FuncLit) bool {
	for v := range code.Locals(fn.info, call) {
		if v == fn.result || lit.Pos() <= v.Pos() && v.Pos() < lit.End() {
			return true
		}
	}
	return false
}

// onlyReads returns the literal of d, if that takes no arguments and reads v without changing it.
func (fn *function) onlyReads(d *ast.DeferStmt, v *types.Var) *ast.FuncLit {
	lit := code.Literal(d.Call.Fun)
	if v == nil || lit == nil || len(d.Call.Args) > 0 || !code.Mentions(fn.info, lit, v) || fn.assigns(lit, v) {
		return nil
	}
	return lit
}

func passEarly(fn *function) []edit {
	for _, d := range fn.defers() {
		if lit := fn.onlyReads(d, fn.result); lit != nil {
			name := fn.result.Name()
			return []edit{insert(lit.Type.Params.Closing, name+" error"), insert(d.Call.Rparen, name)}
		}
	}
	return nil
}

// shadowInCheck makes a failure go by the variable that a deferred literal reads, which is then not the result.
func shadowInCheck(fn *function) []edit {
	for _, d := range fn.defers() {
		var previous ast.Stmt = d
		for _, stmt := range fn.after(d) {
			test, v, _ := fn.failureReturn(stmt)
			if test != nil && fn.result != nil && v.Name() == fn.result.Name() && test.Init != nil && v.Pos() > test.Pos() {
				// The check has a variable of its own already, which does no harm while the result has a name.
				if fn.onlyReads(d, fn.result) != nil {
					return fn.unname()
				}
			}
			if test != nil && fn.fails && fn.onlyReads(d, v) != nil {
				if edits := declareAnew(fn, test, previous, v); edits != nil {
					return edits
				}
			}
			previous = stmt
		}
	}
	return nil
}

// declareAnew turns the "err = f()" in or before test into a declaration.
func declareAnew(fn *function, test *ast.IfStmt, previous ast.Stmt, v *types.Var) []edit {
	var edits []edit
	source := test.Init
	if source == nil {
		source = previous
		edits = []edit{insert(previous.Pos(), "{"), insert(test.End(), "}")}
	}
	assign, ok := source.(*ast.AssignStmt)
	if !ok || assign.Tok != token.ASSIGN || slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return !fn.is(e, v) && fn.text(e) != "_" }) {
		return nil
	}
	if v == fn.result {
		edits = append(edits, fn.unname()...)
	}
	return append(edits, insert(assign.TokPos, ":"))
}

func dropArgument(fn *function) []edit {
	for _, d := range fn.defers() {
		helper, _ := fn.helperOf(d.Call)
		sig, args := code.Signature(fn.info, d.Call), d.Call.Args
		if helper == nil || !sig.Variadic() || d.Call.Ellipsis.IsValid() || sig.Params().Len() < 2 || len(args) < sig.Params().Len() {
			continue
		}
		format := fn.info.Types[args[sig.Params().Len()-2]].Value
		if format != nil && format.Kind() == constant.String && strings.Contains(constant.StringVal(format), "%") {
			return []edit{{args[len(args)-2].End(), args[len(args)-1].End(), ""}}
		}
	}
	return nil
}

// dropDefer applies to the helpers whose body is "if *errp != nil { … }" or starts "if *errp == nil { return }".
func dropDefer(fn *function) []edit {
	for _, d := range fn.defers() {
		helper, param := fn.helperOf(d.Call)
		if helper == nil || len(helper.Body.List) == 0 {
			continue
		}
		test, ok := helper.Body.List[0].(*ast.IfStmt)
		if !ok || test.Else != nil {
			continue
		}
		cond := fn.text(test.Cond)
		if cond == "*"+param+" != nil" && len(helper.Body.List) == 1 || cond == "*"+param+" == nil" && fn.text(test.Body.List[0]) == "return" {
			return []edit{{d.Pos(), d.Call.Pos(), ""}}
		}
	}
	return nil
}

func dropSecondCall(fn *function) []edit {
	for d := range code.Own[*ast.DeferStmt](fn.Body) {
		if first := code.Call(d.Call.Fun); first != nil && len(d.Call.Args) == 0 {
			return []edit{{d.Call.Lparen, d.Call.End(), ""}}
		}
	}
	return nil
}
