package flow

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"

	"govet-defer/go-analyzers/internal/model/code"
)

func markReached(start *block) {
	start.reached = true
	for _, next := range start.succs {
		if !next.reached {
			markReached(next)
		}
	}
}

func leadsToDeadCode(blk *block) bool {
	seen := map[*block]bool{}
	for !blk.reached && len(blk.steps) == 0 && len(blk.succs) == 1 && !seen[blk] {
		seen[blk] = true
		blk = blk.succs[0]
	}
	return !blk.reached && (len(blk.steps) > 0 || len(blk.succs) > 0)
}

func link(from, to *block) {
	from.succs = append(from.succs, to)
	to.preds = append(to.preds, from)
}

// A builder fills the blocks of a function's graph with steps. It goes through the syntax, to keep the source's order.
type builder struct {
	*Func
	current *block
	stmt    ast.Stmt
	branch  ast.Node

	// Tests split a block of the graph, so each has a first and a last block here. The last is nil once it has its edges.
	first, last []*block
	heads       map[ast.Stmt]*cfg.Block // of each range loop, and of each case of a select

	deferredOnly map[*ast.FuncLit]*Func // see deferredLiterals
	loopVariable map[*types.Var]bool    // declared by a three-clause for statement
}

// buildGraph returns the entry block of fn.
func buildGraph(fn *Func) *block {
	b := &builder{Func: fn, heads: map[ast.Stmt]*cfg.Block{}, loopVariable: map[*types.Var]bool{}}
	b.deferredOnly = deferredLiterals(fn)
	for _, blk := range fn.graph.Blocks {
		b.first = append(b.first, &block{})
		if blk.Kind == cfg.KindRangeLoop || blk.Kind == cfg.KindSelectCaseBody {
			b.heads[blk.Stmt] = blk
		}
	}
	b.last = slices.Clone(b.first)
	b.visit(fn.Cursor)
	for _, blk := range fn.graph.Blocks {
		if b.current = b.last[blk.Index]; b.current == nil {
			continue
		}
		for _, next := range blk.Succs {
			link(b.current, b.first[next.Index])
		}
		if fn.Signature.Results().Len() == 0 && len(blk.Succs) == 0 && (blk.Return() != nil || !blk.Live) {
			b.emit(&Step{Kind: Return, Node: fn.Body})
		}
	}
	markReached(b.first[0])
	b.reviveCode()
	return b.first[0]
}

// reviveCode lets the reads count in code that is meant to run some day. That is what only a call such as t.Skip shuts
// off, and what follows a function that may panic on this platform alone.
func (b *builder) reviveCode() {
	for _, blk := range b.graph.Blocks {
		if _, isCall := blk.Stmt.(*ast.ExprStmt); !isCall {
			continue
		}
		callee := b.Facts.Callee(code.SoleCall(blk.Stmt))
		from, to := b.last[b.graph.BlockOf(blk.Stmt).Index], b.first[blk.Index]
		if from.reached && (leadsToDeadCode(to) || callee != nil && callee.Stub) {
			link(from, to)
			markReached(to)
		}
	}
}

// in lets add put steps at the end of blk.
func (b *builder) in(blk *cfg.Block, add func()) {
	b.current = b.last[blk.Index]
	add()
	b.last[blk.Index] = b.current
}

// enter goes on in next, which the current block leads to.
func (b *builder) enter(next *block) {
	link(b.current, next)
	b.current = next
}

func (b *builder) emit(step *Step) *Step {
	step.block, step.Stmt, step.Branch = b.current, b.stmt, b.branch
	b.current.steps = append(b.current.steps, step)
	b.Steps = append(b.Steps, step)
	return step
}

func (b *builder) mayPanic() {
	// Reads change nothing, so one such step stands for all up to the next write.
	for i := len(b.current.steps) - 1; i >= 0; i-- {
		if kind := b.current.steps[i].Kind; kind == MayPanic {
			return
		} else if kind != Load || i < len(b.current.steps)-8 {
			break
		}
	}
	b.emit(&Step{Kind: MayPanic})
}
