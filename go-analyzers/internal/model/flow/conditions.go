package flow

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/cfg"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// operand adds an expression in the header of a compound statement. One that ends blk may choose the next block.
func (b *builder) operand(e ast.Expr, blk *cfg.Block) {
	cond, chooses := b.graph.ConditionOf(blk).(ast.Expr)
	if !chooses || blk.Nodes[len(blk.Nodes)-1] != e {
		b.expression(e)
		return
	}
	if yes, no := b.first[blk.Succs[0].Index], b.first[blk.Succs[1].Index]; cond == e {
		b.condition(cond, yes, no)
	} else {
		if b.expression(e); b.operationMayPanic(token.EQL, cond.(*ast.BinaryExpr).X, e) {
			b.mayPanic()
		}
		b.fork(cond, yes, no)
	}
	b.current = nil
}

// condition evaluates cond, and leads to yes or no.
func (b *builder) condition(cond ast.Expr, yes, no *block) {
	switch e := ast.Unparen(cond).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			b.condition(e.X, no, yes)
			return
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			second := &block{}
			if e.Op == token.LAND {
				b.condition(e.X, second, no)
			} else {
				b.condition(e.X, yes, second)
			}
			b.current = second
			b.condition(e.Y, yes, no)
			return
		}
	}
	b.expression(cond)
	b.fork(cond, yes, no)
}

// fork leads to yes and no, with what each learns about an error from cond, which has been evaluated.
func (b *builder) fork(cond ast.Expr, yes, no *block) {
	from := b.current
	v, ifTrue, ifFalse := b.tested(ast.Unparen(cond))
	for _, way := range []struct {
		to      *block
		learned State
	}{{yes, ifTrue}, {no, ifFalse}} {
		b.current = from
		if way.learned != 0 {
			b.enter(&block{})
			b.emit(&Step{Kind: Test, Var: v, Node: cond, learned: way.learned})
		}
		link(b.current, way.to)
	}
}

// tested returns the error variable that cond is about, and its state in either case; 0 where nothing is learnt.
func (b *builder) tested(cond ast.Expr) (v *types.Var, ifTrue, ifFalse State) {
	switch cond := cond.(type) {
	case *ast.BinaryExpr:
		v, other := b.errorVariable(cond.X), cond.Y
		if v == nil {
			v, other = b.errorVariable(cond.Y), cond.X
		}
		if v == nil {
			break
		}
		equal, unequal := Opaque, Opaque
		if code.IsNil(b.Info, other) {
			equal, unequal = Nil, NonNil
		} else if b.Facts.NeverNil(other) {
			equal, unequal = NonNil, 0
		}
		if cond.Op == token.NEQ {
			return v, unequal, equal
		}
		return v, equal, unequal
	case *ast.CallExpr:
		for _, arg := range cond.Args {
			if v := b.errorVariable(arg); v != nil && known.RejectsNil[code.CalleeName(b.Info, cond)] {
				return v, NonNil, 0
			} else if v != nil {
				return v, Opaque, Opaque
			}
		}
	}
	return nil, 0, 0
}

func (b *builder) errorVariable(e ast.Expr) *types.Var {
	if v := code.Local(b.Info, e); v != nil && code.IsError(v.Type()) {
		return v
	}
	return nil
}
