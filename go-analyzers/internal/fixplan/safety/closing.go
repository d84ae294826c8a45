package safety

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A closing is the Close or Flush of a value in deferred code, whose error starts to arrive.
type closing struct {
	stmt   ast.Stmt
	call   *ast.CallExpr
	value  ast.Expr
	method string

	onSuccess, joined bool // its error shows in the place of nil, and beside a failure
	ignoresClosed     bool
}

// closingsIn lists what the operation completes. It gives nothing for one that may do anything else.
func (j *Judge) closingsIn(e Effect, op summary.Operation) (closings []closing) {
	isHelper := slices.ContainsFunc(op.Call.Args, func(arg ast.Expr) bool { return code.IsErrorPointer(j.Info.TypeOf(arg)) })
	_, method := code.Method(j.Info, op.Call)
	for _, a := range j.Flow.Actions(op.Call) {
		completes := known.Completes[a.How] && a.Act.Has(known.Release|known.Flush) && a.Path == "" && !a.Wrapped
		if completes && (isHelper || a.How == method) {
			closings = append(closings, closing{e.Stmt, op.Call, a.Operand, a.How, op.OnSuccess, op.Joined, e.IgnoresClosed})
		}
	}
	return closings
}

// closings lists those of all the effects.
func (j *Judge) closings(effects ...Effect) (closings []closing) {
	for _, e := range effects {
		for _, op := range e.Operations {
			closings = append(closings, j.closingsIn(e, op)...)
		}
	}
	return closings
}

// A name is a place that has the value of a closing, or something below it.
type name struct {
	code.Place
	others []trace.Event // on that part of the variable, apart from the closing itself
}

// namesOf lists those of the value itself, or else those below it.
func (j *Judge) namesOf(c closing, below bool) (names []name) {
	for _, v := range j.Flow.Variables() {
		if !trace.Follows(v.Type()) {
			continue
		}
		events := j.Flow.On(code.Place{Root: v})
		// A parameter of the deferred literal is known only as an argument of the defer.
		isParameter := code.Local(j.Info, c.value) != nil && code.Covers(c.stmt, code.Local(j.Info, c.value).Pos())
		isOwn := func(e trace.Event) bool {
			return e.Call == c.call || isParameter && e.Call == code.SoleCall(c.stmt) && e.How == c.method
		}
		for _, own := range events {
			if !isOwn(own) || own.How != c.method || own.Wrapped != below {
				continue
			}
			others := slices.DeleteFunc(slices.Clone(events), func(e trace.Event) bool {
				_, isAround := own.Path.Below(e.Path)
				return isOwn(e) || !isAround
			})
			names = append(names, name{code.Place{Root: v, Path: own.Path}, others})
		}
	}
	return names
}

// MayBeClosed reports whether the file that stmt closes by call may have been closed before.
func (j *Judge) MayBeClosed(stmt *ast.DeferStmt, call *ast.CallExpr) bool {
	file, method := code.Method(j.Info, call)
	return j.mayBeReleased(closing{stmt: stmt, call: call, value: file, method: method})
}

// mayBeRepeated reports whether c may fail because its value has been released before.
func (j *Judge) mayBeRepeated(c closing) bool {
	isFd := func(e trace.Event) bool { return e.Act == known.Lend && e.How == "Fd" }
	lendsDescriptor := slices.ContainsFunc(j.Flow.Events(c.value), isFd)
	isHarmless := c.ignoresClosed || known.ClosesTwice[code.TypeName(j.Info.TypeOf(c.value))]
	return lendsDescriptor || !isHarmless && j.mayBeReleased(c)
}

// mayBeReleased reports whether other code, here or elsewhere, may release the value before c does.
func (j *Judge) mayBeReleased(c closing) bool {
	names, registered := j.namesOf(c, false), j.stepOf(c.stmt)
	isRegistered := func(step *flow.Step) bool { return step == registered }
	isNotOwn := func(n name) bool {
		isRepeated := c.method == "Close" && registered.ReachesAvoiding(isRegistered, assigns(n.Root))
		return isRepeated || !j.Flow.Owns(n.Root) || j.isLent(n.Root)
	}
	return len(names) == 0 || slices.ContainsFunc(names, isNotOwn) ||
		j.anyBefore(c, names, known.Ends|known.Escape|known.Unknown)
}

func assigns(v *types.Var) func(*flow.Step) bool {
	return func(step *flow.Step) bool { return step.Kind == flow.Assign && step.Var == v }
}

// isLent reports whether v comes from a call whose callee goes on holding it, or gives a function that releases it.
func (j *Judge) isLent(v *types.Var) bool {
	return slices.ContainsFunc(j.Flow.StepsOf(v), func(step *flow.Step) bool {
		call := code.Call(step.Value)
		if step.Kind != flow.Assign || call == nil {
			return false
		}
		holding := j.Facts.Holding(call, step.Index)
		results, _ := j.Info.TypeOf(call).(*types.Tuple)
		hasCleanUp := code.HasType(results, code.Is[*types.Signature])
		return holding.Shared || holding.Holds == known.Borrowed || hasCleanUp
	})
}

// anyBefore reports whether one of the acts may be done to a name before c runs, in a run in which that would show.
func (j *Judge) anyBefore(c closing, names []name, acts known.Act) bool {
	return slices.ContainsFunc(names, func(n name) bool {
		return slices.ContainsFunc(n.others, func(e trace.Event) bool { return e.Act.Has(acts) && j.mayRunBefore(e, c, n.Root) })
	})
}

func (j *Judge) mayRunBefore(e trace.Event, c closing, v *types.Var) bool {
	registered, step := j.stepOf(c.stmt), j.stepOf(e.Node())
	switch {
	case step == nil:
		return false
	case step == registered:
		return e.Call == nil || j.Owner(e.Call) != j.Owner(c.call) || j.Precedes(e.Call, c.call)
	case e.Deferred:
		return registered.Reaches(step)
	}
	comesFirst := step.ReachesAvoiding(func(s *flow.Step) bool { return s == registered }, func(s *flow.Step) bool {
		return assigns(v)(s) && s.Stmt != step.Stmt && !e.Captured
	})
	return (comesFirst || registered.Reaches(step)) && (c.joined || j.Flow.MaySucceedFrom(step) || j.Recovers)
}

// isOutOfOrder reports whether a writer is completed after the one below it, in a run that may succeed. Data is then
// lost whatever becomes of the errors.
func (j *Judge) isOutOfOrder(c closing) bool {
	c.joined = false
	own, below := j.namesOf(c, false), j.namesOf(c, true)
	isDoneByBody := j.anyBefore(c, own, known.Release|known.Flush)
	return !isDoneByBody && slices.ContainsFunc(below, func(n name) bool { return j.endsOnlyOn(c, n, true) }) ||
		slices.ContainsFunc(own, func(n name) bool { return j.endsOnlyOn(c, n, false) })
}

// endsOnlyOn reports whether n is completed before c, or else a writer on top of n after it, and nothing on the other
// side of c makes up for that.
func (j *Judge) endsOnlyOn(c closing, n name, before bool) bool {
	events := slices.DeleteFunc(slices.Clone(n.others), func(e trace.Event) bool {
		return !known.Completes[e.How] || e.Wrapped == before
	})
	return slices.ContainsFunc(events, func(e trace.Event) bool {
		isFinal := e.How == "Close" || e.Subject != nil && !code.HasMethod(j.Info.TypeOf(e.Subject), "Close")
		isMadeUp := slices.ContainsFunc(events, func(other trace.Event) bool {
			helps := j.Flow.SamePlace(e.Subject, other.Subject) && (!before || other.Deferred && other.How == "Flush")
			return helps && j.mayRunBefore(other, c, n.Root) != before
		})
		return isFinal && j.mayRunBefore(e, c, n.Root) == before && (before || e.Deferred) && !isMadeUp
	})
}

// mayBeNil reports whether c may be called on a nil pointer and answer that with an error, as a file's Close does. Any
// other method panics on nil, with the fix as without it.
func (j *Judge) mayBeNil(c closing) bool {
	return !j.isTestedForNil(c) && slices.ContainsFunc(j.namesOf(c, false), func(n name) bool {
		t := n.Root.Type()
		if n.Path != "" {
			t = j.Info.TypeOf(c.value)
		}
		method := code.MethodOf(t, c.method)
		if !code.Is[*types.Pointer](t) || method == nil || !j.Facts.AcceptsNil(method) {
			return false
		}
		isReplaced := c.call != code.SoleCall(c.stmt) && slices.ContainsFunc(n.others, func(e trace.Event) bool {
			return e.Act == known.Replace && j.stepOf(e.Node()) != nil && j.stepOf(c.stmt).Reaches(j.stepOf(e.Node()))
		})
		sources := j.Flow.Sources[n.Root]
		isCopy := len(sources) == 1 && code.Local(j.Info, sources[0].Value) != nil
		return isReplaced || !isCopy && !slices.ContainsFunc(j.resources, func(r *resource.Resource) bool {
			return r.Place == n.Place && r.Holds != 0 && j.isThereAt(r, c.stmt)
		})
	})
}

// isTestedForNil reports whether c runs only where its pointer has been found not to be nil.
func (j *Judge) isTestedForNil(c closing) bool {
	for around := range j.Flow.CursorAt(c.call).Enclosing((*ast.IfStmt)(nil)) {
		test := around.Node().(*ast.IfStmt)
		for cond, truth := range guard.Implied(test.Cond, true) {
			x, isNil := code.NilTest(j.Info, cond, truth)
			if code.Same(j.Info, x, c.value) && !isNil && code.Within(c.call, test.Body) {
				return !types.IsInterface(j.Info.TypeOf(x))
			}
		}
	}
	return false
}
