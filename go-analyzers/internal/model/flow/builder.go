package flow

import (
	"go/ast"
	"go/types"
)

// A builder turns the body of one function into blocks of steps.
type builder struct {
	*Func
	current *block
	stmt    ast.Stmt
	branch  ast.Node

	targets *targets
	labels  map[string]*label
	cuts    []cut

	deferredOnly map[*ast.FuncLit]*Func // literals in a variable that is only ever deferred; see deferredLiterals
	loopVariable map[*types.Var]bool    // declared by a three-clause for statement
}

// targets are where break, continue and fallthrough lead.
type targets struct {
	breakTo, continueTo, fallTo *block
	outer                       *targets
}

type label struct {
	start *block
	loop  *targets
}

// A cut is the edge that is left out after a call that never returns.
type cut struct{ from, to *block }

// buildGraph returns the entry block of fn.
func buildGraph(fn *Func) *block {
	entry := &block{}
	b := &builder{Func: fn, current: entry, labels: map[string]*label{}, loopVariable: map[*types.Var]bool{}}
	b.deferredOnly = deferredLiterals(fn)
	b.statements(fn.Body.List)
	if fn.Signature.Results().Len() == 0 {
		b.emit(&Step{Kind: Return, Node: fn.Body})
	}
	markReached(entry)
	for _, c := range b.cuts {
		// Code that only such a call shuts off, as t.Skip does, is meant to run some day: its reads count.
		if c.from.reached && leadsToDeadCode(c.to) {
			link(c.from, c.to)
			markReached(c.to)
		}
	}
	return entry
}

func markReached(start *block) {
	start.reached = true
	for work := []*block{start}; len(work) > 0; {
		blk := work[len(work)-1]
		work = work[:len(work)-1]
		for _, next := range blk.succs {
			if !next.reached {
				next.reached = true
				work = append(work, next)
			}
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

// enter goes on in next, which the current block leads to.
func (b *builder) enter(next *block) {
	link(b.current, next)
	b.current = next
}

// jump ends the current block. What follows is unreachable until another edge leads there.
func (b *builder) jump(to *block) {
	if to != nil {
		link(b.current, to)
	}
	b.current = &block{}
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

func (b *builder) label(name *ast.Ident) *label {
	if b.labels[name.Name] == nil {
		b.labels[name.Name] = &label{start: &block{}}
	}
	return b.labels[name.Name]
}
