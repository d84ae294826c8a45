package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// A stretch is an assignment to a variable, and the statements after it that work on the assigned value.
type stretch struct {
	v           *types.Var
	assign      *ast.AssignStmt
	value       ast.Expr
	first, last ast.Stmt     // siblings; first is assign, or the `if` that it heads
	mentions    []*ast.Ident // the target of assign first
	returns     []*ast.ReturnStmt
}

// stretchFrom fails if control or the variable can leave the stretch other than by a return or at its end.
func (f *function) stretchFrom(assign *ast.AssignStmt, v *types.Var) *stretch {
	s := &stretch{v: v, assign: assign, first: assign, last: assign}
	if head, ok := f.Parent(assign).(*ast.IfStmt); ok {
		s.first, s.last = head, head
	}
	targets := f.MentionsIn(v, assign.Pos(), assign.End())
	if !f.InList(s.first) || assign.Tok != token.ASSIGN || len(targets) != 1 || f.Parent(targets[0]) != assign {
		return nil
	}
	_, after := f.Siblings(s.first)
	for _, next := range after {
		if ids := f.MentionsIn(v, next.Pos(), next.End()); len(ids) > 0 && f.overwrites(next, ids[0], v) {
			break
		} else if len(ids) > 0 {
			s.last = next
		}
	}
	s.value, s.mentions = f.AssignedValue(targets[0]), f.MentionsIn(v, s.first.Pos(), s.last.End())
	for n := range code.Own[ast.Node](f.Parent(s.first)) {
		if n.Pos() < assign.End() || n.Pos() >= s.last.End() {
			continue
		}
		switch n := n.(type) {
		case *ast.BranchStmt, *ast.LabeledStmt:
			return nil
		case *ast.DeferStmt, *ast.GoStmt, *ast.FuncLit:
			if f.Mentioned(v, n) {
				return nil
			}
		case *ast.ReturnStmt:
			s.returns = append(s.returns, n)
		}
	}
	if len(s.mentions) > maxPlaces {
		return nil
	}
	return s
}

// overwrites reports whether stmt starts, at id, by giving v a value that does not depend on the old one.
func (f *function) overwrites(stmt ast.Stmt, id *ast.Ident, v *types.Var) bool {
	assign, ok := f.Parent(id).(*ast.AssignStmt)
	return ok && f.Whole(assign) == stmt && len(f.MentionsIn(v, assign.TokPos, assign.End())) == 0
}

// covers reports whether n starts in s.
func (s *stretch) covers(n ast.Node) bool { return s.first.Pos() <= n.Pos() && n.Pos() < s.last.End() }

// places lists where new code may stand.
func (s *stretch) places() []token.Pos {
	places := []token.Pos{s.assign.Pos()}
	for _, r := range s.returns {
		places = append(places, r.Pos())
	}
	if test, ok := s.last.(*ast.IfStmt); ok {
		places = append(places, test.Body.Rbrace)
	}
	return places
}

// soleTest gives the `if v != nil {…}` that is all there is to the stretch, or nil.
func (f *function) soleTest(s *stretch) *ast.IfStmt {
	test, ok := s.last.(*ast.IfStmt)
	_, after := f.Siblings(s.assign)
	if ok && f.onlyOnFailure(test, s.v) && (test == s.first || len(after) > 0 && test == after[0] && test.Init == nil) {
		return test
	}
	return nil
}

// onlyOnFailure reports whether test is `if v != nil {…}`, with statements and no else.
func (f *function) onlyOnFailure(test *ast.IfStmt, v *types.Var) bool {
	x, isNil := code.NilTest(f.Info, test.Cond, true)
	return f.Is(x, v) && !isNil && test.Else == nil && len(test.Body.List) > 0
}
