package safety

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// callsOn lists the calls of the body that work on value, or on something built on it, and can do more than give a value.
func (j *Judge) callsOn(value ast.Expr) (events []trace.Event) {
	for _, e := range j.Flow.Events(value) {
		call, ok := e.Node().(*ast.CallExpr)
		if ok && e.Path != trace.FileName && !e.Deferred && j.stepOf(call) != nil && j.mayAct(call) {
			events = append(events, e)
		}
	}
	return events
}

// mayAct reports whether call is made for more than a value: it can fail, or its results are dropped.
func (j *Judge) mayAct(call *ast.CallExpr) bool {
	_, isStatement := j.Parent(call).(*ast.ExprStmt)
	return (isStatement || code.ReturnsError(j.Info, call)) && !j.Facts.Inert(call) && !trace.Prints(j.Info, call)
}

// completesWrite reports whether the release of a value of type t writes what has been held back.
func (j *Judge) completesWrite(t types.Type) bool {
	return trace.HoldsBack(t) || trace.IsWriteOnly(t) || j.Facts.CloseFlushes(t)
}

// mayBeUnwritten reports whether c writes even after no write, as gzip's Close does, and a success may follow none.
func (j *Judge) mayBeUnwritten(c closing) bool {
	if t := j.Info.TypeOf(c.value); !code.HasMethod(t, "Close") || !j.completesWrite(t) {
		return false
	}
	registered, writes := j.stepOf(c.stmt), map[*flow.Step]bool{}
	for _, e := range j.callsOn(c.value) {
		// Other code may return without a write, and a constructor makes none.
		receiver, _ := code.Method(j.Info, e.Call)
		isStandard := trace.IsStandard(code.CalleePackage(j.Info, e.Call))
		isSure := code.Same(j.Info, receiver, c.value) || isStandard && known.Verb(code.ShortName(e.Call)) != "New"
		if step := j.stepOf(e.Node()); isSure && e.Act.Has(known.Write) && e.Call == e.Node() {
			if writes[step] = true; step.Dominates(registered) {
				return false
			}
		}
	}
	return registered.ReachesAvoiding(j.Flow.MaySucceed, func(step *flow.Step) bool { return writes[step] })
}

// CommitAfter gives a commit or a rename that may run between stmt and its deferred call, or nil.
func (j *Judge) CommitAfter(stmt ast.Stmt) *ast.CallExpr {
	for _, call := range j.commitCalls() {
		if step := j.stepOf(call); step != nil && call.Pos() > stmt.End() && j.stepOf(stmt).Reaches(step) {
			return call
		}
	}
	return nil
}

// publisherBefore gives what may act on the written data before c has completed it, or nil. That is a commit or a
// rename, or anything else that the function does on its way to success once it has stopped writing.
func (j *Judge) publisherBefore(c closing) ast.Node {
	if t := j.Info.TypeOf(c.value); !trace.IsWriter(t) && !j.completesWrite(t) || j.Flow.ClosesReader(c.value) {
		return nil
	}
	if commit := j.CommitAfter(c.stmt); commit != nil {
		return commit
	}
	isWrite, steps := map[ast.Node]bool{}, []*flow.Step{}
	for _, e := range j.callsOn(c.value) {
		isWrite[e.Node()], steps = true, append(steps, j.stepOf(e.Node()))
	}
	moreFollows, after := flow.Before(steps), flow.After([]*flow.Step{j.stepOf(c.stmt)})
	for _, act := range j.finalActs() {
		if step := j.stepOf(act); !isWrite[act] && after.Contains(step) && !moreFollows.Contains(step) {
			return act
		}
	}
	return nil
}

// findFinalActs lists what the body does on its way to success.
func (j *Judge) findFinalActs() (acts []ast.Node) {
	for n := range code.Own[ast.Node](j.Body) {
		call, isCall := n.(*ast.CallExpr)
		_, sends := n.(*ast.SendStmt)
		_, starts := n.(*ast.GoStmt)
		isAct := sends || starts || isCall && j.DeferOf(call) == nil && j.mayAct(call)
		if isAct && j.stepOf(n) != nil && j.Flow.MaySucceedFrom(j.stepOf(n)) {
			acts = append(acts, n)
		}
	}
	return acts
}
