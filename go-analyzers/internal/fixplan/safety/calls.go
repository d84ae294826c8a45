package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/summary"
)

// decides holds what makes deferred code act according to the error that it finds.
const decides = summary.Branches | summary.Unseen

// keepsCalls shows that the same calls run on every path, or else that only plain releases start to.
func (j *Judge) keepsCalls(d Delivery) doubt {
	if call := d.Enclosed; call != nil && j.mayRecover(call) {
		return doubtf("%s cannot be seen, and if it calls recover, that would stop working inside a function literal.", call.Fun)
	}
	if call := d.Deferred; call != nil && (j.mayRecover(call) || j.recovers(call) || d.Change().Has(decides)) {
		return doubtf("%s would run at every return after line %d, and may then do more than change the error.", call.Fun, j.line(call))
	}
	if reader := j.readerAfter(d); reader != nil {
		return doubtf("%s depends on the error, and may start or stop running in the defer on line %d.",
			j.decided(*reader, j.Flow.Result), j.line(reader.Stmt))
	}
	v := d.Replaced
	if v == nil {
		return ""
	}
	if d.Change()&^(summary.Branches|summary.Inspects) != 0 && j.isReadElsewhere(v) {
		return doubtf("A goroutine or a stored function reads %s, and would no longer see what deferred code stores there.", v.Name())
	}
	for _, e := range d.Effects {
		if !e.Change.Has(decides) {
			continue
		}
		changed := slices.DeleteFunc(j.ReturnsAfter(e.Stmt), func(ret *flow.Step) bool { return j.findsTheSame(e, v, ret) })
		isOnlyCopy := d.Merged && !j.InLoop(j.Declaration(v)) && len(j.readers()) == 0
		switch {
		case len(changed) > 0 && !(isOnlyCopy && j.releasesOnFailure(e, v, changed)):
			return doubtf("%s depends on %s, and may start or stop running %s.", j.decided(e, v), v.Name(), j.at(changed))
		case !isOnlyCopy:
			return doubtf("%s depends on %s, and the result may differ from that in a panic or after other deferred code.",
				j.decided(e, v), v.Name())
		}
	}
	return ""
}

// releasesOnFailure reports whether e only makes plain releases where v is a failure, which may start at the returns.
func (j *Judge) releasesOnFailure(e Effect, v *types.Var, returns []*flow.Step) bool {
	isForFailure := func(act ast.Node) bool { return j.StateAt(v, act) == flow.NonNil }
	return !e.Change.Has(summary.Inspects) && all(j.acts(e.Stmt), isForFailure) &&
		j.startsPlainly(j.DeferOf(e.Stmt), returns)
}

// findsTheSame reports whether e decides at ret on the result as it does on v.
func (j *Judge) findsTheSame(e Effect, v *types.Var, ret *flow.Step) bool {
	value, outcome := j.Flow.Outcome(ret)
	state := j.Flow.StateAt(v, ret)
	bothFail := state == flow.NonNil && j.fails(ret) && !e.Change.Has(summary.Inspects|summary.Unseen)
	return value != nil && j.Is(value, v) || state == flow.Nil && outcome == flow.Nil || bothFail
}

// decidesOtherwiseOnSuccess reports whether deferred code acts on a failure which the function overcomes, and would
// no longer find it, or would start to find one that other deferred code may store for no cause.
func (j *Judge) decidesOtherwiseOnSuccess(d Delivery) bool {
	v := d.Replaced
	return v != nil && slices.ContainsFunc(d.Effects, func(e Effect) bool {
		oneForEachTurn := j.InLoop(j.Declaration(v))
		findsNeedless := slices.ContainsFunc(j.readers(), func(other Effect) bool {
			return other.Stmt.Pos() > e.Stmt.Pos() && j.failsOnlyForCause(Delivery{Effects: []Effect{other}}) != ""
		})
		return e.Change.Has(summary.Branches) &&
			(j.overcomes(v, e.Stmt) || findsNeedless || oneForEachTurn && j.forgiving() != nil)
	})
}

// overcomes reports whether the function may succeed after stmt with a failure in v.
func (j *Judge) overcomes(v *types.Var, stmt ast.Stmt) bool {
	return slices.ContainsFunc(j.ReturnsAfter(stmt), func(ret *flow.Step) bool {
		value, _ := j.Flow.Outcome(ret)
		handsOn := value != nil && j.Facts.KeepsFailure(value, v)
		return j.Flow.StateAt(v, ret).MayFail() && !j.fails(ret) && !handsOn
	})
}

// readerAfter gives a defer that would find in the result what d starts to leave there, and acts on that.
func (j *Judge) readerAfter(d Delivery) *Effect {
	if d.Restored != nil && d.Restored.Change.Has(decides) {
		return d.Restored
	}
	effects := d.Effects
	if d.Restored != nil {
		effects = append(slices.Clip(effects), Adding(d.Restored.Stmt, true, true))
	}
	for _, reader := range j.readers() {
		for _, e := range effects {
			tells := reader.Change.Has(decides) && e.Change.Has(summary.Adds|summary.Invents|summary.Erases|summary.Unseen) ||
				reader.Change.Has(summary.Inspects) && e.Change.Has(summary.Wraps|summary.Joins)
			// A variable that becomes the result shows in it from the start, and so in a panic.
			if tells && reader.Stmt.Pos() < e.Stmt.Pos() || d.Merged && reader.Change.Has(decides) {
				return &reader
			}
		}
	}
	return nil
}

// decided names what e does according to v.
func (j *Judge) decided(e Effect, v *types.Var) string {
	acts := j.acts(e.Stmt)
	if len(acts) == 0 {
		return "Deferred code"
	}
	i := slices.IndexFunc(acts, func(act ast.Node) bool { return j.StateAt(v, act) == flow.NonNil || j.Mentioned(v, act) })
	return j.name(acts[max(i, 0)])
}

// isReadElsewhere reports whether code that runs at an unknown time may read v without having set it.
func (j *Judge) isReadElsewhere(v *types.Var) bool {
	return slices.ContainsFunc(j.Flow.StepsOf(v), func(step *flow.Step) bool {
		literal := j.Flow.FuncOf(step.Node)
		return step.Kind == flow.Lend || step.Kind == flow.Escape && (literal == nil || literal.ReadsOnEntry(v))
	})
}

// recovers reports whether call is known to call recover. That works only in the function that is deferred itself.
func (j *Judge) recovers(call *ast.CallExpr) bool {
	recovers := func(fun code.Assignment) bool {
		callee := j.Facts.Callee(&ast.CallExpr{Fun: fun.Value})
		return callee != nil && callee.Recovers
	}
	held := j.Flow.Sources[code.Local(j.Info, call.Fun)]
	return recovers(code.Assignment{Value: call.Fun}) || slices.ContainsFunc(held, recovers)
}

// mayRecover reports whether the callee cannot be seen. An interface's Close or Flush is trusted, unless a method of
// that name in this package recovers.
func (j *Judge) mayRecover(call *ast.CallExpr) bool {
	_, method := code.Method(j.Info, call)
	namesake := func(fn *flow.Func) bool { return fn.Recover() != nil && fn.Name() == method }
	return j.Facts.Callee(call) == nil && (!known.Completes[method] || slices.ContainsFunc(j.Flow.Funcs, namesake))
}
