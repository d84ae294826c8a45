package namedresult

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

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
	if next < 0 || code.IsNode[*ast.GoStmt](handOver.Stmt) {
		return nil
	}
	if later[next].Stmt == handOver.Stmt && !storesFunction(outer, handOver.Stmt) || runsAtOnce(outer, handOver) {
		return later[next]
	}
	// The literal may run at any later time, so any later read may see its write.
	readsLater := func(s *flow.Step) bool { return s.Reads && (s.Kind == flow.Watch || handOver.Reaches(s)) }
	if slices.ContainsFunc(steps, readsLater) {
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
	return slices.ContainsFunc(code.Assignments(stmt), func(a code.Assignment) bool {
		return code.Is[*types.Signature](fn.Info.TypeOf(a.Target))
	})
}

// runsAtOnce reports whether the literal has run for the last time when the statement that holds it ends.
func runsAtOnce(fn *flow.Func, handOver *flow.Step) bool {
	call := callWith(fn, handOver)
	if call == nil {
		return false
	}
	for i, arg := range code.Arguments(fn.Info, call) {
		if arg == handOver.Node {
			return fn.Facts.Callee(call).Param(i).OnlyCalled
		}
	}
	return ast.Unparen(call.Fun) == handOver.Node
}
