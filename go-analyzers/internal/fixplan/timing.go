package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// keepsTiming shows that each call runs when it did, on what it did, and can recover if it could.
func (f *function) keepsTiming(c change) doubt {
	if call := c.enclosed; call != nil {
		switch callee := f.summaryOf(call.Fun); {
		case callee != nil && callee.Recovers:
			return noCure // recover works only in the function that is deferred itself
		case callee == nil && !f.isPlainClose(call):
			return doubtf("%s cannot be resolved, and if it calls recover, that would stop working inside a function literal.", call.Fun)
		}
	}
	if call := c.advanced; call != nil {
		switch callee := f.summaryOf(call.Fun); {
		case callee == nil || !callee.OnlyPrepares:
			return doubtf("%s would run at once, not at the return, and may do more than make the function that it returns.", call.Fun)
		case callee.Returns.Recovers:
			return doubtf("The function that %s returns would start to recover panics.", call.Fun)
		}
	}
	if call := c.deferred; call != nil {
		if callee := f.summaryOf(call.Fun); callee == nil || callee.Recovers {
			return doubtf("%s would start to recover panics that now reach the caller.", call.Fun)
		}
	}
	if c.late != nil && f.anyUse(c.late, func(u use) bool { return u.timing == escaped && u.access != read }) {
		return doubtf("Other code may still be writing %s when the deferred call would read it.", c.late.Name())
	}
	if len(c.unpinned) > 0 {
		return doubtf("%s also changes after the defer, and the call would get its last value, which may not be meant.", c.unpinned[0])
	}
	return f.movesFreely(c)
}

// summaryOf also sees through a local variable that is given a function once.
func (f *function) summaryOf(fun ast.Expr) *summary.Summary {
	if s := f.facts.Callee(&ast.CallExpr{Fun: fun}); s != nil {
		return s
	}
	v := code.Local(f.info, fun)
	if v == nil || v.Kind() != types.LocalVar || len(f.unit.writes()[v]) > 0 {
		return nil
	}
	if sources := f.sourcesOf(v); len(sources) == 1 && !code.Is[*types.Tuple](f.info.TypeOf(sources[0])) {
		return f.summaryOf(sources[0])
	}
	return nil
}

// isPlainClose trusts that an interface's Close or Flush does not recover, unless one of this package's does.
func (f *function) isPlainClose(call *ast.CallExpr) bool {
	_, method := code.Method(f.info, call)
	return slices.Contains(completing, method) && !f.unit.recoveringMethods()[method]
}

// movesFreely shows that a defer statement means the same on the other side of the statements that it is moved past.
func (f *function) movesFreely(c change) doubt {
	if c.moved == nil {
		return ""
	}
	for call := range code.Own[*ast.CallExpr](c.moved.Call) {
		if call != c.moved.Call && !f.facts.Combines(call) {
			return doubtf("%s is called by the defer statement itself, and would run at another time.", call.Fun)
		}
	}
	for _, stmt := range c.past {
		for range code.Own[*ast.DeferStmt](stmt) {
			return "The deferred calls would run in another order."
		}
		for id := range code.All[*ast.Ident](c.moved.Call) {
			v := f.info.Uses[id]
			if v != nil && (code.Covers(stmt, v.Pos()) || slices.ContainsFunc(f.unit.writes()[v], func(w store) bool { return code.Covers(stmt, w.pos) })) {
				return doubtf("%s is set by a statement that the defer would move past.", id)
			}
		}
	}
	return ""
}
