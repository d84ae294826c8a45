package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/fixplan/scope"
)

// A stretch is an assignment to a variable, and the statements after it that work on the assigned value.
type stretch struct {
	v           *types.Var
	assign      *ast.AssignStmt
	target      *ast.Ident
	first, last ast.Stmt // siblings; first is assign, or the `if` that it heads
	mentions    []*ast.Ident
	returns     []*ast.ReturnStmt
}

func (f *function) stretchFrom(assign *ast.AssignStmt, v *types.Var) *stretch {
	s := &stretch{v: v, assign: assign, first: assign}
	if head, ok := f.Parent(assign).(*ast.IfStmt); ok {
		s.first = head
	}
	targets := f.MentionsIn(v, assign.Pos(), assign.End())
	_, after, ok := f.Siblings(s.first)
	if !ok || assign.Tok != token.ASSIGN || len(targets) != 1 || f.Parent(targets[0]) != assign {
		return nil
	}
	s.target, s.last = targets[0], s.first
	for _, next := range after {
		if f.overwrites(next, v) {
			break
		}
		if f.Mentioned(v, next) {
			s.last = next
		}
	}
	s.mentions = f.MentionsIn(v, s.first.Pos(), s.last.End())
	if len(s.mentions) > maxPlaces || !f.findReturns(s) {
		return nil
	}
	return s
}

// overwrites reports whether the statement starts by giving v a value that does not depend on the old one.
func (f *function) overwrites(stmt ast.Node, v *types.Var) bool {
	if init := scope.InitOf(stmt); init != nil {
		stmt = init
	}
	assign, ok := stmt.(*ast.AssignStmt)
	return ok && len(f.MentionsIn(v, assign.Pos(), assign.TokPos)) > 0 &&
		len(f.MentionsIn(v, assign.TokPos, assign.End())) == 0
}

// findReturns fills in s.returns. It fails if control or the variable can leave the stretch in another way.
func (f *function) findReturns(s *stretch) bool {
	owner := f.Owner(s.assign)
	for n := range ast.Preorder(f.Parent(s.first)) {
		if n.Pos() < s.assign.End() || n.Pos() >= s.last.End() || f.Owner(n) != owner {
			continue
		}
		switch n := n.(type) {
		case *ast.BranchStmt:
			return false
		case *ast.DeferStmt, *ast.GoStmt, *ast.FuncLit:
			if f.Mentioned(s.v, n) {
				return false
			}
		case *ast.ReturnStmt:
			if !f.InList(n) {
				return false
			}
			s.returns = append(s.returns, n)
		}
	}
	return true
}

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
