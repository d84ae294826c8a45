package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// endsOutOfOrder reports whether the writer of t is ended after one below it, or before one above it, in a run that
// may succeed. Data is then lost whatever becomes of the errors.
func (j *Judge) endsOutOfOrder(t release) bool {
	t.joined = false
	for _, sink := range j.sinksOf(t.value) {
		endings := j.endingsOf(sink)
		early := slices.ContainsFunc(endings, func(call *ast.CallExpr) bool { return j.mayRunBefore(call, t) })
		flushedLater := slices.ContainsFunc(endings, func(call *ast.CallExpr) bool {
			return code.ShortName(call) == "Flush" && j.DeferOf(call) != nil && !j.mayRunBefore(call, t)
		})
		if early && !flushedLater && !j.endedInBody(t) {
			return true
		}
	}
	v := code.Local(j.Info, t.value)
	for _, above := range j.writersOn(v) {
		late := slices.ContainsFunc(j.endingsOf(above), func(call *ast.CallExpr) bool {
			d := j.DeferOf(call)
			return d != nil && j.StepOf(d) != nil && j.mayRunBefore(t.call, release{stmt: d, call: call})
		})
		if late && !slices.ContainsFunc(j.endingsOf(above), func(call *ast.CallExpr) bool { return j.mayRunBefore(call, t) }) {
			return true
		}
	}
	return false
}

// endedInBody reports whether the body itself ends the value of t.
func (j *Judge) endedInBody(t release) bool {
	return slices.ContainsFunc(j.endingsOf(code.Local(j.Info, t.value)), func(call *ast.CallExpr) bool {
		return j.DeferOf(call) == nil && code.ShortName(call) == t.method && j.mayRunBefore(call, t)
	})
}

// endingsOf lists the calls that close or flush v.
func (j *Judge) endingsOf(v *types.Var) (calls []*ast.CallExpr) {
	if v == nil {
		return nil
	}
	for _, u := range j.follow(v) {
		if id, ok := u.Node.(*ast.Ident); ok && u.Fate.Has(summary.Closed) && j.callOn(id) != nil {
			calls = append(calls, j.callOn(id))
		}
	}
	for _, id := range j.Mentions[v] {
		if call := j.callOn(id); call != nil && code.ShortName(call) == "Flush" && !code.HasMethod(v.Type(), "Close") {
			calls = append(calls, call)
		}
	}
	return calls
}

// writersOn lists the local writers that are built on v.
func (j *Judge) writersOn(v *types.Var) (writers []*types.Var) {
	for queue := []*types.Var{v}; len(queue) > 0; queue = queue[1:] {
		for _, id := range j.Mentions[queue[0]] {
			for a := range code.Assignments(j.StatementOf(id)) {
				above := code.Local(j.Info, a.Target)
				if above != nil && above != v && code.Call(a.Value) != nil && code.Covers(a.Value, id.Pos()) &&
					(code.HasMethod(above.Type(), "Write") || code.HasMethod(above.Type(), "Flush")) && !slices.Contains(writers, above) {
					writers, queue = append(writers, above), append(queue, above)
				}
			}
		}
	}
	return writers
}
