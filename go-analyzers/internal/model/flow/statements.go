package flow

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/cfg"

	"govet-defer/go-analyzers/internal/model/code"
)

// visit adds the steps of the graph's nodes at and below c.
func (b *builder) visit(c inspector.Cursor) {
	stmt, branch, kind := b.stmt, b.branch, c.ParentEdgeKind()
	defer func() { b.stmt, b.branch = stmt, branch }()
	switch kind {
	case edge.IfStmt_Body, edge.IfStmt_Else:
		b.branch = c.Node()
	case edge.CaseClause_Body, edge.CommClause_Body:
		b.branch = c.Parent().Node()
	case edge.RangeStmt_Key, edge.RangeStmt_Value:
		return
	}
	switch n := c.Node().(type) {
	case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause:
	case ast.Stmt:
		if b.header(n, c) {
			return
		}
		b.stmt = n
	}
	if blk := b.graph.BlockOf(c.Node()); blk != nil {
		b.in(blk, func() { b.node(c.Node(), blk) })
	} else {
		for child := range c.Children() {
			b.visit(child)
		}
	}
	if kind == edge.RangeStmt_X {
		b.nextTurn(c.Parent().Node().(*ast.RangeStmt))
	}
}

// header reports whether it has added all of s, a part of a compound statement that sets variables in its own way.
func (b *builder) header(s ast.Stmt, c inspector.Cursor) bool {
	assign, assigns := s.(*ast.AssignStmt)
	switch outer := c.Parent().Node(); c.ParentEdgeKind() {
	case edge.ForStmt_Init:
		for _, a := range code.Assignments(s) {
			b.loopVariable[code.Local(b.Info, a.Target)] = assign.Tok == token.DEFINE
		}
		return false
	case edge.TypeSwitchStmt_Assign:
		b.in(b.graph.BlockOf(s), func() {
			for subject := range code.Own[*ast.TypeAssertExpr](s) {
				b.expression(subject)
				break
			}
			for _, clause := range outer.(*ast.TypeSwitchStmt).Body.List {
				if v, ok := b.Info.Implicits[clause].(*types.Var); ok {
					b.emit(&Step{Kind: Assign, Var: v, Node: clause, Declares: true, Writes: true, learned: Opaque})
				}
			}
		})
		return true
	case edge.CommClause_Comm:
		// The channel is evaluated before a case is chosen.
		if assigns {
			b.in(b.graph.BlockOf(s), func() { b.expression(assign.Rhs[0]) })
			b.in(b.heads[outer.(ast.Stmt)], func() { b.receive(code.Assignments(s)...) })
		}
		return assigns
	}
	return false
}

func (b *builder) nextTurn(loop *ast.RangeStmt) {
	switch b.Info.TypeOf(loop.X).Underlying().(type) {
	case *types.Signature, *types.Pointer, *types.Interface:
		b.in(b.heads[loop], b.mayPanic)
	}
	b.in(b.heads[loop].Succs[0], func() { b.receive(code.Assignment{Target: loop.Key}, code.Assignment{Target: loop.Value}) })
}

func (b *builder) receive(assignments ...code.Assignment) {
	for _, a := range assignments {
		if a.Target != nil {
			b.operandsOf(a.Target)
			b.store(a, Unknown)
		}
	}
}

// node adds one node of blk.
func (b *builder) node(n ast.Node, blk *cfg.Block) {
	switch s := n.(type) {
	case ast.Expr:
		b.operand(s, blk)
	case *ast.ExprStmt:
		b.expression(s.X)
		if call := code.Call(s.X); call != nil && b.Facts.Exits(call) {
			b.emit(&Step{Kind: Abort, Node: s})
		}
	case *ast.SendStmt:
		b.expressions(s.Chan, s.Value)
		b.mayPanic()
	case *ast.GoStmt:
		// Whatever the callee is, it runs at a time that cannot be known, so nothing is merely lent to it.
		b.expression(s.Call.Fun)
		b.expressions(s.Call.Args...)
		b.mayPanic()
	case *ast.DeferStmt:
		b.deferStmt(s)
	case *ast.IncDecStmt:
		b.expression(s.X)
		b.store(code.Assignment{Target: s.X}, Unknown)
	case *ast.AssignStmt:
		b.assignStmt(s)
	case *ast.ValueSpec:
		b.expressions(s.Values...)
		for _, a := range code.Assignments(s) {
			b.store(a, Nil)
		}
	case *ast.ReturnStmt:
		b.returnStmt(s)
	}
}

func (b *builder) assignStmt(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		b.expressions(s.Lhs[0], s.Rhs[0])
		if b.operationMayPanic(s.Tok, s.Lhs[0], s.Rhs[0]) {
			b.mayPanic()
		}
		b.store(code.Assignment{Target: s.Lhs[0]}, Unknown)
		return
	}
	for _, target := range s.Lhs {
		b.operandsOf(target)
	}
	b.expressions(s.Rhs...)
	for _, a := range code.Assignments(s) {
		b.store(a, Unknown)
	}
}

// store adds the write of a, whose operands have been evaluated. Without a value, an error gets the given state.
func (b *builder) store(a code.Assignment, state State) {
	target := ast.Unparen(a.Target)
	step := &Step{Kind: Assign, Node: target, Value: a.Value, Index: a.Index, Writes: true, learned: state}
	if step.Var = code.Local(b.Info, target); step.Var != nil {
		step.Declares = step.Var.Pos() == target.Pos()
		b.emit(step)
	} else if step.Var = code.Root(b.Info, target); step.Var != nil {
		step.Kind, step.Reads = Update, true
		b.emit(step)
	} else if _, isName := target.(*ast.Ident); !isName {
		// In "x, *p = 1, 2" the second store may panic when the first is done.
		b.mayPanic()
	}
}

func (b *builder) returnStmt(s *ast.ReturnStmt) {
	b.expressions(s.Results...)
	for i := range b.Signature.Results().Len() {
		result := b.Signature.Results().At(i)
		switch {
		case result.Name() == "" || result.Name() == "_":
		case len(s.Results) == 0:
			b.emit(&Step{Kind: Load, Var: result, Node: s, Reads: true})
		default:
			a := code.Returned(s, i)
			b.emit(&Step{Kind: Assign, Var: result, Node: s, Value: a.Value, Index: a.Index, Writes: true})
		}
	}
	b.emit(&Step{Kind: Return, Node: s})
	b.current = nil
}
