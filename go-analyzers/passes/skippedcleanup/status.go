package skippedcleanup

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
)

// acquisitionFailed exempts a return that depends on a status which came with the value, as in "if !ok" or
// "if isRetryable(err)". Plain nil tests of the error never lead here, since the search knows their outcome.
func (r *resource) acquisitionFailed(ret *ast.ReturnStmt, known paths.Known) bool {
	for n := ast.Node(ret); n != nil && (n.Pos() > r.start.Pos() || n == r.parent(r.start)); n = r.parent(n) {
		var tests []ast.Node
		switch n := n.(type) {
		case *ast.IfStmt:
			if len(r.releasesAt(branchAround(n, ret))) == 0 {
				tests = append(tests, n.Cond)
			}
		case *ast.CaseClause:
			if len(r.releasesAt(n)) == 0 {
				tests = r.testsOf(n)
			}
		}
		if slices.ContainsFunc(tests, func(test ast.Node) bool { return r.testsStatus(test, known, 0) }) {
			return true
		}
	}
	return false
}

func (r *resource) testsOf(clause *ast.CaseClause) (tests []ast.Node) {
	switch s := r.parent(r.parent(clause)).(type) {
	case *ast.TypeSwitchStmt:
		tests = append(tests, s.Assign)
	case *ast.SwitchStmt:
		if s.Tag != nil {
			return []ast.Node{s.Tag}
		}
		for _, e := range clause.List {
			tests = append(tests, e)
		}
	}
	return tests
}

// testsStatus reports whether test reads a status that came from the acquisition, or something made from one.
func (r *resource) testsStatus(test ast.Node, known paths.Known, depth int) bool {
	for id := range code.Own[*ast.Ident](test) {
		read := r.ReadAt(id)
		if read == nil || read.Var == r.variable {
			continue
		}
		cond, _ := r.parent(id).(ast.Expr)
		x, _ := code.NilTest(r.Info, cond, true)
		origins := read.Origins()
		for _, origin := range origins {
			if origin.Value == nil || origin.Node.Pos() < r.start.Pos() {
				continue
			}
			if code.Within(origin.Node, r.start) {
				decided := x != nil && (known.Var(read.Var) != paths.NonZero || len(origins) > 1)
				if !decided && r.isStatus(read.Var) {
					return true
				}
			} else if depth < 2 && r.testsStatus(origin.Value, known, depth+1) {
				return true
			}
		}
	}
	return false
}

// isStatus reports whether v, which came with the value, may tell that there is none.
func (r *resource) isStatus(v *types.Var) bool {
	if code.ImplementsError(v.Type()) || isBool(v.Type()) {
		return true
	}
	return !r.canFail() && !isLive(v.Type())
}
