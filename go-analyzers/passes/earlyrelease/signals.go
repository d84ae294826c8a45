package earlyrelease

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A signal wakes whoever waits for the function: it closes a channel, or is a WaitGroup's Done.
type signal struct {
	call   *ast.CallExpr
	on     ast.Expr
	report ast.Node // of the failure, where that comes afterwards
}

// signalledEarly reports a deferred signal that runs before other deferred code has stored or sent the failure.
func signalledEarly(pass *finding.Pass, fn *flow.Func) {
	var last signal
	isLock := func(r *resource.Resource) bool { return r.Holds == known.Lock }
	for i, d := range slices.Backward(fn.Defers) {
		var root ast.Node = d.Stmt
		if d.Literal != nil {
			root = d.Literal.Body
		}
		if i+1 < len(fn.Defers) && !d.Step.Dominates(fn.Defers[i+1].Step) && last.report == nil {
			last = signal{}
		}
		// A waiter that takes the same lock sees all that the literal does at once.
		isAtomic := slices.ContainsFunc(resource.Of(pass.Pass).In(d.Literal), isLock)
		for n := range code.Own[ast.Node](root) {
			isOpen := last.call != nil && last.report == nil && !(isAtomic && code.Within(last.call, root))
			if s := signalIn(fn, n); s.call != nil {
				last = s // the waiter may wait for this one
			} else if isOpen && reportsTo(fn, n, last) {
				last.report = n
			}
		}
	}
	if last.report != nil {
		f := pass.Reportf(last.call, "%s runs before the failure is reported, so whoever waits for it may see a success",
			types.ExprString(last.call))
		f.Relate(last.report, "this runs afterwards")
	}
}

func signalIn(fn *flow.Func, n ast.Node) signal {
	if call, ok := n.(*ast.CallExpr); ok {
		for _, action := range fn.Actions(call) {
			if trace.IsSignal(action.Effect) && !action.Conditional {
				return signal{call: call, on: action.Operand}
			}
		}
	}
	return signal{}
}

// reportsTo reports whether n leaves a failure where the one who waits for s looks, without waiting again.
func reportsTo(fn *flow.Func, n ast.Node, s signal) bool {
	waited, _ := code.PlaceOf(fn.Info, s.on)
	switch n := n.(type) {
	case *ast.SendStmt:
		isChannel := code.Is[*types.Chan](fn.Info.TypeOf(s.on))
		sendsFailure := code.ImplementsError(fn.Info.TypeOf(n.Value))
		return sendsFailure && (fn.SamePlace(n.Chan, s.on) || !isChannel && isClosedOrPolled(fn, n.Chan))
	case *ast.CallExpr:
		receiver, _ := code.Method(fn.Info, n)
		isOwners := waited.Root != nil && waited.Path != "" && code.Local(fn.Info, receiver) == waited.Root
		setsFields := isOwners && slices.ContainsFunc(n.Args, fn.IsError) && fn.Facts.Reach(n) == trace.Receiver
		return setsFields || slices.ContainsFunc(fn.Facts.Pointers(n, nil), func(p summary.Pointer) bool {
			return p.Effect.Has(summary.Writes) && isBeside(fn, p.Target, waited.Root)
		})
	}
	return slices.ContainsFunc(code.Assignments(n), func(a code.Assignment) bool {
		t := fn.Info.TypeOf(a.Target)
		storesFailure := code.HoldsErrors(t) && !code.Is[*types.Chan](t) && !code.IsNil(fn.Info, a.Value)
		return storesFailure && isBeside(fn, a.Target, waited.Root)
	})
}

// isBeside reports whether other code can see target, and got it together with the variable that it waits on.
func isBeside(fn *flow.Func, target ast.Expr, waited *types.Var) bool {
	place, _ := code.PlaceOf(fn.Info, target)
	switch v := place.Root; {
	case v == nil || waited == nil:
		return false
	case !fn.Owns(v):
		return !fn.Owns(waited)
	case code.Root(fn.Info, target) != nil || v.Kind() == types.LocalVar:
		return false
	default:
		return v == waited || v.Kind() == types.ParamVar && waited.Kind() == types.ParamVar
	}
}

// isClosedOrPolled reports whether a channel is closed, or looked into without waiting, by the function around fn or by
// one that passes it to fn.
func isClosedOrPolled(fn *flow.Func, channel ast.Expr) bool {
	isPassed := func(caller *flow.Func, call *ast.CallExpr) bool {
		arg := fn.ArgumentFor(code.Local(fn.Info, channel), call)
		return arg != nil && closesOrPolls(caller, arg)
	}
	for call := range code.All[*ast.CallExpr](fn.Outermost().Body) {
		if fn.Facts.Literal(call.Fun) == fn.Node && isPassed(fn, call) {
			return true
		}
	}
	return closesOrPolls(fn, channel) || slices.ContainsFunc(fn.Callers(), func(m flow.Mention) bool {
		return m.Call.Valid() && isPassed(m.In, m.Call.Node().(*ast.CallExpr))
	})
}

func closesOrPolls(fn *flow.Func, channel ast.Expr) bool {
	fn = fn.Outermost()
	for choice := range code.All[*ast.SelectStmt](fn.Body) {
		polls, receives := false, false
		for _, clause := range choice.Body.List {
			comm := clause.(*ast.CommClause).Comm
			_, sends := comm.(*ast.SendStmt)
			polls, receives = polls || comm == nil, receives || comm != nil && !sends && code.Contains(fn.Info, comm, channel)
		}
		if polls && receives {
			return true
		}
	}
	closes := func(e trace.Event) bool { return e.Path == "" && trace.IsSignal(e.Effect) }
	return slices.ContainsFunc(fn.Events(channel), closes)
}
