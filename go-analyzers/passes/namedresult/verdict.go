package namedresult

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// judge decides, by whose variable it is, whether the write w of the defer d is lost.
func judge(fn *flow.Func, readers *readers, d *flow.Defer, w write) (f finding.Finding, lost bool) {
	name := types.ExprString(w.target)
	switch {
	case fn.IsResult(w.v):
		return f, false

	case d.Literal != nil && d.Literal.Owns(w.v):
		hidden := code.Shadowed(w.v)
		if hidden == nil || !code.IsError(hidden.Type()) || !fn.Owns(hidden) || isSeen(w.step) {
			return f, false
		}
		f = finding.At(w.at, "%s changes its own %s, which shadows that of %s, so the error is lost", w.writer, name, fn.Name())
		f.Relate(finding.Declaration(w.v), "this declares a new %s", name)
		f.Relate(finding.Declaration(hidden), "the %s that it shadows", name)
		return f, true

	case !fn.Owns(w.v):
		overwrite := overwrittenOutside(fn, w.v)
		if overwrite == nil || w.reported || readers.runAfter(d, w.v) {
			return f, false
		}
		f = finding.At(w.at, "%s changes %s of the enclosing function, which overwrites it before anything reads it", w.writer, name)
		f.Relate(overwrite.Node, "%s is overwritten here", w.v.Name())
		return f, true
	}

	audience := readers.of(w.v)
	shared := readers.runAfter(d, w.v)
	if fn.Result == nil {
		f = finding.At(w.at, "%s changes %s as %s ends, and nothing reads it afterwards, so the error is lost", w.writer, name, fn.Name())
		f.Relate(finding.Declaration(w.v), "%s is local to the function", w.v.Name())
		return f, !shared && !audience.escapes && !w.reported
	}
	if (shared || audience.outlives) && !audience.handedOn || registeredBefore(audience.relays, d) {
		return f, false
	}
	f = finding.At(w.at, "%s changes %s after %s has returned its value, so callers never see the change", w.writer, name, fn.Name())
	switch {
	case fn.Result.Name() == "" || fn.Result.Name() == "_":
		f.Relate(fn.ResultSyntax(), "this result has no name")
	case fn.Result.Name() == w.v.Name():
		f.Relate(fn.ResultSyntax(), "this is the result")
		f.Relate(finding.Declaration(w.v), "this declares a new %s, which shadows the result", w.v.Name())
	default:
		f.Relate(fn.ResultSyntax(), "the result is %s, not %s", fn.Result.Name(), name)
	}
	return f, true
}

func isSeen(step *flow.Step) bool {
	return step.Read || step.ReadInPanic || step.Prev[0].Escaped && step.Prev[0].Kind != flow.Lend
}

// overwrittenOutside returns the step of the function around lit that overwrites what lit leaves in v, where that
// happens before any read.
func overwrittenOutside(lit *flow.Func, v *types.Var) *flow.Step {
	outer := lit.Parent
	if outer == nil || !outer.Owns(v) {
		return nil
	}
	steps := outer.StepsOf(v)
	at := slices.IndexFunc(steps, func(s *flow.Step) bool { return s.Kind == flow.Escape && s.Node == lit.Node })
	if at < 0 || steps[at].Read || steps[at].Prev[0].Escaped || readsEarlierRun(lit, v) {
		return nil
	}
	handOver, later := steps[at], steps[at+1:]
	next := slices.IndexFunc(later, func(s *flow.Step) bool { return s.Kind == flow.Assign && handOver.Reaches(s) })
	if _, concurrent := handOver.Stmt.(*ast.GoStmt); next < 0 || concurrent {
		return nil
	}
	if later[next].Stmt == handOver.Stmt && !storesFunction(outer, handOver.Stmt) || runsAtOnce(outer, handOver) {
		return later[next]
	}
	// The literal may run at any later time, so any later read may see its write.
	if slices.ContainsFunc(steps, func(s *flow.Step) bool { return s.Reads && (s.Kind == flow.Watch || handOver.Reaches(s)) }) {
		return nil
	}
	return later[next]
}

// readsEarlierRun reports whether lit looks at what it finds in v, which may be what its last run left there.
func readsEarlierRun(lit *flow.Func, v *types.Var) bool {
	return slices.ContainsFunc(lit.StepsOf(v), func(s *flow.Step) bool {
		return s.Kind == flow.Load && s.Prev[0].Kind == flow.Entry
	})
}

// storesFunction reports whether stmt keeps a function, which may be the literal, for later.
func storesFunction(fn *flow.Func, stmt ast.Stmt) bool {
	for a := range code.Assignments(stmt) {
		if code.Is[*types.Signature](fn.Info.TypeOf(a.Target)) {
			return true
		}
	}
	return false
}

// runsAtOnce reports whether the literal has run for the last time when the statement that holds it ends.
func runsAtOnce(fn *flow.Func, handOver *flow.Step) bool {
	for call := range code.Own[*ast.CallExpr](handOver.Stmt) {
		if ast.Unparen(call.Fun) == handOver.Node {
			return true
		}
		for i, arg := range code.Arguments(fn.Info, call) {
			if arg == handOver.Node {
				return fn.Facts.Callee(call).Param(i).OnlyCalled
			}
		}
	}
	return false
}
