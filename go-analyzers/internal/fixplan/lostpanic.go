package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
)

type returnPanicPlan struct {
	Kind   string        `json:"kind"`
	Naming *Naming       `json:"naming"`
	Fmt    *scope.Import `json:"fmt"`
	Value  string        `json:"value"`          // the variable that holds the panic's value
	Call   *Range        `json:"call,omitempty"` // the recover() in a condition, which is yet to be given that name
	After  Range         `json:"after"`          // the last statement that runs after a panic
	Guard  bool          `json:"guard"`          // the literal may have set the result itself
	Blocks []Range       `json:"blocks"`
}

// ReturnPanic suggests that the literal which stmt defers in fn make an error of the panic that it recovers.
func ReturnPanic(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	f := in(pass, fn)
	lit := f.Facts.Literal(stmt.Call.Fun)
	result, _ := f.ErrorResult()
	if lit == nil || result == nil || !code.Covers(f.Body, lit.Pos()) {
		return nil
	}
	edit := &returnPanicPlan{Kind: "returnPanic", Guard: f.Mentioned(result, lit)}
	handler := f.panicHandler(lit, edit)
	if len(handler) == 0 || slices.ContainsFunc(handler, hasReturn) {
		return nil
	}
	last := handler[len(handler)-1]
	edit.After, edit.Blocks = rangeOf(last), f.blocksAround(last)
	edit.Naming, edit.Fmt = f.separateResult([]token.Pos{last.End()}, nil), f.Standard("fmt", last.End())
	return f.offer(edit, f.judge.PanicAsError(stmt))
}

// panicHandler gives the statements of lit that run once its recover has returned a value, and names that value.
func (f *function) panicHandler(lit *ast.FuncLit, edit *returnPanicPlan) []ast.Stmt {
	for i, stmt := range lit.Body.List {
		test, ok := stmt.(*ast.IfStmt)
		if !ok || test.Else != nil {
			continue
		}
		x, isNil := code.NilTest(f.Info, test.Cond, true)
		if v := code.Local(f.Info, x); v != nil && len(f.SourcesOf(v)) == 1 && code.IsRecover(f.Info, f.SourcesOf(v)[0]) {
			edit.Value = v.Name()
		} else if x != nil && x.Pos() == test.Cond.Pos() && code.IsRecover(f.Info, x) && test.Init == nil && !isNil {
			edit.Value, edit.Call = f.FreshName("p", lit), new(rangeOf(x))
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

func hasReturn(stmt ast.Stmt) bool {
	for range code.Own[*ast.ReturnStmt](stmt) {
		return true
	}
	return false
}

type rollBackPlan struct {
	Kind        string  `json:"kind"`
	Before      Offset  `json:"before"` // the literal's first statement
	Value       string  `json:"value"`
	Transaction Range   `json:"transaction"`
	Arguments   Range   `json:"arguments"` // with the parentheses
	Blocks      []Range `json:"blocks"`
}

// RollBackInPanic suggests that the literal which stmt defers in fn first look for a panic, and then do the rollback
// that it does for a failure.
func RollBackInPanic(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt) finding.Plan {
	f := in(pass, fn)
	lit := f.Facts.Literal(stmt.Call.Fun)
	if lit == nil || !code.Covers(f.Body, lit.Pos()) {
		return nil
	}
	first := lit.Body.List[0]
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		tx, method := code.Method(f.Info, call)
		if method != "Rollback" || slices.ContainsFunc(slices.Collect(code.Locals(f.Info, call)), declaredIn(lit.Body)) {
			continue
		}
		edit := &rollBackPlan{"rollBack", Offset(first.Pos()), f.FreshName("p", lit), rangeOf(tx), between(call.Lparen, call.End()), f.blocksAround(first)}
		return f.offer(edit, f.judge.RollbackInPanic(call))
	}
	return nil
}

func declaredIn(n ast.Node) func(*types.Var) bool {
	return func(v *types.Var) bool { return code.Covers(n, v.Pos()) }
}
