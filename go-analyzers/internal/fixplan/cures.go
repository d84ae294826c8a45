package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// cures shows that the finding goes because the error now arrives, and not because its pattern is gone.
func (f *function) cures(c change) doubt {
	if c.unreached != nil {
		return doubtf("A failure of %s alone would still go unseen.", c.unreached.Fun)
	}
	if c.misdirected != nil {
		return doubtf("The call would work on %s, which is not the function's result.", c.misdirected.Name())
	}
	if len(c.stale) > 0 {
		return doubtf("The call would still get %s as it is at the defer, before it is filled in.", c.stale[0])
	}
	if c.enclosed != nil && c.late != nil {
		if why := f.usesError(c.enclosed, c.late); why != "" {
			return why
		}
	}
	if v := c.late; v != nil && f.flow.Result != nil && v != f.flow.Result && !f.flow.HandsOn(v) {
		return doubtf("No return hands on %s, so the call would still miss the function's failure.", v.Name())
	}
	if left := f.leftBehind(c); left != nil {
		return doubtf("The defer on line %d gets %s too, and would go on missing the failure.", f.line(left), c.replaced.Name())
	}
	for _, d := range c.delivered {
		for _, op := range d.Operations {
			for _, t := range f.targets(d, op) {
				if (t.method == "Close" || t.method == "Flush") && f.endsOutOfOrder(t) {
					return noCure
				}
			}
		}
	}
	return ""
}

// leftBehind gives a defer whose argument is a copy of the variable that other deferred code leaves for the result.
func (f *function) leftBehind(c change) *ast.DeferStmt {
	if c.replaced == nil || c.merged {
		return nil
	}
	for _, id := range f.mentions[c.replaced] {
		if stmt, ok := f.parent[f.parent[id]].(*ast.DeferStmt); ok {
			return stmt
		}
	}
	return nil
}

// usesError shows that call does something with v other than make a value that the defer throws away.
func (f *function) usesError(call *ast.CallExpr, v *types.Var) doubt {
	if f.facts.Combines(call) {
		return noCure
	}
	for i, arg := range code.Arguments(f.info, call) {
		if !f.is(arg, v) {
			continue
		}
		// It wants the error's address, or sets its own copy.
		callee := f.unit.declared[origin(typeutil.Callee(f.info, call))]
		if f.summaryOf(call.Fun).Param(i).Now.Has(summary.Picked) || callee != nil && len(f.unit.writes()[callee.Signature.Params().At(i)]) > 0 {
			return doubtf("%s cannot change the function's error through a copy of it.", call.Fun)
		}
	}
	if code.ImplementsError(f.info.TypeOf(call)) && !code.Is[*types.Tuple](f.info.TypeOf(call)) {
		return doubtf("The error that %s returns would still be thrown away.", call.Fun)
	}
	return ""
}

// endsOutOfOrder reports whether the writer of t is ended after one below it, or before one above it, in a run that
// may succeed. Data is then lost whatever becomes of the errors.
func (f *function) endsOutOfOrder(t target) bool {
	t.joined = false
	for _, sink := range f.sinksOf(t.value) {
		endings := f.endingsOf(sink)
		early := slices.ContainsFunc(endings, func(call *ast.CallExpr) bool { return f.mayRunBefore(call, t) })
		flushedLater := slices.ContainsFunc(endings, func(call *ast.CallExpr) bool {
			return code.ShortName(call) == "Flush" && f.deferOf(call) != nil && !f.mayRunBefore(call, t)
		})
		if early && !flushedLater && !f.endedInBody(t) {
			return true
		}
	}
	v := code.Local(f.info, t.value)
	for _, above := range f.writersOn(v) {
		late := slices.ContainsFunc(f.endingsOf(above), func(call *ast.CallExpr) bool {
			d := f.deferOf(call)
			return d != nil && f.stepOf(d) != nil && f.mayRunBefore(t.call, target{stmt: d, call: call})
		})
		if late && !slices.ContainsFunc(f.endingsOf(above), func(call *ast.CallExpr) bool { return f.mayRunBefore(call, t) }) {
			return true
		}
	}
	return false
}

// endedInBody reports whether the body itself ends the value of t.
func (f *function) endedInBody(t target) bool {
	return slices.ContainsFunc(f.endingsOf(code.Local(f.info, t.value)), func(call *ast.CallExpr) bool {
		return f.deferOf(call) == nil && code.ShortName(call) == t.method && f.mayRunBefore(call, t)
	})
}

// endingsOf lists the calls that close or flush v.
func (f *function) endingsOf(v *types.Var) (calls []*ast.CallExpr) {
	if v == nil {
		return nil
	}
	for _, u := range f.follow(v) {
		if id, ok := u.Node.(*ast.Ident); ok && u.Fate.Has(summary.Closed) && f.callOn(id) != nil {
			calls = append(calls, f.callOn(id))
		}
	}
	for _, id := range f.mentions[v] {
		if call := f.callOn(id); call != nil && code.ShortName(call) == "Flush" && !code.HasMethod(v.Type(), "Close") {
			calls = append(calls, call)
		}
	}
	return calls
}

// writersOn lists the local writers that are built on v.
func (f *function) writersOn(v *types.Var) (writers []*types.Var) {
	for queue := []*types.Var{v}; len(queue) > 0; queue = queue[1:] {
		for _, id := range f.mentions[queue[0]] {
			for a := range code.Assignments(f.statementOf(id)) {
				above := code.Local(f.info, a.Target)
				if above != nil && above != v && code.Call(a.Value) != nil && code.Covers(a.Value, id.Pos()) &&
					(code.HasMethod(above.Type(), "Write") || code.HasMethod(above.Type(), "Flush")) && !slices.Contains(writers, above) {
					writers, queue = append(writers, above), append(queue, above)
				}
			}
		}
	}
	return writers
}
