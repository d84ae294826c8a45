package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

// ReturnPanic suggests that the literal which stmt defers in fn make an error of the panic that it recovers.
func ReturnPanic(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	f := in(pass, fn)
	lit := f.Facts.Literal(stmt.Call.Fun)
	if lit == nil || f.ErrorResult == nil || !code.Within(lit, f.Body) {
		return nil
	}
	// The new error is guarded where the literal may have set the result itself.
	edit := fields{"guard": f.Mentioned(f.ErrorResult, lit)}
	handler := f.panicHandler(lit, edit)
	if len(handler) == 0 || code.Has[*ast.ReturnStmt](&ast.BlockStmt{List: handler}) {
		return nil
	}
	last := handler[len(handler)-1]
	edit["after"], edit["blocks"] = last, f.blocksAround(last)
	edit["naming"], edit["fmt"] = f.separateResult([]token.Pos{last.End()}, nil), f.Standard("fmt", last.End())
	return f.offer("returnPanic", f.judge.PanicAsError(stmt), edit)
}

// panicHandler gives the statements of lit that run once its recover has returned a value. It notes the variable that
// holds that value, and the recover() in a condition that is yet to be given this name.
func (f *function) panicHandler(lit *ast.FuncLit, edit fields) []ast.Stmt {
	for i, stmt := range lit.Body.List {
		test, ok := stmt.(*ast.IfStmt)
		if !ok || test.Else != nil {
			continue
		}
		x, isNil := code.NilTest(f.Info, test.Cond, true)
		if sources := f.Flow.Sources[code.Local(f.Info, x)]; len(sources) == 1 && code.IsRecover(f.Info, sources[0].Value) {
			edit["value"] = finalName(x)
		} else if code.IsRecover(f.Info, x) && x.Pos() == test.Cond.Pos() && test.Init == nil && !isNil {
			edit["value"], edit["call"] = f.FreshName("p", lit), x
		} else {
			continue
		}
		if !isNil {
			return test.Body.List
		}
		if test.Init == nil && f.Leaves(test.Body) {
			return lit.Body.List[i+1:]
		}
	}
	return nil
}

// RollBackInPanic suggests that the literal which stmt defers in fn first look for a panic, and then do the rollback
// that it does for a failure.
func RollBackInPanic(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	f := in(pass, fn)
	lit := f.Facts.Literal(stmt.Call.Fun)
	if lit == nil || !code.Within(lit, f.Body) {
		return nil
	}
	first := lit.Body.List[0]
	isOwn := func(v *types.Var) bool { return code.Covers(lit.Body, v.Pos()) }
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		tx, method := code.Method(f.Info, call)
		if method == "Rollback" && !code.Any(code.Locals(f.Info, call), isOwn) {
			return f.offer("rollBack", f.judge.RollbackInPanic(call), fields{
				"before": first.Pos(), "blocks": f.blocksAround(first), "value": f.FreshName("p", lit),
				"transaction": tx, "arguments": between(call.Lparen, call.End()),
			})
		}
	}
	return nil
}
