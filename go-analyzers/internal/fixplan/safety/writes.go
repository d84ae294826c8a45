package safety

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/trace"
)

// holders lists the variables through which the function may write to value: its own, and those built on it.
func (j *Judge) holders(value ast.Expr) []*types.Var {
	holders := slices.Collect(code.Locals(j.Info, value))
	for i := 0; i < len(holders); i++ {
		for _, id := range j.Mentions[holders[i]] {
			for a := range code.Assignments(j.StatementOf(id)) {
				above := code.Local(j.Info, a.Target)
				if above != nil && a.Value != nil && code.Covers(a.Value, id.Pos()) && !isPlainValue(above.Type()) && !slices.Contains(holders, above) {
					holders = append(holders, above)
				}
			}
		}
	}
	return holders
}

func isPlainValue(t types.Type) bool { return code.Is[*types.Basic](t) || code.IsError(t) }

// worksOn reports whether call is handed one of the holders, and not just a name or a number taken from one.
func (j *Judge) worksOn(call *ast.CallExpr, holders []*types.Var) bool {
	receiver, _ := code.Method(j.Info, call)
	return slices.ContainsFunc(append([]ast.Expr{cmp.Or(receiver, call.Fun)}, call.Args...), func(operand ast.Expr) bool {
		return !isPlainValue(j.Info.TypeOf(operand)) && slices.ContainsFunc(holders, func(v *types.Var) bool { return j.Mentioned(v, operand) })
	})
}

// writesTo lists the calls of the body that may write to value, with their steps.
func (j *Judge) writesTo(value ast.Expr) map[*ast.CallExpr]*flow.Step {
	writes, holders := map[*ast.CallExpr]*flow.Step{}, j.holders(value)
	for _, v := range holders {
		for _, id := range j.Mentions[v] {
			for around := range j.Ancestors(id) {
				call, ok := around.(*ast.CallExpr)
				if ok && j.Owner(call) == j.Node && j.DeferOf(call) == nil && j.StepOf(call) != nil && j.mayAct(call) && j.worksOn(call, holders) {
					writes[call] = j.StepOf(call)
				}
			}
		}
	}
	return writes
}

// mayAct reports whether call is made for more than a value: it can fail, or its results are dropped.
func (j *Judge) mayAct(call *ast.CallExpr) bool {
	_, isStatement := j.Parent[call].(*ast.ExprStmt)
	return (isStatement || code.ReturnsError(j.Info, call)) && !j.Facts.Inert(call) && !trace.Prints(j.Info, call)
}

// mayBeUnwritten reports whether r writes even after no write, as gzip's Close does, and a success may follow none.
func (j *Judge) mayBeUnwritten(r release) bool {
	t := j.Info.TypeOf(r.value)
	if !code.HasMethod(t, "Close") || !trace.HoldsBack(t) && !trace.IsWriteOnly(t) && !j.Facts.CloseFlushes(t) {
		return false
	}
	registered, writes := j.StepOf(r.stmt), map[*flow.Step]bool{}
	for call, step := range j.writesTo(r.value) {
		// Other code may return without a write, and a constructor makes none.
		receiver, _ := code.Method(j.Info, call)
		isDirect := code.Same(j.Info, receiver, r.value) || scope.IsStandard(typeutil.Callee(j.Info, call))
		if isDirect && code.ReturnsError(j.Info, call) && !strings.Contains(code.CalleeName(j.Info, call), ".New") {
			if writes[step] = true; step.Dominates(registered) {
				return false
			}
		}
	}
	succeeds := func(step *flow.Step) bool { return step.Kind == flow.Return && !j.fails(step) }
	return registered.ReachesAvoiding(succeeds, func(step *flow.Step) bool { return writes[step] })
}

// publisherBefore gives what may act on the written data before r has completed it, or nil. That is a commit or a
// rename, or anything else that the function does on its way to success once it has stopped writing.
func (j *Judge) publisherBefore(r release) ast.Node {
	t := j.Info.TypeOf(r.value)
	if !code.HasMethod(t, "Write") && !trace.HoldsBack(t) && !j.Facts.CloseFlushes(t) || j.Flow.ClosesReader(r.value) {
		return nil
	}
	if commit := j.CommitAfter(r.stmt); commit != nil {
		return commit
	}
	writes := j.writesTo(r.value)
	moreFollows, after := flow.Before(slices.Collect(maps.Values(writes))), flow.After([]*flow.Step{j.StepOf(r.stmt)})
	for n := range code.Own[ast.Node](j.Body) {
		call, isCall := n.(*ast.CallExpr)
		_, sends := n.(*ast.SendStmt)
		_, starts := n.(*ast.GoStmt)
		if !sends && !starts && !(isCall && writes[call] == nil && j.DeferOf(call) == nil && j.mayAct(call)) {
			continue
		}
		if step := j.StepOf(n); step != nil && after.Contains(step) && j.maySucceedFrom(step) && !moreFollows.Contains(step) {
			return n
		}
	}
	return nil
}

func (j *Judge) maySucceedFrom(step *flow.Step) bool {
	return j.beforeSuccess().Contains(step) || step.Kind == flow.Return && !j.fails(step)
}
