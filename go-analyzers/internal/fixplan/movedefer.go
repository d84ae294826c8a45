package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
)

// MoveDeferDown plans to move stmt, a statement of fn, below the test of the error that came with the value v.
func MoveDeferDown(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, test *ast.IfStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	_, after := f.Siblings(stmt)
	past := after[:slices.Index(after, ast.Stmt(test))+1]
	if len(past) == 0 || test.Else != nil || !f.Leaves(test.Body) {
		return nil
	}
	return f.move(stmt, test, f.judge.MoveDown(stmt, past, v))
}

// moveDeferUp plans to move the defer that makes the release above the statement of its block that holds exit.
func (f *function) moveDeferUp(r safety.Release, exit *ast.ReturnStmt) finding.Plan {
	stmt := f.DeferOf(r.Call)
	if stmt == nil || r.Method != "" {
		return nil
	}
	before, _ := f.Siblings(stmt)
	i := slices.IndexFunc(before, func(s ast.Stmt) bool { return code.Within(exit, s) })
	if i < 1 {
		return nil
	}
	// It does not come between a call and the test of its error.
	if assign, ok := before[i-1].(*ast.AssignStmt); ok && i > 1 && assign.Pos() > r.Acquisition.End() {
		if verdict := f.judge.MoveUp(r, stmt, before[i-1:]); verdict.Offered() {
			return f.move(stmt, before[i-2], verdict)
		}
	}
	return f.move(stmt, before[i-1], f.judge.MoveUp(r, stmt, before[i:]))
}

func (f *function) move(stmt *ast.DeferStmt, after ast.Stmt, verdict safety.Verdict) finding.Plan {
	edit := fields{"statement": f.withComments(stmt), "after": after, "blocks": f.blocksAround(stmt)}
	return f.offer("moveDefer", verdict, edit)
}

// withComments gives the range of stmt, with the comment at the end of its line and those on the lines just above.
func (f *function) withComments(stmt ast.Stmt) finding.Span {
	before, after := f.Siblings(stmt)
	previous, next := f.Parent(stmt).Pos(), f.blocksAround(stmt)[0].End()
	if len(before) > 0 {
		previous = before[len(before)-1].End()
	}
	if len(after) > 0 {
		next = after[0].Pos()
	}
	start, end := stmt.Pos(), stmt.End()
	for _, c := range slices.Backward(f.CommentsIn(previous, start)) {
		if f.Line(c.End()) == f.Line(start)-1 && f.Line(c.Pos()) > f.Line(previous) {
			start = c.Pos()
		}
	}
	for _, c := range f.CommentsIn(end, next) {
		if f.Line(c.Pos()) == f.Line(end) {
			end = c.End()
		}
	}
	return between(start, end)
}
