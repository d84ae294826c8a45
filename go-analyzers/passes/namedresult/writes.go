package namedresult

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A write is one place where deferred code stores an error in a local variable, or in a field of one.
type write struct {
	at     analysis.Range // what a finding covers
	target ast.Expr
	v      *types.Var
	step   *flow.Step // in the deferred literal; nil for the defer of a helper

	writer   string // who writes, for a message
	inHelper finding.Place
	isLogged bool // the helper also sends the error elsewhere
	minor    bool // it stores only the error of closing a reader
}

const literalWriter = "deferred code"

// A collector lists the writes of each defer once, however deep the defers are nested.
type collector struct {
	fset   *token.FileSet
	listed summary.List
	known  map[*flow.Defer][]write
}

// writesOf lists the writes of d, a defer of fn, but for those that are scratch space.
func (c *collector) writesOf(fn *flow.Func, d *flow.Defer) []write {
	writes, ok := c.known[d]
	if !ok {
		writes = slices.Concat(c.helperWrites(fn, d), c.literalWrites(fn, d))
		c.known[d] = writes
	}
	return writes
}

func (c *collector) helperWrites(fn *flow.Func, d *flow.Defer) (writes []write) {
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, c.listed) {
		if !p.Effect.Has(summary.Writes) {
			continue
		}
		w := throughPointer(fn, p, d.Stmt.Call)
		w.at = d.Stmt
		if at, ok := inLiteral(c.fset, code.Literal(d.Stmt.Call.Fun), p.Write); ok {
			w.at, w.writer, w.inHelper = at, literalWriter, finding.Place{}
		}
		writes = append(writes, w)
	}
	return writes
}

func (c *collector) literalWrites(fn *flow.Func, d *flow.Defer) []write {
	lit := d.Literal
	if lit == nil {
		return nil
	}
	writes := withoutScratch(fn, lit, directWrites(lit, c.listed))
	readers := newReaders(lit)
	for _, inner := range lit.Defers {
		for _, w := range c.writesOf(lit, inner) {
			if !lit.Owns(w.v) && !fn.IsResult(w.v) && !readers.isReadByLaterDefer(inner, w.v) {
				writes = append(writes, w)
			}
		}
	}
	return writes
}

// withoutScratch leaves out the writes whose value lit, which fn defers, goes on to read itself.
func withoutScratch(fn, lit *flow.Func, writes []write) []write {
	lastRead := map[*types.Var]token.Pos{}
	for _, step := range lit.Steps {
		if step.Reads && step.Kind != flow.Update {
			lastRead[step.Var] = max(lastRead[step.Var], step.Node.Pos())
		}
	}
	// A loop that gathers errors reads its own writes, but only to make the next.
	isScratch := func(w write) bool { return w.step.Read && lastRead[w.v] >= w.at.End() }
	var kept []write
	for _, w := range writes {
		isLostLater := func(later write) bool { return later.v == w.v && !isScratch(later) && later.step.Replaces(w.step) }
		if !isScratch(w) || isReturnedCommit(fn, lit, w) && !slices.ContainsFunc(writes, isLostLater) {
			kept = append(kept, w)
		}
	}
	return kept
}

// isReturnedCommit reports whether w stores the error of a Commit in the local that fn returns. That is meant for the
// caller even where lit also logs it, unless lit has another way to tell the caller.
func isReturnedCommit(fn, lit *flow.Func, w write) bool {
	if w.step.Value == nil || fn.Result == nil || !fn.HandsOn(w.v) || lit.Writes(fn.Result) {
		return false
	}
	for call := range code.Own[*ast.CallExpr](w.step.Value) {
		if _, commits := lit.Does(call, known.Commit); commits {
			return !slices.ContainsFunc(lit.Steps, func(step *flow.Step) bool { return step.Kind == flow.Abort && w.step.Dominates(step) })
		}
	}
	return false
}

func throughPointer(fn *flow.Func, p summary.Pointer, call *ast.CallExpr) write {
	return write{
		at: call, target: p.Target, v: p.Root, writer: p.Callee, inHelper: p.Write,
		isLogged: p.Effect.Has(summary.Reports), minor: fn.OnlyPassesReaders(call),
	}
}

// inLiteral returns the range of place, if it lies in lit.
func inLiteral(fset *token.FileSet, lit *ast.FuncLit, place finding.Place) (finding.Span, bool) {
	if lit == nil || place.File != fset.File(lit.Pos()).Name() {
		return finding.Span{}, false
	}
	line := fset.File(lit.Pos()).LineStart(place.Line)
	at := finding.Span{From: line + token.Pos(place.Column-1), To: line + token.Pos(place.EndColumn-1)}
	return at, code.Covers(lit, at.From)
}

func directWrites(lit *flow.Func, listed summary.List) []write {
	var writes []write
	addresses := map[ast.Node]*flow.Step{}
	for _, step := range lit.Steps {
		switch step.Kind {
		case flow.Assign, flow.Update:
			assign, ok := step.Stmt.(*ast.AssignStmt)
			if ok && !step.Declares && storesError(lit.Info, step) {
				writes = append(writes, write{
					at: assign, target: step.Node.(ast.Expr), v: step.Var, step: step, writer: literalWriter,
					minor: lit.OnlyClosesReaders(step.Value, step.Var),
				})
			}
		case flow.Lend, flow.Escape:
			addresses[step.Node] = step
		}
	}
	if len(addresses) == 0 {
		return writes
	}
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		for _, p := range lit.Facts.Pointers(call, listed) {
			step := addresses[code.Unconvert(lit.Info, p.Arg)]
			if step != nil && p.Effect.Has(summary.Writes) && !code.IsNode[*ast.DeferStmt](step.Stmt) {
				w := throughPointer(lit, p, call)
				w.step = step
				writes = append(writes, w)
			}
		}
	}
	return writes
}

// storesError also knows "if err := recover(); err != nil { err = fmt.Errorf(…) }", whose variable is of type any.
func storesError(info *types.Info, step *flow.Step) bool {
	return code.ImplementsError(info.TypeOf(step.Node.(ast.Expr))) || step.Value != nil && code.IsError(info.TypeOf(step.Value))
}
