package missingdefer

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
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
		for call := range code.Own[*ast.CallExpr](fn.Body) {
			if f, ok := calledNotDeferred(pass, fn, call, deferred[fn]); ok {
				findings = append(findings, f)
				reported[typeutil.Callee(fn.Info, call)] = true
			}
		}
	}

	for _, fn := range recovering {
		if deferred[fn] || isTestOfPanics(pass, fn) {
			continue
		}

		if call := fn.Recover(); isEvaluatedByDefer(fn, call) || isNeverDeferred(fn, reported) {
			findings = append(findings, finding.At(call, "this recover never stops a panic: it works only when a deferred function calls it directly"))
		}
	}
	return findings
}

// calledNotDeferred judges the call of a function that may recover.
func calledNotDeferred(pass *analysis.Pass, fn *flow.Func, call *ast.CallExpr, inDeferred bool) (f finding.Finding, ok bool) {
	callee := fn.Facts.Callee(call)
	if callee == nil || !callee.Recovers || code.Literal(call.Fun) != nil || isTestOfPanics(pass, fn) {
		return f, false
	}
	at := fn.CursorAt(call)
	if hasOtherWork := !callee.OnlyRecovers; hasOtherWork && !inDeferred || at.ParentEdgeKind() == edge.DeferStmt_Call {
		return f, false
	}
	if inDeferred {
		return finding.At(call, "the recover in %s never stops a panic: defer must call %[1]s directly, not through a function literal",
			code.ShortName(call)), true
	}
	f = finding.At(call, "%s runs now, so its recover never stops a panic; defer it", code.ShortName(call))
	if stmt, ok := at.Parent().Node().(*ast.ExprStmt); ok {
		f.Losses = []token.Pos{stmt.Pos()}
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

func isNeverDeferred(fn *flow.Func, reported map[types.Object]bool) bool {
	isPlain := func(call inspector.Cursor) bool { return call.Valid() && call.ParentEdgeKind() != edge.DeferStmt_Call }
	decl, ok := fn.Node.(*ast.FuncDecl)
	if !ok {
		return fn.Parent != nil && isCalled(fn.Parent.CursorAt(fn.Node)) && isPlain(code.Parent(fn.Parent.CursorAt(fn.Node)))
	}
	obj := fn.Info.Defs[decl.Name]
	if decl.Recv == nil && (obj.Name() == "init" || obj.Name() == "main" && obj.Pkg().Name() == "main") {
		return true
	}
	// By name, since a method may also be deferred through an interface.
	mentions := fn.Mentions(obj.Name())
	return !obj.Exported() && !reported[obj] && len(mentions) > 0 && !slices.ContainsFunc(mentions, func(m flow.Mention) bool { return !isPlain(m.Call) })
}

func isCalled(c inspector.Cursor) bool {
	return c.UnparenEnclosing().ParentEdgeKind() == edge.CallExpr_Fun
}
