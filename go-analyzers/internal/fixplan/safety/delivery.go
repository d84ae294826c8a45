package safety

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A Delivery is an edit that lets an error arrive.
type Delivery struct {
	// Effects is what deferred code starts to do to the error result.
	Effects []Effect
	// Restored is a defer that stops erasing a failure. Its Changes are those of the code that follows the erasure.
	Restored *Effect
	// Preserved are the operations whose errors that defer stops erasing.
	Preserved []Effect

	// Replaced is a variable in whose place deferred code gets the result. If Merged, the two become one.
	Replaced *types.Var
	Merged   bool

	// Enclosed is a deferred call that moves into a function literal.
	Enclosed *ast.CallExpr
	// Deferred is the call of a helper that moves to the return.
	Deferred *ast.CallExpr
	// Misdirected says that the helper works on another variable than the result.
	Misdirected bool
	// Unreached is a call whose error still does not reach the result after a success.
	Unreached *ast.CallExpr
}

// An Effect is what one defer statement does to an error.
type Effect struct {
	Stmt ast.Stmt // or the statement that is about to be deferred
	summary.Changes
	IgnoresClosed bool // it drops the error of closing a file twice
}

// Adding describes a defer that starts to add the errors of the calls to the result.
func Adding(stmt ast.Stmt, onSuccess, joined bool, calls ...*ast.CallExpr) Effect {
	e := Effect{Stmt: stmt}
	if onSuccess {
		e.Change |= summary.Adds
	}
	if joined {
		e.Change |= summary.Joins
	}
	for _, call := range calls {
		e.Operations = append(e.Operations, summary.Operation{Call: call, OnSuccess: onSuccess, Joined: joined})
	}
	return e
}

// EffectOn says what stmt does to v, but for the statements that are skipped.
func (j *Judge) EffectOn(v *types.Var, stmt ast.Stmt, skip func(ast.Node) bool) Effect {
	call := code.SoleCall(stmt)
	if v == nil || !j.Mentioned(v, stmt) && j.Facts.Literal(call.Fun) == code.Literal(call.Fun) {
		return Effect{Stmt: stmt}
	}
	return Effect{Stmt: stmt, Changes: j.Facts.ChangesBy(call, v, skip)}
}

// EffectsOn lists the defers that do something to v, which may be nil.
func (j *Judge) EffectsOn(v *types.Var, skip func(ast.Node) bool) (effects []Effect) {
	for _, d := range j.Flow.Defers {
		if e := j.EffectOn(v, d.Stmt, skip); e.Change != 0 {
			effects = append(effects, e)
		}
	}
	return effects
}

// Change sums up what starts to happen to the result.
func (d Delivery) Change() (all summary.Change) {
	for _, e := range d.Effects {
		all |= e.Change
	}
	return all
}

// failsMore reports whether the function may start to fail where it succeeds today.
func (d Delivery) failsMore() bool { return d.Restored != nil || d.Change().Has(summary.Adds) }

// Delivery judges d.
func (j *Judge) Delivery(d Delivery) Verdict {
	forNoCause := cmp.Or(j.failsOnlyForCause(d), j.handlesNoFailure(d))
	switch {
	case d.Enclosed != nil && j.recovers(d.Enclosed), j.decidesOtherwiseOnSuccess(d),
		slices.ContainsFunc(j.closings(d.Effects...), j.isOutOfOrder):
		return withheld
	case forNoCause != "" && j.readerAfter(d) != nil:
		return withheld // an undo might run after work that went well
	}
	verdict := unless(j.keepsCalls(d), forNoCause, j.dropsNoResource(d), j.keepsIdentity(d), j.cures(d))
	verdict.Wraps = d.Change().Has(summary.Wraps)
	return verdict
}

// failsOnlyForCause shows that what starts to arrive in the place of nil is the failure of a value's one release.
func (j *Judge) failsOnlyForCause(d Delivery) doubt {
	for _, e := range slices.Concat(d.Effects, d.Preserved) {
		switch {
		case e.Change.Has(summary.Unseen):
			return doubtf("What the defer on line %d does to the error cannot be followed.", j.line(e.Stmt))
		case e.Change.Has(summary.Invents):
			return doubtf("The defer on line %d may set an error, or a nil pointer that counts as one, when nothing has failed.", j.line(e.Stmt))
		}
		for _, op := range e.Operations {
			if !op.OnSuccess {
				continue
			}
			closings := j.closingsIn(e, op)
			if len(closings) == 0 || e.Change.Has(summary.Foreign) {
				return doubtf("The error of %s would start to arrive. It is no Close or Flush, and may fail when all went well.", op.Call.Fun)
			}
			for _, c := range closings {
				if why := j.isOneRelease(c); why != "" {
					return why
				}
			}
		}
	}
	return ""
}

// isOneRelease shows that c has no reason to fail in a run in which all went well.
func (j *Judge) isOneRelease(c closing) doubt {
	callee := j.Facts.Callee(c.call)
	switch {
	case callee != nil && (callee.NeverNil || callee.TypedNil):
		return doubtf("%s may return an error, or a nil pointer that counts as one, when nothing has failed.", c.call.Fun)
	case j.mayBeNil(c):
		return doubtf("%s may be nil, and its %s would then fail when all went well.", c.value, c.method)
	case j.mayBeRepeated(c):
		return doubtf("%s may have been released elsewhere, and its %s would then fail when all went well.", c.value, c.method)
	case j.anyBefore(c, j.namesOf(c, true), known.Ends|known.Escape):
		return doubtf("What %s writes to may have been closed before, and its %s would then fail every time.", c.value, c.method)
	case j.mayBeUnwritten(c):
		return doubtf("The function may succeed with nothing written to %s, whose %s still writes, and may fail then.", c.value, c.method)
	}
	return ""
}

// handlesNoFailure shows that no failure which the function means to overcome starts to arrive.
func (j *Judge) handlesNoFailure(d Delivery) doubt {
	if !d.failsMore() {
		return ""
	}
	if place := j.forgiving(); place != nil {
		return doubtf("The function handles a failure itself on line %d, and that failure may start to arrive.", j.line(place))
	}
	for _, reader := range j.readers() {
		if reader.Change.Has(summary.Erases) && (d.Restored == nil || reader.Change.Has(summary.Inspects)) {
			return doubtf("The defer on line %d drops a failure, and that failure may start to arrive.", j.line(reader.Stmt))
		}
	}
	return ""
}

// cures shows that the whole defect goes: the error arrives at every return, and before anything is published.
func (j *Judge) cures(d Delivery) doubt {
	if d.Misdirected {
		return doubtf("%s would run at every return, but on a variable that is not the function's result.", d.Deferred.Fun)
	}
	if d.Unreached != nil {
		return doubtf("A failure of %s alone would still go unseen.", d.Unreached.Fun)
	}
	if v := d.Replaced; v != nil && !d.Merged {
		for _, id := range j.Mentions[v] {
			if stmt, ok := j.Parent(j.Parent(id)).(*ast.DeferStmt); ok {
				return doubtf("The defer on line %d gets %s too, and would go on missing the failure.", j.line(stmt), v.Name())
			}
		}
	}
	for _, c := range j.closings(d.Effects...) {
		if act := j.publisherBefore(c); act != nil && c.onSuccess {
			return doubtf("%s would still run before the %s of %s, so line %d may rely on data that is not written yet.",
				j.name(act), c.method, c.value, j.line(act))
		}
	}
	return ""
}
