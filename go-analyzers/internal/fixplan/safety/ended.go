package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// mayBeEnded reports whether the value of t may have been ended, under any name or in any callee, when its call runs.
func (j *Judge) mayBeEnded(t release) bool {
	names, known := j.namesOf(t.value)
	if !known || j.repeatsInLoop(t) {
		return true
	}
	own := j.Facts.Handed(t.call, t.value).Fields
	for _, name := range names {
		for _, u := range j.followExpr(name) {
			ends := u.Fate.Has(summary.MayEnd) || u.Fate.Has(summary.Held) && j.holderMayClose(u.Node) ||
				!j.goesAbroad(u.Node) && slices.ContainsFunc(u.Fields, func(field string) bool { return slices.Contains(own, field) })
			if ends && j.mayRunBefore(u.Node, t) && !j.holdsAnother(u.Node, t) {
				return true
			}
		}
		if j.endedOutOfSight(name, t) || j.endedWithOwner(name, t) || j.endedWithGiver(name, t) {
			return true
		}
	}
	return false
}

// endedSink gives a writer below the value of t that may have been ended when its call runs, or nil.
func (j *Judge) endedSink(t release) *types.Var {
	sinks := j.sinksOf(t.value)
	builds := func(e ast.Expr) bool {
		return slices.ContainsFunc(append(sinks, code.Local(j.Info, t.value)), func(v *types.Var) bool {
			return slices.ContainsFunc(j.SourcesOf(v), func(source ast.Expr) bool { return code.Covers(source, e.Pos()) })
		})
	}
	for _, sink := range sinks {
		if slices.ContainsFunc(j.follow(sink), func(u summary.Use) bool {
			return u.Fate.Has(summary.MayEnd) && !builds(u.Node) && j.mayRunBefore(u.Node, t)
		}) {
			return sink
		}
	}
	return nil
}

// namesOf lists e and what it is a copy of. It fails where one of them can also be reached from outside the function.
func (j *Judge) namesOf(e ast.Expr) (names []ast.Expr, known bool) {
	for queue := []ast.Expr{e}; len(queue) > 0; queue = queue[1:] {
		name := code.Unconvert(j.Info, queue[0])
		if asserted, ok := name.(*ast.TypeAssertExpr); ok {
			queue = append(queue, asserted.X)
			continue
		}
		if call := code.Call(name); call != nil {
			for _, arg := range call.Args {
				if summary.CanEnd(j.Info.TypeOf(arg)) && j.Facts.Handed(call, arg).Fate.Has(summary.Passed) {
					queue = append(queue, arg)
				}
			}
			if len(names) == 0 {
				return nil, false // a getter, whose other calls give the same value
			}
			continue
		}
		root := scope.RootOf(name)
		if root == nil || code.IsNil(j.Info, name) || slices.ContainsFunc(names, func(other ast.Expr) bool { return code.Same(j.Info, other, name) }) {
			continue
		}
		v := code.Local(j.Info, root)
		if v == nil && scope.IsStandard(j.Info.Uses[root]) {
			continue // os.Stdout, which a function closes on purpose or not at all
		}
		if v == nil || !j.Flow.Owns(v) || j.isRangeValue(v) {
			return nil, false
		}
		if names = append(names, name); name == ast.Expr(root) {
			queue = append(queue, j.SourcesOf(v)...)
		}
	}
	return names, true
}

func (j *Judge) isRangeValue(v *types.Var) bool {
	_, ranges := j.Parent[j.Declaration(v)].(*ast.RangeStmt)
	return ranges || j.Declaration(v) == nil // the variable of a type switch has no declaration of its own
}

// follow lists what becomes of the value of a variable.
func (j *Judge) follow(v types.Object) []summary.Use {
	uses, known := j.followed[v]
	if !known {
		uses = j.Facts.Follow(j.reachOf(v), func(e ast.Expr) bool { id, ok := e.(*ast.Ident); return ok && j.Info.Uses[id] == v })
		j.followed[v] = uses
	}
	return uses
}

// reachOf gives a part of the function that holds all that becomes of v: its mentions alone, if it is never copied.
func (j *Judge) reachOf(v types.Object) ast.Node {
	part := &ast.BlockStmt{Lbrace: j.Node.Pos(), Rbrace: j.Node.End()}
	for _, id := range j.Mentions[v] {
		stmt := j.StatementOf(id)
		if _, simple := stmt.(*ast.ExprStmt); !simple && j.Info.Defs[id] == nil && j.DeferOf(id) != stmt {
			if method, ok := j.Parent[id].(*ast.SelectorExpr); !ok || j.Info.Selections[method].Kind() != types.MethodVal {
				return j.Node
			}
		}
		if stmt != j.Body && !slices.Contains(part.List, stmt) {
			part.List = append(part.List, stmt)
		}
	}
	return part
}

func (j *Judge) followExpr(name ast.Expr) []summary.Use {
	if v := code.Local(j.Info, name); v != nil {
		return j.follow(v)
	}
	return j.Facts.Follow(j.Node, func(e ast.Expr) bool { return code.Same(j.Info, e, name) })
}

// holderMayClose reports whether the convention that a plain reader or writer is left open does not cover e: the
// function stores it itself, or it goes to code that may be this package's, which closes such values.
func (j *Judge) holderMayClose(e ast.Expr) bool {
	parent, _ := j.Context(e)
	call, handed := parent.(*ast.CallExpr)
	if !handed {
		return true
	}
	callee := typeutil.StaticCallee(j.Info, call)
	return callee == nil || callee.Pkg() == j.Pkg
}

// endedOutOfSight reports whether name goes, if only as a plain reader or writer, to a callee that cannot be resolved
// and may close it.
func (j *Judge) endedOutOfSight(name ast.Expr, t release) bool {
	return slices.ContainsFunc(j.Mentions[code.Local(j.Info, name)], func(id *ast.Ident) bool {
		call, handed := j.Parent[id].(*ast.CallExpr)
		return handed && j.Facts.Callee(call) == nil && j.holderMayClose(id) && j.mayRunBefore(id, t)
	})
}

// goesAbroad reports whether e is handed to a function of another package. What that does to the fields of a value is
// part of using the value, as when an archive closes one entry to start the next.
func (j *Judge) goesAbroad(e ast.Expr) bool {
	id, _ := e.(*ast.Ident)
	call := j.callOn(id)
	return call != nil && typeutil.Callee(j.Info, call) != nil && typeutil.Callee(j.Info, call).Pkg() != j.Pkg
}

// endedWithOwner reports whether the field or element that name stands for may be ended through what holds it.
func (j *Judge) endedWithOwner(name ast.Expr, t release) bool {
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
	return j.endedWithOwner(owner, t) || slices.ContainsFunc(j.followExpr(owner), func(u summary.Use) bool {
		return (u.Fate.Has(summary.MayEnd) || slices.Contains(u.Fields, field)) && j.mayRunBefore(u.Node, t)
	})
}

// endedWithGiver reports whether the variable name may be ended through what it came from or with: a command closes
// the pipe that it has given out, and a clean-up function the file that was returned beside it.
func (j *Judge) endedWithGiver(name ast.Expr, t release) bool {
	v := code.Local(j.Info, name)
	for _, source := range j.SourcesOf(v) {
		call := code.Call(source)
		if call == nil {
			continue
		}
		receiver, _ := code.Method(j.Info, call)
		givers := []*types.Var{code.Local(j.Info, receiver)}
		for a := range code.Assignments(j.Parent[source]) {
			if beside := code.Local(j.Info, a.Target); a.Value == call && beside != v && beside != nil && code.Is[*types.Signature](beside.Type()) {
				givers = append(givers, beside)
			}
		}
		for _, giver := range givers {
			if giver != nil && slices.ContainsFunc(j.follow(giver), func(u summary.Use) bool {
				ends := u.Fate.Has(summary.Closed|summary.Ended) || u.Fields != nil
				return ends && u.Node.Pos() > call.End() && j.mayRunBefore(u.Node, t)
			}) {
				return true
			}
		}
	}
	return false
}

// givesDescriptor reports whether a file's descriptor is taken, by which it can be closed behind the file's back.
func (j *Judge) givesDescriptor(file ast.Expr) bool {
	return slices.ContainsFunc(j.Mentions[code.Local(j.Info, file)], func(id *ast.Ident) bool {
		return j.callOn(id) != nil && code.CalleeName(j.Info, j.callOn(id)) == "os.File.Fd"
	})
}

// callOn gives the call of which id is the receiver or an argument.
func (j *Judge) callOn(id *ast.Ident) *ast.CallExpr {
	parent, _ := j.Context(id)
	if method, ok := parent.(*ast.SelectorExpr); ok {
		parent, _ = j.Context(method)
	}
	call, _ := parent.(*ast.CallExpr)
	return call
}

// repeatsInLoop reports whether the defer of t may be registered more than once for one value.
func (j *Judge) repeatsInLoop(t release) bool {
	root := scope.RootOf(t.value)
	if root == nil {
		return false
	}
	v := code.Local(j.Info, root)
	if v == nil || code.Covers(t.stmt, v.Pos()) {
		return false
	}
	loop := j.LoopAround(t.stmt, v.Pos())
	if loop == nil {
		return j.HasGoto && j.LabelBefore(t.stmt.Pos())
	}
	read := j.Flow.ReadAt(t.value)
	return read == nil || slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
		return origin.Kind == flow.Entry || !code.Covers(loop, origin.Node.Pos()) || code.Call(origin.Value) == nil
	})
}

// holdsAnother reports whether the variable that use reads is that of t, with a value from another assignment.
func (j *Judge) holdsAnother(use ast.Expr, t release) bool {
	a, b := j.Flow.ReadAt(use), j.Flow.ReadAt(t.value)
	if a == nil || b == nil || a.Var != b.Var {
		return false
	}
	return !slices.ContainsFunc(b.Origins(), func(origin *flow.Step) bool {
		return slices.Contains(a.Origins(), origin) || code.Call(origin.Value) == nil
	})
}

// sinksOf lists the local writers below e: those that it was built on, and theirs in turn.
func (j *Judge) sinksOf(e ast.Expr) (sinks []*types.Var) {
	for queue := []ast.Expr{e}; len(queue) > 0; queue = queue[1:] {
		for id := range code.Own[*ast.Ident](queue[0]) {
			v := code.Local(j.Info, id)
			if v == nil || slices.Contains(sinks, v) || queue[0] != e && !isSink(v.Type()) {
				continue
			}
			if queue[0] != e {
				sinks = append(sinks, v)
			}
			queue = append(queue, j.SourcesOf(v)...)
		}
	}
	return slices.DeleteFunc(sinks, func(v *types.Var) bool { return j.Is(e, v) })
}

// isSink tells what can be written to from what writes itself out, as an http.Request does.
func isSink(t types.Type) bool {
	return trace.IsWriter(t) || code.HasMethod(t, "Write") && summary.CanEnd(t)
}

// mayRunBefore reports whether some run of the function may reach n and then the call of t, and could tell.
func (j *Judge) mayRunBefore(n ast.Node, t release) bool {
	if code.Covers(t.call, n.Pos()) {
		return false
	}
	own := j.StepOf(t.stmt)
	switch other := j.DeferOf(n); {
	case other == t.stmt:
		literal := j.Owner(t.call)
		if j.Owner(n) != literal {
			return j.Owner(n) != j.Node // an argument of the literal is its parameter
		}
		return j.Precedes(n, t.call)
	case other != nil:
		return j.StepOf(other) != nil && own.Reaches(j.StepOf(other))
	}
	step := j.StepOf(n)
	if step == nil || !step.Reaches(own) && !own.Reaches(step) {
		return false
	}
	return t.joined || j.maySucceedAfter(step)
}

// maySucceedAfter reports whether a path leads from step to a return that may give no error.
func (j *Judge) maySucceedAfter(step *flow.Step) bool {
	return j.beforeSuccess().Contains(step) || j.Flow.Recovering(step) && j.Recovers
}
