package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// decides holds what makes deferred code depend on the error that it finds.
const decides = summary.Branches | summary.Unseen

// keepsDecisions shows that deferred code decides as before on the paths that were right, and that no undo starts to
// run after its commit.
func (f *function) keepsDecisions(c change) doubt {
	if v := c.replaced; v != nil {
		if f.sharedWithOthers(v, c) {
			return doubtf("%s is shared with a goroutine or a stored function, which the deferred code would no longer talk to.", v.Name())
		}
		for _, d := range c.delivered {
			if d.Change.Has(decides) {
				if why := f.seesTheSame(d, v, c.merged); why != "" {
					return why
				}
			}
		}
	}
	if c.delayed != nil {
		if why := f.seesOnlyOutcome(c.delayed, c.late); why != "" {
			return why
		}
	}
	// The code that runs after a defer finds in the result what that defer starts to leave there.
	var last *ast.DeferStmt
	for _, d := range c.delivered {
		if d.Change.Has(summary.Adds | summary.Wraps) {
			last = d.stmt
		}
	}
	if c.restored != nil {
		last = c.restored
	}
	for _, reader := range f.readersOfResult() {
		if last == nil || reader.stmt.Pos() >= last.Pos() {
			break
		}
		if reader.Change.Has(summary.Inspects) && c.toResult().Has(summary.Wraps) && (f.comparesError(reader.stmt) || c.toResult().Has(summary.Flattens)) {
			return "Deferred code that compares the error would see it wrapped."
		}
		returns := f.flow.Returns
		if !c.toResult().Has(summary.Adds) {
			returns = f.failingReturns(func(*flow.Step) bool { return c.restored != nil })
		}
		if why := f.undoesNoCommit(reader.stmt, returns, c.toResult().Has(summary.Adds)); why != "" {
			return why
		}
	}
	return ""
}

// sharedWithOthers reports whether v carries news between deferred code and code that runs at an unknown time.
func (f *function) sharedWithOthers(v *types.Var, c change) bool {
	writes := f.anyUse(v, func(u use) bool { return u.timing == deferred && u.access != read })
	return f.anyUse(v, func(u use) bool {
		return u.timing == escaped &&
			(u.access == address || u.access == write && c.toResult().Has(decides) || writes && !f.literalWrites(u.id, v))
	})
}

// seesTheSame shows that d finds in the result each failure that it found in v.
func (f *function) seesTheSame(d delivery, v *types.Var, merged bool) doubt {
	registered := f.stepOf(d.stmt)
	if id := f.declaration(v); id == nil || f.loopAround(id, token.NoPos) != nil {
		return doubtf("Each turn of the loop has its own %s, and all its deferred calls would see one result.", v.Name())
	}
	after := flow.After([]*flow.Step{registered})
	for _, step := range f.flow.Steps {
		panics := !merged && (step.Kind == flow.Abort || step.Kind == flow.MayPanic && !f.onlyBuildsError(step.Stmt))
		if step.Kind != flow.Return && !panics || !after.Contains(step) || !f.flow.StateAt(v, step).MayFail() {
			continue
		}
		if panics {
			return doubtf("After a panic on line %d, the deferred code would no longer see the failure in %s.", f.line(step.Stmt), v.Name())
		}
		if !f.handsOn(step, v, d.Change.Has(summary.Inspects|summary.Unseen)) {
			return doubtf("At the return on line %d, the deferred code would no longer see the failure in %s.", f.line(step.Node), v.Name())
		}
	}
	result, _ := f.errorResult()
	for _, other := range f.flow.Defers {
		if other.Stmt.Pos() > d.stmt.Pos() && hasName(result) {
			if change := f.changesBy(other.Stmt, result).Change; change.Has(summary.Erases|summary.Unseen) ||
				change.Has(summary.Wraps|summary.Joins) && d.Change.Has(summary.Inspects) {
				return doubtf("The defer on line %d changes the result before the deferred code would see it.", f.line(other.Stmt))
			}
		}
	}
	return f.undoesNoCommit(d.stmt, f.failingReturns(func(ret *flow.Step) bool {
		state := f.flow.StateAt(v, ret)
		return state == flow.Nil || state != flow.NonNil && !f.handsOn(ret, v, true)
	}), false)
}

// onlyBuildsError reports whether stmt is a return whose calls only make its error.
func (f *function) onlyBuildsError(stmt ast.Stmt) bool {
	if _, ok := stmt.(*ast.ReturnStmt); !ok {
		return false
	}
	for call := range code.Own[*ast.CallExpr](stmt) {
		if !f.facts.Combines(call) {
			return false
		}
	}
	return true
}

// handsOn reports whether ret gives the caller a failure whenever v holds one: the same value, if exactly.
func (f *function) handsOn(ret *flow.Step, v *types.Var, exactly bool) bool {
	value, outcome := f.flow.Outcome(ret)
	if value == nil || f.is(value, v) {
		return value != nil || v == f.flow.Result
	}
	call := code.Call(value)
	if exactly || outcome == flow.NonNil || call == nil {
		return !exactly && outcome == flow.NonNil
	}
	callee := f.facts.Callee(call)
	keeps := code.CalleeName(f.info, call) == "errors.Join" || callee != nil && callee.OnlyBuilds && !callee.Swallows
	return keeps && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return f.is(arg, v) })
}

// seesOnlyOutcome shows that a call which starts to see v finds no failure there that the function has overcome.
func (f *function) seesOnlyOutcome(stmt *ast.DeferStmt, v *types.Var) doubt {
	if slices.ContainsFunc(f.changesBefore(stmt, v), func(d delivery) bool { return d.Change.Has(summary.Adds) }) {
		if why := f.undoesNoCommit(stmt, f.flow.Returns, true); why != "" {
			return why
		}
	}
	if f.flow.Result == nil {
		return f.undoesNoCommit(stmt, slices.DeleteFunc(slices.Clone(f.flow.Returns), func(ret *flow.Step) bool {
			return !f.flow.StateAt(v, ret).MayFail()
		}), false)
	}
	if v != f.flow.Result {
		after := flow.After([]*flow.Step{f.stepOf(stmt)})
		for _, ret := range f.flow.Returns {
			if after.Contains(ret) && f.flow.StateAt(v, ret).MayFail() && !f.handsOn(ret, v, false) {
				return doubtf("The deferred call would see a failure in %s that the return on line %d does not hand on.", v.Name(), f.line(ret.Node))
			}
		}
	}
	return f.undoesNoCommit(stmt, f.failingReturns(func(*flow.Step) bool { return true }), false)
}

func (f *function) failingReturns(holds func(*flow.Step) bool) (returns []*flow.Step) {
	for _, ret := range f.flow.Returns {
		if _, outcome := f.flow.Outcome(ret); outcome.MayFail() && holds(ret) {
			returns = append(returns, ret)
		}
	}
	return returns
}

// undoesNoCommit shows that no commit precedes one of the returns, at which stmt starts to see a failure.
// Unless that failure comes from deferred code, a return may hand on the failure of the commit itself.
func (f *function) undoesNoCommit(stmt *ast.DeferStmt, returns []*flow.Step, fromDeferred bool) doubt {
	if len(returns) == 0 {
		return ""
	}
	for _, c := range f.commitsAfter(stmt, f.operandsOf(stmt, stmt.Call)) {
		after := flow.After([]*flow.Step{c.step})
		for _, ret := range returns {
			if after.Contains(ret) && (fromDeferred || !f.reportsFailureOf(c, ret)) {
				return doubtf("The deferred code on line %d may be an undo, and would start to run after %s.", f.line(stmt), c.what)
			}
		}
	}
	return ""
}

// findReadersOfResult lists the defers that decide by the result today.
func (f *function) findReadersOfResult() (readers []delivery) {
	if result, _ := f.errorResult(); result != nil && hasName(result) {
		for _, d := range f.flow.Defers {
			if reader := f.changesBy(d.Stmt, result); reader.Change.Has(decides) {
				readers = append(readers, reader)
			}
		}
	}
	return readers
}

// comparesError reports whether stmt may tell errors apart by other means than errors.Is and errors.As.
func (f *function) comparesError(stmt *ast.DeferStmt) bool {
	literal := f.facts.Literal(stmt.Call.Fun)
	if literal == nil {
		return true
	}
	result, _ := f.errorResult()
	return slices.ContainsFunc(f.mentionsIn(result, literal.Pos(), literal.End()), func(id *ast.Ident) bool {
		switch parent, _ := f.context(id); parent := parent.(type) {
		case *ast.BinaryExpr:
			x, _ := code.NilTest(f.info, parent, true)
			return x == nil
		case *ast.CallExpr:
			callee := typeutil.Callee(f.info, parent)
			return !isStandard(callee) || callee.Pkg().Path() == "os"
		}
		return f.accessOf(id) != write
	})
}

// changesBefore lists what the deferred calls that run before stmt do to v.
func (f *function) changesBefore(stmt *ast.DeferStmt, v *types.Var) (earlier []delivery) {
	for _, d := range f.flow.Defers {
		if d.Stmt.Pos() > stmt.Pos() {
			earlier = append(earlier, f.changesBy(d.Stmt, v))
		}
	}
	return earlier
}

func (f *function) changesBy(stmt *ast.DeferStmt, v *types.Var) delivery {
	return f.changesExcept(stmt, v, nil)
}

// changesExcept says what stmt does to v, but for the statements that are skipped.
func (f *function) changesExcept(stmt *ast.DeferStmt, v *types.Var, skip func(ast.Node) bool) delivery {
	if !f.mentioned(v, stmt) && !f.anyUse(v, func(u use) bool { return u.timing != inline && f.deferOf(u.id) == nil }) {
		return delivery{stmt: stmt}
	}
	return delivery{stmt: stmt, Changes: f.facts.ChangesBy(stmt.Call, v, skip)}
}
