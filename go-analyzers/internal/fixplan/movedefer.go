package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/model/code"
)

type moveDeferPlan struct {
	Kind      string  `json:"kind"`
	Statement Range   `json:"statement"` // with its comments
	After     Range   `json:"after"`
	Blocks    []Range `json:"blocks"`
}

// MoveDeferDown plans to move stmt, a statement of fn, below the test of the error that came with the value v.
func MoveDeferDown(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, test *ast.IfStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	_, after, _ := f.Siblings(stmt)
	past := after[:slices.Index(after, ast.Stmt(test))+1]
	if len(past) == 0 || test.Else != nil || !f.Leaves(test.Body) {
		return nil
	}
	return f.offer(f.move(stmt, test), f.judge.MoveDown(stmt, past, v))
}

// moveDeferUp plans to move the defer that makes the release above the statement of its block that holds exit.
func (f *function) moveDeferUp(r safety.Release, exit *ast.ReturnStmt) finding.Plan {
	stmt := f.DeferOf(r.Call)
	if stmt == nil || r.Method != "" {
		return nil
	}
	before, _, _ := f.Siblings(stmt)
	i := slices.IndexFunc(before, func(s ast.Stmt) bool { return code.Within(exit, s) })
	if i < 1 {
		return nil
	}
	// It does not come between a call and the test of its error.
	if assign, ok := before[i-1].(*ast.AssignStmt); ok && i > 1 && assign.Pos() > r.Acquisition.End() {
		if verdict := f.judge.MoveUp(r, stmt, before[i-1:]); verdict.Offered() {
			return f.offer(f.move(stmt, before[i-2]), verdict)
		}
	}
	return f.offer(f.move(stmt, before[i-1]), f.judge.MoveUp(r, stmt, before[i:]))
}

func (f *function) move(stmt *ast.DeferStmt, after ast.Stmt) *moveDeferPlan {
	return &moveDeferPlan{"moveDefer", f.withComments(stmt), rangeOf(after), f.blocksAround(stmt)}
}

// withComments gives the range of stmt, with the comment at the end of its line and those on the lines just above.
func (f *function) withComments(stmt ast.Stmt) Range {
	line := func(pos token.Pos) int { return f.Package.Pass.Fset.PositionFor(pos, false).Line }
	before, after, _ := f.Siblings(stmt)
	previous, next := f.Parent(stmt).Pos(), f.Body.Rbrace
	if len(before) > 0 {
		previous = before[len(before)-1].End()
	}
	if len(after) > 0 {
		next = after[0].Pos()
	} else if block, ok := f.Parent(stmt).(*ast.BlockStmt); ok {
		next = block.Rbrace
	}
	start, end := stmt.Pos(), stmt.End()
	for _, c := range slices.Backward(f.CommentsIn(previous, start)) {
		if line(c.End()) == line(start)-1 && line(c.Pos()) > line(previous) {
			start = c.Pos()
		}
	}
	for _, c := range f.CommentsIn(end, next) {
		if line(c.Pos()) == line(end) {
			end = c.End()
		}
	}
	return between(start, end)
}
