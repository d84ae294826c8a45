// Package guard tells under which conditions each statement of a function runs, as its author wrote them.
package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Walker carries a state of type S down a function body.
type Walker[S any] struct {
	// Assume returns the state that holds once cond is known to have the given truth.
	// cond is nil for a choice that is no boolean expression, such as a case of a select.
	Assume func(state S, cond ast.Expr, truth bool) S

	// Visit receives each simple statement, and each expression in the header of a compound one.
	Visit func(state S, n ast.Node)
}

// Walk visits list in order. The conditions are those of the enclosing branches and of the early exits passed on
// the way. A loop is no condition.
func (w Walker[S]) Walk(state S, list []ast.Stmt) {
	w.list(state, list)
}

// Outside lists what a [Walker] visits in body, but for what runs only under a condition that matches.
func Outside(body *ast.BlockStmt, matches func(cond ast.Expr, truth bool) bool) (nodes []ast.Node) {
	Walker[bool]{
		Assume: func(inside bool, cond ast.Expr, truth bool) bool { return inside || matches(cond, truth) },
		Visit: func(inside bool, n ast.Node) {
			if !inside {
				nodes = append(nodes, n)
			}
		},
	}.Walk(false, body.List)
	return nodes
}

// Unconditional lists what runs in body whatever any condition says.
func Unconditional(body *ast.BlockStmt) []ast.Node {
	return Outside(body, func(ast.Expr, bool) bool { return true })
}

// Nil matches the conditions which show that an expression that passes the test is nil, or else that it is not.
func Nil(info *types.Info, isNil bool, test func(ast.Expr) bool) func(ast.Expr, bool) bool {
	return func(cond ast.Expr, truth bool) bool {
		x, found := code.NilTest(info, cond, truth)
		return x != nil && found == isNil && test(x)
	}
}

// An exit says whether a piece of code jumps past what follows it.
type exit int

const (
	never exit = iota
	sometimes
	always
)

func (w Walker[S]) list(state S, list []ast.Stmt) (S, exit) {
	leaves := never
	for _, stmt := range list {
		var e exit
		state, e = w.stmt(state, stmt)
		leaves = max(leaves, e)
	}
	return state, leaves
}

func (w Walker[S]) stmt(state S, stmt ast.Stmt) (S, exit) {
	switch s := stmt.(type) {
	case nil:
		return state, never
	case *ast.BlockStmt:
		return w.list(state, s.List)
	case *ast.LabeledStmt:
		return w.stmt(state, s.Stmt)
	case *ast.IfStmt:
		return w.ifStmt(state, s)
	case *ast.ForStmt:
		w.header(state, s.Init, s.Cond, s.Post)
		w.list(state, s.Body.List)
	case *ast.RangeStmt:
		w.header(state, s.X)
		w.list(state, s.Body.List)
	case *ast.SwitchStmt:
		w.header(state, s.Init, s.Tag)
		if after, leaves := w.cases(state, s.Tag, s.Body.List, nil); !hasOwnJump(s) {
			return after, leaves
		}
	case *ast.TypeSwitchStmt:
		w.header(state, s.Init, s.Assign)
		for _, clause := range s.Body.List {
			w.list(w.Assume(state, nil, true), clause.(*ast.CaseClause).Body)
		}
	case *ast.SelectStmt:
		for _, clause := range s.Body.List {
			clause := clause.(*ast.CommClause)
			chosen := w.Assume(state, nil, true)
			w.header(chosen, clause.Comm)
			w.list(chosen, clause.Body)
		}
	default:
		w.Visit(state, s)
		if jumps(s) {
			return state, always
		}
		return state, never
	}
	if code.Has[*ast.ReturnStmt](stmt) {
		return w.Assume(state, nil, true), sometimes
	}
	return state, never
}

func (w Walker[S]) ifStmt(state S, s *ast.IfStmt) (S, exit) {
	w.header(state, s.Init, s.Cond)
	afterThen, thenLeaves := w.list(w.assume(state, s.Cond, true), s.Body.List)
	afterElse, elseLeaves := w.stmt(w.assume(state, s.Cond, false), s.Else)
	return w.join(state, afterThen, thenLeaves, afterElse, elseLeaves)
}

// join returns what holds after two branches, given what held before them.
func (w Walker[S]) join(state, afterThen S, thenLeaves exit, afterElse S, elseLeaves exit) (S, exit) {
	switch {
	case thenLeaves == elseLeaves && thenLeaves != sometimes:
		return state, thenLeaves
	case thenLeaves == always:
		return afterElse, sometimes
	case elseLeaves == always:
		return afterThen, sometimes
	}
	return w.Assume(state, nil, true), sometimes
}

// cases walks the clauses of a switch as a chain of if and else that ends in fallback.
func (w Walker[S]) cases(state S, tag ast.Expr, clauses, fallback []ast.Stmt) (S, exit) {
	if len(clauses) == 0 {
		return w.list(state, fallback)
	}
	clause := clauses[0].(*ast.CaseClause)
	if clause.List == nil {
		return w.cases(state, tag, clauses[1:], clause.Body)
	}
	for _, e := range clause.List {
		w.Visit(state, e)
	}
	cond := CaseCondition(tag, clause.List)
	afterThen, thenLeaves := w.list(w.assume(state, cond, true), clause.Body)
	afterElse, elseLeaves := w.cases(w.assume(state, cond, false), tag, clauses[1:], fallback)
	return w.join(state, afterThen, thenLeaves, afterElse, elseLeaves)
}

// hasOwnJump reports whether s has a jump that may lead to its end or to another of its cases.
func hasOwnJump(s *ast.SwitchStmt) bool {
	return code.Any(code.Own[*ast.BranchStmt](s), func(jump *ast.BranchStmt) bool {
		return jump.Tok == token.BREAK || jump.Tok == token.FALLTHROUGH
	})
}

func (w Walker[S]) header(state S, parts ...ast.Node) {
	for _, part := range parts {
		if part != nil {
			w.Visit(state, part)
		}
	}
}

func (w Walker[S]) assume(state S, cond ast.Expr, truth bool) S {
	for part, truth := range Implied(cond, truth) {
		state = w.Assume(state, part, truth)
	}
	return state
}

func jumps(stmt ast.Stmt) bool {
	switch s := stmt.(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	case *ast.ExprStmt:
		if call := code.Call(s.X); call != nil {
			id, ok := call.Fun.(*ast.Ident)
			return ok && id.Name == "panic"
		}
	}
	return false
}

// CaseCondition writes a case of a switch as a boolean expression. Only its operands have type information.
func CaseCondition(tag ast.Expr, values []ast.Expr) ast.Expr {
	var cond ast.Expr
	for _, value := range values {
		if tag != nil {
			value = &ast.BinaryExpr{X: tag, Op: token.EQL, Y: value}
		}
		if cond != nil {
			value = &ast.BinaryExpr{X: cond, Op: token.LOR, Y: value}
		}
		cond = value
	}
	return cond
}

// Implied yields the parts of cond whose truth follows from that of the whole: both sides of a true a && b,
// but a true a || b only as one piece.
func Implied(cond ast.Expr, truth bool) iter.Seq2[ast.Expr, bool] {
	return func(yield func(ast.Expr, bool) bool) { implied(cond, truth, yield) }
}

func implied(cond ast.Expr, truth bool, yield func(ast.Expr, bool) bool) bool {
	switch e := ast.Unparen(cond).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return implied(e.X, !truth, yield)
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND && truth || e.Op == token.LOR && !truth {
			return implied(e.X, truth, yield) && implied(e.Y, truth, yield)
		}
	}
	return yield(ast.Unparen(cond), truth)
}
