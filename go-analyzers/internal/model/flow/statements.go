package flow

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

func (b *builder) statements(list []ast.Stmt) {
	for _, stmt := range list {
		b.statement(stmt, nil)
	}
}

// statement adds stmt, which bears the label named, if that is not nil.
func (b *builder) statement(stmt ast.Stmt, named *label) {
	outer := b.stmt
	b.stmt = stmt
	defer func() { b.stmt = outer }()

	switch s := stmt.(type) {
	case *ast.BlockStmt:
		b.statements(s.List)
	case *ast.LabeledStmt:
		b.enter(b.label(s.Label).start)
		b.statement(s.Stmt, b.label(s.Label))
	case *ast.ExprStmt:
		b.expression(s.X)
		b.abortAfter(s)
	case *ast.SendStmt:
		b.expression(s.Chan)
		b.expression(s.Value)
		b.mayPanic()
	case *ast.GoStmt:
		b.goStmt(s)
	case *ast.DeferStmt:
		b.deferStmt(s)
	case *ast.IncDecStmt:
		b.expression(s.X)
		b.store(code.Assignment{Target: s.X}, Unknown)
	case *ast.AssignStmt:
		b.assignStmt(s)
	case *ast.DeclStmt:
		b.declaration(s.Decl.(*ast.GenDecl))
	case *ast.ReturnStmt:
		b.returnStmt(s)
	case *ast.BranchStmt:
		b.branchStmt(s)
	case *ast.IfStmt:
		b.ifStmt(s)
	case *ast.ForStmt:
		b.forStmt(s, named)
	case *ast.RangeStmt:
		b.rangeStmt(s, named)
	case *ast.SwitchStmt:
		b.switchStmt(s, named)
	case *ast.TypeSwitchStmt:
		b.typeSwitchStmt(s, named)
	case *ast.SelectStmt:
		b.selectStmt(s, named)
	}
}

func (b *builder) abortAfter(s *ast.ExprStmt) {
	call := code.Call(s.X)
	if call == nil || !b.Facts.Exits(call) {
		return
	}
	b.emit(&Step{Kind: Abort, Node: s})
	if callee := b.Facts.Callee(call); callee == nil || !callee.Stub {
		from := b.current
		b.jump(nil)
		b.cuts = append(b.cuts, cut{from, b.current})
	}
}

func (b *builder) goStmt(s *ast.GoStmt) {
	// Whatever the callee is, it runs at a time that cannot be known, so nothing is merely lent to it.
	b.expression(s.Call.Fun)
	for _, arg := range s.Call.Args {
		b.expression(arg)
	}
	b.mayPanic()
}

func (b *builder) assignStmt(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		b.expression(s.Lhs[0])
		b.expression(s.Rhs[0])
		if b.operationMayPanic(s.Tok, s.Lhs[0], s.Rhs[0]) {
			b.mayPanic()
		}
		b.store(code.Assignment{Target: s.Lhs[0]}, Unknown)
		return
	}
	for _, target := range s.Lhs {
		b.operandsOf(target)
	}
	for _, value := range s.Rhs {
		b.expression(value)
	}
	for a := range code.Assignments(s) {
		b.store(a, Unknown)
	}
}

func (b *builder) declaration(decl *ast.GenDecl) {
	if decl.Tok != token.VAR {
		return
	}
	for _, spec := range decl.Specs {
		for _, value := range spec.(*ast.ValueSpec).Values {
			b.expression(value)
		}
		for a := range code.Assignments(spec) {
			b.store(a, Nil)
		}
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
	for _, value := range s.Results {
		b.expression(value)
	}
	for i := range b.Signature.Results().Len() {
		result := b.Signature.Results().At(i)
		switch {
		case result.Name() == "" || result.Name() == "_":
		case len(s.Results) == 0:
			b.emit(&Step{Kind: Load, Var: result, Node: s, Reads: true})
		default:
			step := b.emit(&Step{Kind: Assign, Var: result, Node: s, Writes: true})
			step.Value, step.Index = returned(s, i)
		}
	}
	b.emit(&Step{Kind: Return, Node: s})
	b.jump(nil)
}

// returned returns the expression that gives result i its value, and which of its values is meant.
func returned(s *ast.ReturnStmt, i int) (ast.Expr, int) {
	if len(s.Results) == 1 {
		return ast.Unparen(s.Results[0]), i
	}
	return ast.Unparen(s.Results[i]), 0
}

func (b *builder) branchStmt(s *ast.BranchStmt) {
	targets := b.targets
	if s.Label != nil {
		targets = b.label(s.Label).loop
	}
	switch s.Tok {
	case token.GOTO:
		b.jump(b.label(s.Label).start)
	case token.BREAK:
		b.jump(targets.breakTo)
	case token.FALLTHROUGH:
		b.jump(targets.fallTo)
	case token.CONTINUE:
		for targets.continueTo == nil {
			targets = targets.outer
		}
		b.jump(targets.continueTo)
	}
}

// declare adds the declaration of a variable that has no identifier of its own.
func (b *builder) declare(v *types.Var, at ast.Node) {
	b.emit(&Step{Kind: Assign, Var: v, Node: at, Declares: true, Writes: true, learned: Opaque})
}
