package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/writer"
)

// mayBeEnded reports whether the value of t may have been ended, under any name or in any callee, when its call runs.
func (f *function) mayBeEnded(t target) bool {
	names, known := f.namesOf(t.value)
	if !known || f.repeatsInLoop(t) {
		return true
	}
	own := f.facts.Handed(t.call, t.value).Fields
	for _, name := range names {
		for _, u := range f.followExpr(name) {
			ends := u.Fate.Has(summary.MayEnd) || u.Fate.Has(summary.Held) && f.holderMayClose(u.Node) ||
				!f.goesAbroad(u.Node) && slices.ContainsFunc(u.Fields, func(field string) bool { return slices.Contains(own, field) })
			if ends && f.mayRunBefore(u.Node, t) && !f.holdsAnother(u.Node, t) {
				return true
			}
		}
		if f.endedOutOfSight(name, t) || f.endedWithOwner(name, t) || f.endedWithGiver(name, t) {
			return true
		}
	}
	return slices.ContainsFunc(f.commitsAfter(t.stmt, f.operandsOf(t.stmt, t.value)), func(c commit) bool {
		return c.plain && c.related && f.mayRunBefore(c.node, t)
	})
}

// endedSink gives a writer below the value of t that may have been ended when its call runs, or nil.
func (f *function) endedSink(t target) *types.Var {
	sinks := f.sinksOf(t.value)
	builds := func(e ast.Expr) bool {
		return slices.ContainsFunc(append(sinks, code.Local(f.info, t.value)), func(v *types.Var) bool {
			return slices.ContainsFunc(f.sourcesOf(v), func(source ast.Expr) bool { return code.Covers(source, e.Pos()) })
		})
	}
	for _, sink := range sinks {
		if slices.ContainsFunc(f.follow(sink), func(u summary.Use) bool {
			return u.Fate.Has(summary.MayEnd) && !builds(u.Node) && f.mayRunBefore(u.Node, t)
		}) {
			return sink
		}
	}
	return nil
}

// namesOf lists e and what it is a copy of. It fails where one of them can also be reached from outside the function.
func (f *function) namesOf(e ast.Expr) (names []ast.Expr, known bool) {
	for queue := []ast.Expr{e}; len(queue) > 0; queue = queue[1:] {
		name := code.Unconvert(f.info, queue[0])
		if asserted, ok := name.(*ast.TypeAssertExpr); ok {
			queue = append(queue, asserted.X)
			continue
		}
		if call := code.Call(name); call != nil {
			for _, arg := range call.Args {
				if summary.CanEnd(f.info.TypeOf(arg)) && f.facts.Handed(call, arg).Fate.Has(summary.Passed) {
					queue = append(queue, arg)
				}
			}
			if len(names) == 0 {
				return nil, false // a getter, whose other calls give the same value
			}
			continue
		}
		root := rootOf(name)
		if root == nil || code.IsNil(f.info, name) || slices.ContainsFunc(names, func(other ast.Expr) bool { return code.Same(f.info, other, name) }) {
			continue
		}
		v := code.Local(f.info, root)
		if v == nil && isStandard(f.info.Uses[root]) {
			continue // os.Stdout, which a function closes on purpose or not at all
		}
		if v == nil || !f.flow.Owns(v) || f.isRangeValue(v) {
			return nil, false
		}
		if names = append(names, name); name == ast.Expr(root) {
			queue = append(queue, f.sourcesOf(v)...)
		}
	}
	return names, true
}

func (f *function) isRangeValue(v *types.Var) bool {
	_, ranges := f.parent[f.declaration(v)].(*ast.RangeStmt)
	return ranges || f.declaration(v) == nil // the variable of a type switch has no declaration of its own
}

// rootOf gives the identifier at the start of a path such as s.files[i].
func rootOf(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return rootOf(e.X)
	case *ast.IndexExpr:
		return rootOf(e.X)
	case *ast.StarExpr:
		return rootOf(e.X)
	}
	return nil
}

// follow lists what becomes of the value of a variable.
func (f *function) follow(v types.Object) []summary.Use {
	uses, known := f.followed[v]
	if !known {
		uses = f.facts.Follow(f.reachOf(v), func(e ast.Expr) bool { id, ok := e.(*ast.Ident); return ok && f.info.Uses[id] == v })
		f.followed[v] = uses
	}
	return uses
}

// reachOf gives a part of the function that holds all that becomes of v: its mentions alone, if it is never copied.
func (f *function) reachOf(v types.Object) ast.Node {
	part := &ast.BlockStmt{Lbrace: f.node.Pos(), Rbrace: f.node.End()}
	for _, id := range f.mentions[v] {
		stmt := f.statementOf(id)
		if _, simple := stmt.(*ast.ExprStmt); !simple && f.info.Defs[id] == nil && f.deferOf(id) != stmt {
			if method, ok := f.parent[id].(*ast.SelectorExpr); !ok || f.info.Selections[method].Kind() != types.MethodVal {
				return f.node
			}
		}
		if stmt != f.body && !slices.Contains(part.List, stmt) {
			part.List = append(part.List, stmt)
		}
	}
	return part
}

func (f *function) followExpr(name ast.Expr) []summary.Use {
	if v := code.Local(f.info, name); v != nil {
		return f.follow(v)
	}
	return f.facts.Follow(f.node, func(e ast.Expr) bool { return code.Same(f.info, e, name) })
}

// holderMayClose reports whether the convention that a plain reader or writer is left open does not cover e: the
// function stores it itself, or it goes to code that may be this package's, which closes such values.
func (f *function) holderMayClose(e ast.Expr) bool {
	parent, _ := f.context(e)
	call, handed := parent.(*ast.CallExpr)
	if !handed {
		return true
	}
	callee := typeutil.StaticCallee(f.info, call)
	return (callee == nil || callee.Pkg() == f.pkg) && f.unit.closesPlainValues()
}

// endedOutOfSight reports whether name goes, if only as a plain reader or writer, to a callee that cannot be resolved
// and may close it.
func (f *function) endedOutOfSight(name ast.Expr, t target) bool {
	return slices.ContainsFunc(f.mentions[code.Local(f.info, name)], func(id *ast.Ident) bool {
		call, handed := f.parent[id].(*ast.CallExpr)
		return handed && f.facts.Callee(call) == nil && f.holderMayClose(id) && f.mayRunBefore(id, t)
	})
}

// goesAbroad reports whether e is handed to a function of another package. What that does to the fields of a value is
// part of using the value, as when an archive closes one entry to start the next.
func (f *function) goesAbroad(e ast.Expr) bool {
	id, _ := e.(*ast.Ident)
	call := f.callOn(id)
	return call != nil && typeutil.Callee(f.info, call) != nil && typeutil.Callee(f.info, call).Pkg() != f.pkg
}

// endedWithOwner reports whether the field or element that name stands for may be ended through what holds it.
func (f *function) endedWithOwner(name ast.Expr, t target) bool {
	var owner ast.Expr
	field := ""
	switch name := ast.Unparen(name).(type) {
	case *ast.SelectorExpr:
		owner, field = name.X, name.Sel.Name
	case *ast.IndexExpr:
		owner = name.X
	case *ast.StarExpr:
		owner = name.X
	default:
		return false
	}
	return f.endedWithOwner(owner, t) || slices.ContainsFunc(f.followExpr(owner), func(u summary.Use) bool {
		return (u.Fate.Has(summary.MayEnd) || slices.Contains(u.Fields, field)) && f.mayRunBefore(u.Node, t)
	})
}

// endedWithGiver reports whether the variable name may be ended through what it came from or with: a command closes
// the pipe that it has given out, and a clean-up function the file that was returned beside it.
func (f *function) endedWithGiver(name ast.Expr, t target) bool {
	v := code.Local(f.info, name)
	for _, source := range f.sourcesOf(v) {
		call := code.Call(source)
		if call == nil {
			continue
		}
		receiver, _ := code.Method(f.info, call)
		givers := []*types.Var{code.Local(f.info, receiver)}
		for a := range code.Assignments(f.parent[source]) {
			if beside := code.Local(f.info, a.Target); a.Value == call && beside != v && beside != nil && code.Is[*types.Signature](beside.Type()) {
				givers = append(givers, beside)
			}
		}
		for _, giver := range givers {
			if giver != nil && slices.ContainsFunc(f.follow(giver), func(u summary.Use) bool {
				ends := u.Fate.Has(summary.Closed|summary.Ended) || u.Fields != nil
				return ends && u.Node.Pos() > call.End() && f.mayRunBefore(u.Node, t)
			}) {
				return true
			}
		}
	}
	return false
}

// givesDescriptor reports whether a file's descriptor is taken, by which it can be closed behind the file's back.
func (f *function) givesDescriptor(file ast.Expr) bool {
	return slices.ContainsFunc(f.calls["Fd"], func(call *ast.CallExpr) bool {
		receiver, _ := code.Method(f.info, call)
		return code.Same(f.info, file, receiver)
	})
}

// repeatsInLoop reports whether the defer of t may be registered more than once for one value.
func (f *function) repeatsInLoop(t target) bool {
	root := rootOf(t.value)
	if root == nil {
		return false
	}
	v := code.Local(f.info, root)
	if v == nil || code.Covers(t.stmt, v.Pos()) {
		return false
	}
	loop := f.loopAround(t.stmt, v.Pos())
	if loop == nil {
		return f.hasGoto && f.labelBefore(t.stmt.Pos())
	}
	read := f.flow.ReadAt(t.value)
	return read == nil || slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Entry || !code.Covers(loop, origin.Node.Pos()) || code.Call(origin.Value) == nil
	})
}

// holdsAnother reports whether the variable that use reads is that of t, with a value from another assignment.
func (f *function) holdsAnother(use ast.Expr, t target) bool {
	a, b := f.flow.ReadAt(use), f.flow.ReadAt(t.value)
	if a == nil || b == nil || a.Var != b.Var {
		return false
	}
	return !slices.ContainsFunc(b.Origins(), func(origin *flow.Step) bool {
		return slices.Contains(a.Origins(), origin) || code.Call(origin.Value) == nil
	})
}

// sinksOf lists the local writers below e: those that it was built on, and theirs in turn.
func (f *function) sinksOf(e ast.Expr) (sinks []*types.Var) {
	for queue := []ast.Expr{e}; len(queue) > 0; queue = queue[1:] {
		for id := range code.Own[*ast.Ident](queue[0]) {
			v := code.Local(f.info, id)
			if v == nil || slices.Contains(sinks, v) || queue[0] != e && !isSink(v.Type()) {
				continue
			}
			if queue[0] != e {
				sinks = append(sinks, v)
			}
			queue = append(queue, f.sourcesOf(v)...)
		}
	}
	return slices.DeleteFunc(sinks, func(v *types.Var) bool { return f.is(e, v) })
}

// isSink tells what can be written to from what writes itself out, as an http.Request does.
func isSink(t types.Type) bool {
	return writer.IsWriter(t) || code.HasMethod(t, "Write") && summary.CanEnd(t)
}

// mayRunBefore reports whether some run of the function may reach n and then the call of t, and could tell.
func (f *function) mayRunBefore(n ast.Node, t target) bool {
	if code.Covers(t.call, n.Pos()) {
		return false
	}
	own := f.stepOf(t.stmt)
	switch other := f.deferOf(n); {
	case other == t.stmt:
		literal := f.owner(t.call)
		if f.owner(n) != literal {
			return f.owner(n) != f.node // an argument of the literal is its parameter
		}
		return f.precedes(n, t.call)
	case other != nil:
		return f.stepOf(other) != nil && own.Reaches(f.stepOf(other))
	}
	step := f.stepOf(n)
	if step == nil || !step.Reaches(own) && !own.Reaches(step) {
		return false
	}
	return t.joined || f.maySucceedAfter(step)
}

// maySucceedAfter reports whether a path leads from step to a return that may give no error.
func (f *function) maySucceedAfter(step *flow.Step) bool {
	return f.beforeSuccess().Contains(step) || f.flow.Recovering(step) && f.recovers
}
