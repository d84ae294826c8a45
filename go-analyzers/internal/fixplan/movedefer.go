package fixplan

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

type moveDeferPlan struct {
	Kind      string  `json:"kind"`
	Statement Range   `json:"statement"` // with its comments
	After     Range   `json:"after"`
	Blocks    []Range `json:"blocks"`
}

// MoveDeferDown plans to move stmt, a statement of fn, below the test of the error that came with the value which it
// uses. onlyNil says that the value is nil with every failure.
func MoveDeferDown(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, test *ast.IfStmt, value *types.Var, onlyNil bool) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		_, after, _ := f.siblings(stmt)
		past := after[:slices.Index(after, ast.Stmt(test))+1]
		if len(past) == 0 || test.Else != nil || !f.endsFunction(test.Body) {
			return nil
		}
		var why doubt
		switch {
		case !onlyNil:
			why = doubtf("%s may also come with an error and still need its clean-up.", value.Name())
		case len(past) > 1:
			why = "The clean-up would no longer run if the code before the test returns or panics."
		case !f.onlyCleansUp(stmt, value, f.flow.Result):
			why = "The deferred call does more than clean up, and would no longer do so after the failure."
		}
		return f.offerUnless(why, f.move(stmt, test), change{moved: stmt, past: past})
	})
}

// A LateDefer is a defer statement that releases Subject, which is held from the end of the statement After on.
type LateDefer struct {
	Stmt      *ast.DeferStmt
	After     ast.Stmt
	Subject   types.Object
	Guarded   bool // it releases only under a condition
	MayLiveOn bool // a return above it may succeed with something that still needs Subject
}

// MoveDeferUp plans to move a late defer of fn up to just below its statement After.
func MoveDeferUp(pass *analysis.Pass, fn ast.Node, late LateDefer) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		stmt, after, subject := late.Stmt, late.After, late.Subject
		before, _, _ := f.siblings(stmt)
		past := before[slices.Index(before, after)+1:]
		for id := range code.All[*ast.Ident](stmt) {
			if obj := f.info.Uses[id]; obj != nil && obj.Pos() > after.End() && obj.Pos() < stmt.Pos() && obj.Parent() != nil {
				return nil // not declared yet
			}
		}
		var why doubt
		switch {
		case f.hasGoto:
			why = "A goto may pass the defer in its new place more than once, or not at all."
		case !f.onlyCleansUp(stmt, subject, nil):
			why = "The deferred call does more than release, and would start to do so at the earlier returns."
		case late.MayLiveOn:
			why = doubtf("An earlier return may succeed with something that still needs %s.", subject.Name())
		case late.Guarded && !f.readsOnlyResult(stmt, subject):
			why = "The release depends on a variable that the earlier returns may not set."
		}
		c := change{moved: stmt, past: past, newlyRun: stmt}
		if code.Literal(stmt.Call.Fun) != nil && len(stmt.Call.Args) == 0 && !slices.ContainsFunc(past, hasDefer) {
			c.moved = nil // the statement evaluates nothing, and the literal reads its variables at the return as before
		}
		return f.offerUnless(why, f.move(stmt, after), c)
	})
}

// offerUnless is offer for an edit of which its planner has a doubt too, which may be empty.
func (f *function) offerUnless(why doubt, edit any, c change) finding.Plan {
	p, ok := f.offer(edit, c).(*plan)
	if !ok {
		return nil
	}
	p.Reason = cmp.Or(p.Reason, why)
	return p
}

func (f *function) move(stmt *ast.DeferStmt, after ast.Stmt) *moveDeferPlan {
	return &moveDeferPlan{"moveDefer", f.withComments(stmt), rangeOf(after), f.blocksAround(stmt)}
}

// withComments gives the range of stmt, with the comment at the end of its line and those on the lines just above.
func (f *function) withComments(stmt ast.Stmt) Range {
	line := func(pos token.Pos) int { return f.unit.pass.Fset.PositionFor(pos, false).Line }
	before, after, _ := f.siblings(stmt)
	previous, next := f.parent[stmt].Pos(), f.body.Rbrace
	if len(before) > 0 {
		previous = before[len(before)-1].End()
	}
	if len(after) > 0 {
		next = after[0].Pos()
	} else if block, ok := f.parent[stmt].(*ast.BlockStmt); ok {
		next = block.Rbrace
	}
	start, end := stmt.Pos(), stmt.End()
	for _, c := range slices.Backward(f.commentsIn(previous, start)) {
		if line(c.End()) == line(start)-1 && line(c.Pos()) > line(previous) {
			start = c.Pos()
		}
	}
	for _, c := range f.commentsIn(end, next) {
		if line(c.Pos()) == line(end) {
			end = c.End()
		}
	}
	return between(start, end)
}

func hasDefer(stmt ast.Stmt) bool {
	for range code.Own[*ast.DeferStmt](stmt) {
		return true
	}
	return false
}

// endsFunction reports whether every path through block ends the function.
func (f *function) endsFunction(block *ast.BlockStmt) bool {
	for range code.Own[*ast.BranchStmt](block) {
		return false
	}
	return f.leaves(block)
}

// onlyCleansUp reports whether stmt defers one call on subject, at most logs how that went, and sets no variable
// from outside other than maySet, which may be nil.
func (f *function) onlyCleansUp(stmt *ast.DeferStmt, subject types.Object, maySet *types.Var) bool {
	var root ast.Node = stmt.Call
	if lit := f.facts.Literal(stmt.Call.Fun); lit != nil {
		root = lit
	}
	cleanUps := 0
	pure := true
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SendStmt, *ast.GoStmt, *ast.IncDecStmt:
			pure = false
		case *ast.UnaryExpr:
			pure = pure && n.Op == token.NOT
		case *ast.CallExpr:
			if summary.Prints(f.info, n) && f.followsOwnFailure(n, root) {
				return false
			}
			pure = pure && f.mentioned(subject, n)
			cleanUps++
			for _, arg := range n.Args {
				pure = pure && (code.Addressed(arg) == nil || maySet != nil && f.is(code.Addressed(arg), maySet)) && code.Literal(arg) == nil
			}
			return false
		}
		for a := range code.Assignments(n) {
			v := code.Local(f.info, a.Target)
			pure = pure && (code.IsBlank(a.Target) || v != nil && (v == maySet || code.Covers(root, v.Pos())))
		}
		return pure
	})
	return pure && cleanUps == 1
}

// followsOwnFailure reports whether n lies in the body of an "if err := f(); …" inside root.
func (f *function) followsOwnFailure(n, root ast.Node) bool {
	for around, child := range f.ancestors(n) {
		if test, ok := around.(*ast.IfStmt); ok && code.Covers(root, test.Pos()) && test.Init != nil && child == test.Body {
			return true
		}
	}
	return false
}

// readsOnlyResult reports whether the only variables from outside that stmt reads are subject and the error result.
func (f *function) readsOnlyResult(stmt *ast.DeferStmt, subject types.Object) bool {
	for v := range code.Locals(f.info, stmt) {
		if v != subject && v != f.flow.Result && !code.Covers(stmt, v.Pos()) {
			return false
		}
	}
	return true
}
