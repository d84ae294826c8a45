package namedresult

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/helper"
)

// A write is one place where deferred code stores an error in a local variable, or in a field of one.
type write struct {
	at     analysis.Range // what a finding covers
	target ast.Expr
	v      *types.Var
	step   *flow.Step // in the deferred literal; nil for the defer of a helper

	writer   string // who writes, for a message
	inHelper finding.Place
	reported bool // the helper also sends the error elsewhere
}

const literalWriter = "deferred code"

// writesOf lists the writes of d, a defer of fn, but for those whose value its literal reads itself.
func writesOf(fset *token.FileSet, fn *flow.Func, d *flow.Defer, listed helper.List) []write {
	var writes []write
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, listed) {
		if !p.Effect.Has(helper.Writes) {
			continue
		}
		w := throughPointer(p, d.Stmt)
		if at, ok := inLiteral(fset, code.Literal(d.Stmt.Call.Fun), p.Write); ok {
			w.at, w.writer, w.inHelper = at, literalWriter, finding.Place{}
		}
		writes = append(writes, w)
	}
	if d.Literal == nil {
		return writes
	}
	lastRead := map[*types.Var]token.Pos{}
	for _, step := range d.Literal.Steps {
		if step.Reads && step.Kind != flow.Update {
			lastRead[step.Var] = max(lastRead[step.Var], step.Node.Pos())
		}
	}
	for _, w := range literalWrites(d.Literal, listed) {
		// A loop that gathers errors reads its own writes, but only to make the next.
		if isScratch := w.step.Read && lastRead[w.v] >= w.at.End(); !isScratch {
			writes = append(writes, w)
		}
	}
	for _, inner := range d.Literal.Defers {
		for _, w := range writesOf(fset, d.Literal, inner, listed) {
			if !d.Literal.Owns(w.v) && !newReaders(d.Literal).runAfter(inner, w.v) {
				writes = append(writes, w)
			}
		}
	}
	return writes
}

func throughPointer(p helper.Pointer, at ast.Node) write {
	return write{at: at, target: p.Target, v: p.Root, writer: p.Callee, inHelper: p.Write, reported: p.Effect.Has(helper.Reports)}
}

// inLiteral returns the range of place, if it lies in lit.
func inLiteral(fset *token.FileSet, lit *ast.FuncLit, place finding.Place) (finding.Span, bool) {
	if lit == nil || place.File != fset.File(lit.Pos()).Name() {
		return finding.Span{}, false
	}
	line := fset.File(lit.Pos()).LineStart(place.Line)
	at := finding.Span{From: line + token.Pos(place.Column-1), To: line + token.Pos(place.EndColumn-1)}
	return at, lit.Pos() <= at.From && at.From < lit.End()
}

func literalWrites(lit *flow.Func, listed helper.List) []write {
	var writes []write
	addresses := map[ast.Node]*flow.Step{}
	for _, step := range lit.Steps {
		switch step.Kind {
		case flow.Assign, flow.Update:
			assign, ok := step.Stmt.(*ast.AssignStmt)
			if ok && !step.Declares && storesError(lit.Info, step) {
				writes = append(writes, write{at: assign, target: step.Node.(ast.Expr), v: step.Var, step: step, writer: literalWriter})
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
			if step != nil && p.Effect.Has(helper.Writes) && !isDefer(step.Stmt) {
				w := throughPointer(p, call)
				w.step = step
				writes = append(writes, w)
			}
		}
	}
	return writes
}

func isDefer(stmt ast.Stmt) bool {
	_, ok := stmt.(*ast.DeferStmt)
	return ok
}

// storesError also knows "if err := recover(); err != nil { err = fmt.Errorf(…) }", whose variable is of type any.
func storesError(info *types.Info, step *flow.Step) bool {
	return code.ImplementsError(info.TypeOf(step.Node.(ast.Expr))) || step.Value != nil && code.IsError(info.TypeOf(step.Value))
}
