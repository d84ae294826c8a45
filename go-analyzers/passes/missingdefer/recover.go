package missingdefer

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// misplacedRecovers finds each recover that can never see a panic, since its function is not the deferred one.
// A helper that is right where it is deferred is reported where it is called; any other, at its recover.
func misplacedRecovers(pass *analysis.Pass) []finding.Finding {
	var findings []finding.Finding
	pkg := flow.Of(pass)
	deferred := map[*flow.Func]bool{}
	for _, fn := range pkg.Funcs {
		for _, d := range fn.Defers {
			deferred[d.Literal] = true
		}
	}
	reported := map[types.Object]bool{} // the helpers that a finding at a call stands for
	var recovering []*flow.Func
	for _, fn := range pkg.Funcs {
		if fn.Recover() != nil {
			recovering = append(recovering, fn)
			continue // it handles panics by itself
		}
		for call, stmt := range plainCalls(fn) {
			if f, ok := calledNotDeferred(pass, fn, call, stmt, deferred[fn]); ok {
				findings = append(findings, f)
				reported[typeutil.Callee(fn.Info, call)] = true
			}
		}
	}
	var calls map[any]*usage
	for _, fn := range recovering {
		if deferred[fn] || isTestOfPanics(pass, fn) {
			continue
		}
		if calls == nil {
			calls = usages(pass)
		}
		if call := fn.Recover(); isEvaluatedByDefer(fn, call) || isNeverDeferred(fn, calls, reported) {
			findings = append(findings, finding.At(call, "this recover never stops a panic: it works only when a deferred function calls it directly"))
		}
	}
	return findings
}

// plainCalls yields the calls that fn makes and does not defer, each with the last statement that starts before it.
func plainCalls(fn *flow.Func) iter.Seq2[*ast.CallExpr, ast.Stmt] {
	return func(yield func(*ast.CallExpr, ast.Stmt) bool) {
		var stmt ast.Stmt
		for n := range code.Own[ast.Node](fn.Body) {
			switch n := n.(type) {
			case ast.Stmt:
				stmt = n
			case *ast.CallExpr:
				if d, ok := stmt.(*ast.DeferStmt); (!ok || d.Call != n) && !yield(n, stmt) {
					return
				}
			}
		}
	}
}

// calledNotDeferred judges the plain call of a function that may recover.
func calledNotDeferred(pass *analysis.Pass, fn *flow.Func, call *ast.CallExpr, stmt ast.Stmt, inDeferred bool) (f finding.Finding, ok bool) {
	callee := fn.Facts.Callee(call)
	if callee == nil || !callee.Recovers || code.Literal(call.Fun) != nil || isTestOfPanics(pass, fn) {
		return f, false
	}
	if hasOtherWork := !callee.OnlyRecovers; hasOtherWork && !inDeferred {
		return f, false
	}
	if inDeferred {
		return finding.At(call, "the recover in %s never stops a panic: defer must call %[1]s directly, not through a function literal",
			code.ShortName(call)), true
	}
	f = finding.At(call, "%s runs now, so its recover never stops a panic; defer it", code.ShortName(call))
	f.Losses = []token.Pos{stmt.Pos()}
	if stmt, ok := stmt.(*ast.ExprStmt); ok && stmt.X == call {
		f.Plan = func() finding.Plan { return fixplan.AddDefer(pass, fn.Node, stmt) }
	}
	return f, true
}

// isTestOfPanics reports whether fn is a test's own body, which calls such things on purpose while nothing panics.
func isTestOfPanics(pass *analysis.Pass, fn *flow.Func) bool {
	params := fn.Signature.Params()
	return params.Len() == 1 && code.TypeName(params.At(0).Type()) == "testing.T" && code.InTestFile(pass.Fset, fn.Node.Pos())
}

// isEvaluatedByDefer recognises "defer recover()" and "defer report(recover())" before the work that they should guard.
func isEvaluatedByDefer(fn *flow.Func, call *ast.CallExpr) bool {
	for _, d := range fn.Defers {
		if d.Stmt.Pos() <= call.Pos() && call.End() <= d.Stmt.End() {
			return d.Stmt != fn.Body.List[len(fn.Body.List)-1]
		}
	}
	return false
}

// A usage counts the mentions of a function, or of a function literal.
type usage struct{ calls, others int }

func isNeverDeferred(fn *flow.Func, usages map[any]*usage, reported map[types.Object]bool) bool {
	var key any = fn.Node
	if decl, ok := fn.Node.(*ast.FuncDecl); ok {
		obj := fn.Info.Defs[decl.Name]
		if decl.Recv == nil && (obj.Name() == "init" || obj.Name() == "main" && obj.Pkg().Name() == "main") {
			return true
		}
		if obj.Exported() || reported[obj] {
			return false
		}
		// By name, since a method may also be deferred through an interface.
		key = obj.Name()
	}
	u := usages[key]
	return u != nil && u.calls > 0 && u.others == 0
}

// usages tells the plain calls and go statements of a package from all else that is done with its functions.
func usages(pass *analysis.Pass) map[any]*usage {
	all := map[any]*usage{}
	called, deferred := map[ast.Node]bool{}, map[*ast.CallExpr]bool{}
	count := func(key any, n ast.Node) {
		if all[key] == nil {
			all[key] = &usage{}
		}
		if called[n] {
			all[key].calls++
		} else {
			all[key].others++
		}
	}
	for _, file := range pass.Files {
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.DeferStmt:
				deferred[n.Call] = true
			case *ast.CallExpr:
				called[ast.Unparen(n.Fun)] = !deferred[n]
			case *ast.SelectorExpr:
				called[n.Sel] = called[n]
			case *ast.FuncLit:
				count(n, n)
			case *ast.Ident:
				if _, isFunc := pass.TypesInfo.Uses[n].(*types.Func); isFunc {
					count(n.Name, n)
				}
			}
		}
	}
	return all
}
