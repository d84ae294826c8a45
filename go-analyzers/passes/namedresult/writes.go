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

// helperWrites lists the writes of d through the addresses that it is handed.
func (fn *function) helperWrites(d *flow.Defer) (writes []write) {
	for _, p := range fn.Facts.Pointers(d.Stmt.Call, fn.listed) {
		if !p.Effect.Has(summary.Writes) {
			continue
		}
		w := throughPointer(fn.Func, p, d.Stmt.Call, nil)
		w.at = d.Stmt
		if at, ok := inLiteral(fn.pass.Fset, code.Literal(d.Stmt.Call.Fun), p.Write); ok {
			w.at, w.writer, w.inHelper = at, literalWriter, finding.Place{}
		}
		writes = append(writes, w)
	}
	return writes
}

// literalWrites lists the writes of a deferred literal, which may be nil, but for those whose value it goes on to read.
func (fn *function) literalWrites(lit *flow.Func) (kept []write) {
	if lit == nil {
		return nil
	}
	lastRead := map[*types.Var]token.Pos{}
	for _, step := range lit.Steps {
		if step.Reads && step.Kind != flow.Update {
			lastRead[step.Var] = max(lastRead[step.Var], step.Node.Pos())
		}
	}
	// A loop that gathers errors reads its own writes, but only to make the next.
	isScratch := func(w write) bool { return w.step.Read && lastRead[w.v] >= w.at.End() }
	writes := directWrites(lit, fn.listed)
	for _, w := range writes {
		isLostLater := func(later write) bool { return later.v == w.v && !isScratch(later) && later.step.Replaces(w.step) }
		if !isScratch(w) || isReturnedCommit(fn.Func, lit, w) && !slices.ContainsFunc(writes, isLostLater) {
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
			aborts := func(step *flow.Step) bool { return step.Kind == flow.Abort && w.step.Dominates(step) }
			return !slices.ContainsFunc(lit.Steps, aborts)
		}
	}
	return false
}

func throughPointer(fn *flow.Func, p summary.Pointer, call *ast.CallExpr, step *flow.Step) write {
	return write{
		at: call, target: p.Target, v: p.Root, step: step, writer: p.Callee, inHelper: p.Write,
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

func directWrites(lit *flow.Func, listed summary.List) (writes []write) {
	for _, step := range lit.Steps {
		assign, assigns := step.Stmt.(*ast.AssignStmt)
		switch step.Kind {
		case flow.Assign, flow.Update:
			if assigns && !step.Declares && storesError(lit, step) {
				writes = append(writes, write{
					at: assign, target: step.Node.(ast.Expr), v: step.Var, step: step, writer: literalWriter,
					minor: lit.OnlyClosesReaders(step.Value, step.Var),
				})
			}
		case flow.Lend, flow.Escape:
			for outer := range lit.CursorAt(step.Node).Enclosing((*ast.CallExpr)(nil)) {
				call := outer.Node().(*ast.CallExpr)
				for _, p := range lit.Facts.Pointers(call, listed) {
					isWritten := code.Unconvert(lit.Info, p.Arg) == step.Node && p.Effect.Has(summary.Writes)
					if isWritten && !code.IsNode[*ast.DeferStmt](step.Stmt) {
						writes = append(writes, throughPointer(lit, p, call, step))
					}
				}
			}
		}
	}
	return writes
}

// storesError also knows "if err := recover(); err != nil { err = fmt.Errorf(…) }", whose variable is of type any.
func storesError(lit *flow.Func, step *flow.Step) bool {
	return code.ImplementsError(lit.Info.TypeOf(step.Node.(ast.Expr))) || lit.IsError(step.Value)
}
