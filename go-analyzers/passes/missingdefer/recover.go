package missingdefer

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// misplacedRecovers reports each recover that can never see a panic, since its function is not the deferred one.
// A helper that is right where it is deferred is reported where it is called; any other, at its recover.
func misplacedRecovers(pass *finding.Pass) {
	funcs := flow.Of(pass.Pass).Funcs
	reported := map[types.Object]bool{} // the helpers that a finding at a call stands for
	for _, fn := range funcs {
		for call := range code.Own[*ast.CallExpr](fn.Body) {
			if fn.Recover() == nil && calledNotDeferred(pass, fn, call) { // or else fn handles panics by itself
				reported[typeutil.Callee(fn.Info, call)] = true
			}
		}
	}
	for _, fn := range funcs {
		call := fn.Recover()
		isMisplaced := call != nil && (isEvaluatedByDefer(fn, call) || isNeverDeferred(fn, reported))
		if isMisplaced && !fn.IsDeferred() && !isTestOfPanics(pass, fn) {
			pass.Reportf(call, "this recover never stops a panic: it works only when a deferred function calls it directly")
		}
	}
}

// calledNotDeferred judges the call of a function that may recover.
func calledNotDeferred(pass *finding.Pass, fn *flow.Func, call *ast.CallExpr) bool {
	switch callee := fn.Facts.Callee(call); {
	case callee == nil || !callee.Recovers || code.Literal(call.Fun) != nil:
		return false
	case isTestOfPanics(pass, fn) || !isPlainCall(fn.CursorAt(call)):
		return false
	case fn.IsDeferred():
		pass.Reportf(call,
			"the recover in %s never stops a panic: defer must call %[1]s directly, not through a function literal",
			code.ShortName(call))
		return true
	case !callee.OnlyRecovers:
		return false // it is called for its other work
	}
	f := pass.Reportf(call, "%s runs now, so its recover never stops a panic; defer it", code.ShortName(call))
	if stmt, ok := fn.CursorAt(call).Parent().Node().(*ast.ExprStmt); ok {
		f.LostAt(stmt.Pos())
		f.Plan = func() finding.Plan { return fixplan.AddDefer(pass.Pass, fn.Node, stmt) }
	}
	return true
}

// isTestOfPanics reports whether fn is a test's own body, which calls such things on purpose while nothing panics.
func isTestOfPanics(pass *finding.Pass, fn *flow.Func) bool {
	params := fn.Signature.Params()
	isTest := params.Len() == 1 && code.TypeName(params.At(0).Type()) == "testing.T"
	return isTest && code.InTestFile(pass.Fset, fn.Node.Pos())
}

// isEvaluatedByDefer recognises "defer recover()" and "defer report(recover())" before the work that they should guard.
func isEvaluatedByDefer(fn *flow.Func, call *ast.CallExpr) bool {
	d, ok := code.Around[*ast.DeferStmt](fn.CursorAt(call))
	return ok && d.Node() != code.Last(fn.Body)
}

func isNeverDeferred(fn *flow.Func, reported map[types.Object]bool) bool {
	decl, ok := fn.Node.(*ast.FuncDecl)
	if !ok {
		return fn.Parent != nil && isCalledAtOnce(fn.Parent.CursorAt(fn.Node).UnparenEnclosing())
	}
	obj := fn.Info.Defs[decl.Name]
	if decl.Recv == nil && (obj.Name() == "init" || obj.Name() == "main" && obj.Pkg().Name() == "main") {
		return true
	}
	// By name, since a method may also be deferred through an interface.
	mentions := fn.Mentions(obj.Name())
	mayDefer := func(m flow.Mention) bool { return !m.Call.Valid() || !isPlainCall(m.Call) }
	return !obj.Exported() && !reported[obj] && len(mentions) > 0 && !slices.ContainsFunc(mentions, mayDefer)
}

func isPlainCall(call inspector.Cursor) bool { return call.ParentEdgeKind() != edge.DeferStmt_Call }

func isCalledAtOnce(fun inspector.Cursor) bool {
	return fun.ParentEdgeKind() == edge.CallExpr_Fun && isPlainCall(fun.Parent())
}
