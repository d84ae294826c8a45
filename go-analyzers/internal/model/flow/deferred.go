package flow

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A Defer is one defer statement.
type Defer struct {
	Stmt *ast.DeferStmt
	Step *Step // where it takes effect

	// Literal is the function literal that it calls, written in place or held by a variable with no other use.
	Literal *Func

	MayRecover bool
}

// deferredLiterals finds the literals that fn keeps in a variable which it defers and does not otherwise use.
func deferredLiterals(fn *Func) map[*ast.FuncLit]*Func {
	literals, isDefer := map[*ast.FuncLit]*Func{}, func(by edge.Kind) bool { return by == edge.DeferStmt_Call }
	for v := range fn.Sources {
		if code.Is[*types.Signature](v.Type()) && fn.Owns(v) && fn.IsOnlyCalled(v, isDefer) {
			literals[fn.Facts.Literal(fn.Sources[v][0].Target)] = nil
		}
	}
	return literals
}

func (b *builder) deferStmt(s *ast.DeferStmt) {
	d := &Defer{Stmt: s, MayRecover: b.mayRecover(s.Call)}
	first := len(b.Steps)
	switch fun := ast.Unparen(s.Call.Fun).(type) {
	case *ast.FuncLit:
		d.Literal = b.literal(fun)
	case *ast.SelectorExpr:
		b.selector(fun, Watch)
	case *ast.CallExpr:
		b.firstCall(fun)
	default:
		b.expression(fun)
		d.Literal = b.deferredOnly[b.Facts.Literal(fun)]
	}
	if d.Literal != nil {
		b.capture(Watch, d.Literal)
	}
	writes := map[ast.Expr]bool{}
	for _, p := range b.Facts.Pointers(s.Call, nil) {
		writes[p.Arg] = p.MayWrite()
	}
	for _, arg := range s.Call.Args {
		if lit := code.Literal(arg); lit != nil {
			b.capture(Watch, b.literal(lit))
		} else if mayWrite, isAddress := writes[arg]; isAddress {
			b.address(Watch, code.Addressed(code.Unconvert(b.Info, arg)), arg).Writes = mayWrite
		} else {
			b.expression(arg)
		}
	}
	for _, step := range b.Steps[first:] {
		// Each iteration has a variable of its own, whose last value the graph does not tell from the next one's first.
		if step.Kind == Watch && b.loopVariable[step.Var] {
			b.emit(&Step{Kind: Escape, Var: step.Var, Node: step.Node, Reads: true})
		}
	}
	d.Step = b.emit(&Step{Kind: Register, Node: s})
	b.Defers = append(b.Defers, d)
}

// firstCall evaluates f(&x) in "defer f(&x)()".
func (b *builder) firstCall(call *ast.CallExpr) {
	b.expression(call.Fun)
	for i, arg := range call.Args {
		p := b.pointerParam(call, i)
		if !p.Now.Has(summary.Followed) || (p.Now | p.Later).Has(summary.Keeps) || p.Now.Has(summary.Writes) {
			b.expression(arg)
			continue
		}
		if p.Now.Has(summary.Reads) {
			b.expression(code.Addressed(arg))
		}
		b.address(Watch, code.Addressed(arg), arg).Writes = p.Later.Has(summary.Writes)
	}
	b.mayPanic()
}

func (b *builder) mayRecover(call *ast.CallExpr) bool {
	if callee := b.Facts.Callee(call); callee != nil {
		return callee.Recovers
	}
	switch code.TypeName(b.Info.TypeOf(call.Fun)) {
	case "context.CancelFunc", "context.CancelCauseFunc":
		return false
	}
	_, method := code.Method(b.Info, b.Facts.Direct(call))
	return method != "Close" && method != "Unlock" && method != "RUnlock"
}

// Recovering reports whether a defer that may recover may have been registered before step.
func (fn *Func) Recovering(step *Step) bool { return fn.recovering.Contains(step) }

// IsConstantGuard reports whether the literal of d tests v, and not the result, although v is nil for good.
func (fn *Func) IsConstantGuard(d *Defer, v *types.Var) bool {
	if d.Literal == nil || fn.StateAt(v, d.Step) != Nil || !d.Literal.TestsOnEntry(v) || d.Literal.TestsOnEntry(fn.Result) {
		return false
	}
	isSetLater := func(step *Step) bool { return step.Writes && !step.Declares && d.Step.Reaches(step) }
	return !slices.ContainsFunc(fn.StepsOf(v), isSetLater)
}
