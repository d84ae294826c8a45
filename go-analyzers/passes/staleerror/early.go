package staleerror

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// earlyCheck finds the errors that one function passes to a deferred call before they are set.
type earlyCheck struct {
	pass   *analysis.Pass
	fn     *flow.Func
	writes map[*types.Var][]*flow.Step
	unread map[*types.Var]bool // the variables whose dead assignments a finding already stands for
}

func (c *earlyCheck) check(d *flow.Defer) (finding.Finding, bool) {
	for _, arg := range d.Stmt.Call.Args {
		for id := range code.Own[*ast.Ident](arg) {
			read := c.fn.ReadAt(id)
			if read == nil || !code.IsError(read.Var.Type()) || read.Prev[0].State != flow.Nil {
				continue
			}
			v := read.Var
			later := c.writesAfter(d, v)
			set := len(later) > 0 && d.Step.Reaches(later[0])
			if !set && !c.fn.IsResult(v) || d.Literal != nil && d.Literal.ReadsOnEntry(v) {
				continue
			}
			f := finding.At(d.Stmt, "defer evaluates %s now, while it is nil, so %s never sees a failure",
				v.Name(), code.ShortName(d.Stmt.Call))
			if set {
				f.Relate(later[0].Node, "%s is set only here", v.Name())
			}
			f.Losses = append(c.deadWrites(v, later), d.Stmt.Pos())
			f.Plan = func() finding.Plan { return fixplan.DelayCall(c.pass, c.fn.Node, d.Stmt, v) }
			return f, true
		}
	}
	return finding.Finding{}, false
}

func (c *earlyCheck) writesAfter(d *flow.Defer, v *types.Var) []*flow.Step {
	if c.writes == nil {
		c.writes, c.unread = map[*types.Var][]*flow.Step{}, map[*types.Var]bool{}
		for _, step := range c.fn.Steps {
			if step.Writes && !step.Declares && code.IsError(step.Var.Type()) && (step.Kind != flow.Assign || step.State.MayFail()) {
				c.writes[step.Var] = append(c.writes[step.Var], step)
			}
		}
	}
	writes := c.writes[v]
	return writes[indexAfter(writes, d.Stmt.End()-1):]
}

// deadWrites returns the assignments that were meant for the deferred call, and that nothing reads.
func (c *earlyCheck) deadWrites(v *types.Var, later []*flow.Step) []token.Pos {
	if c.unread[v] {
		return nil
	}
	c.unread[v] = true
	var places []token.Pos
	for i, step := range later {
		overwritten := i+1 < len(later) && later[i+1].Kind == flow.Assign && step.Dominates(later[i+1]) && step.Branch == later[i+1].Branch
		if step.Kind == flow.Assign && !step.Read && !overwritten {
			places = append(places, step.Node.Pos())
		}
	}
	return places
}
