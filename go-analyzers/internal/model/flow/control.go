package flow

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// inBranch adds body as one alternative of a choice, which starts at start and goes on at done.
func (b *builder) inBranch(branch ast.Node, start, done *block, body ...ast.Stmt) {
	outer := b.branch
	b.branch, b.current = branch, start
	b.statements(body)
	link(b.current, done)
	b.branch = outer
}

// push makes the targets of break and continue known, and returns the function that forgets them.
func (b *builder) push(named *label, breakTo, continueTo *block) (pop func()) {
	b.targets = &targets{breakTo: breakTo, continueTo: continueTo, outer: b.targets}
	if named != nil {
		named.loop = b.targets
	}
	return func() { b.targets, b.current = b.targets.outer, breakTo }
}

func (b *builder) ifStmt(s *ast.IfStmt) {
	b.statement(s.Init, nil)
	then, otherwise, done := &block{}, &block{}, &block{}
	b.condition(s.Cond, then, otherwise)
	b.inBranch(s.Body, then, done, s.Body)
	b.inBranch(s.Else, otherwise, done, s.Else)
	b.current = done
}

func (b *builder) forStmt(s *ast.ForStmt, named *label) {
	b.statement(s.Init, nil)
	for a := range code.Assignments(s.Init) {
		if v := code.Local(b.Info, a.Target); v != nil && v.Pos() == a.Target.Pos() {
			b.loopVariable[v] = true
		}
	}
	head, body, post, done := &block{}, &block{}, &block{}, &block{}
	defer b.push(named, done, post)()
	b.enter(head)
	if s.Cond == nil {
		link(head, body)
	} else {
		b.condition(s.Cond, body, done)
	}
	b.current = body
	b.statements(s.Body.List)
	b.enter(post)
	b.statement(s.Post, nil)
	link(b.current, head)
}

func (b *builder) rangeStmt(s *ast.RangeStmt, named *label) {
	b.expression(s.X)
	head, done := &block{}, &block{}
	defer b.push(named, done, head)()
	b.enter(head)
	switch b.Info.TypeOf(s.X).Underlying().(type) {
	case *types.Signature, *types.Pointer, *types.Interface:
		b.mayPanic()
	}
	link(head, done)
	b.enter(&block{})
	for _, target := range []ast.Expr{s.Key, s.Value} {
		if target != nil {
			b.operandsOf(target)
			b.store(code.Assignment{Target: target}, Unknown)
		}
	}
	b.statements(s.Body.List)
	link(b.current, head)
}

func (b *builder) switchStmt(s *ast.SwitchStmt, named *label) {
	b.statement(s.Init, nil)
	b.expression(s.Tag)
	done := &block{}
	defer b.push(named, done, nil)()
	bodies, fallback := make([]*block, len(s.Body.List)+1), done
	for i, clause := range s.Body.List {
		bodies[i] = &block{}
		values := clause.(*ast.CaseClause).List
		if values == nil {
			fallback = bodies[i]
		}
		for _, value := range values {
			next := &block{}
			if s.Tag == nil {
				b.condition(value, bodies[i], next)
			} else {
				b.expression(value)
				if b.operationMayPanic(token.EQL, s.Tag, value) {
					b.mayPanic()
				}
				b.fork(guard.CaseCondition(s.Tag, []ast.Expr{value}), bodies[i], next)
			}
			b.current = next
		}
	}
	link(b.current, fallback)
	for i, clause := range s.Body.List {
		b.targets.fallTo = bodies[i+1]
		b.inBranch(clause, bodies[i], done, clause.(*ast.CaseClause).Body...)
	}
}

func (b *builder) typeSwitchStmt(s *ast.TypeSwitchStmt, named *label) {
	b.statement(s.Init, nil)
	switch assign := s.Assign.(type) {
	case *ast.AssignStmt:
		b.expression(assign.Rhs[0])
	case *ast.ExprStmt:
		b.expression(assign.X)
	}
	head, done := b.current, &block{}
	defer b.push(named, done, nil)()
	exhaustive := false
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		exhaustive = exhaustive || clause.List == nil
		b.current = head
		b.enter(&block{})
		if v, ok := b.Info.Implicits[clause].(*types.Var); ok {
			b.declare(v, clause)
		}
		b.inBranch(clause, b.current, done, clause.Body...)
	}
	if !exhaustive {
		link(head, done)
	}
}

func (b *builder) selectStmt(s *ast.SelectStmt, named *label) {
	// Every channel, and every value to be sent, is evaluated before a case is chosen.
	for _, clause := range s.Body.List {
		if receive, ok := clause.(*ast.CommClause).Comm.(*ast.AssignStmt); ok {
			b.expression(receive.Rhs[0])
		} else {
			b.statement(clause.(*ast.CommClause).Comm, nil)
		}
	}
	head, done := b.current, &block{}
	defer b.push(named, done, nil)()
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CommClause)
		b.current = head
		b.enter(&block{})
		for a := range code.Assignments(clause.Comm) {
			b.operandsOf(a.Target)
			b.store(a, Unknown)
		}
		b.inBranch(clause, b.current, done, clause.Body...)
	}
}
