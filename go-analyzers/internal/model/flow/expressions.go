package flow

import (
	"go/ast"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// expression adds the steps of evaluating e, which may be nil.
func (b *builder) expression(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Ident:
		if v := code.Local(b.Info, e); v != nil {
			b.reads[e] = b.emit(&Step{Kind: Load, Var: v, Node: e, Reads: true})
		}
	case *ast.ParenExpr:
		b.expression(e.X)
	case *ast.FuncLit:
		lit := b.literal(e)
		if _, ok := b.deferredOnly[e]; ok {
			b.deferredOnly[e] = lit
		} else {
			b.capture(Escape, lit)
		}
	case *ast.CompositeLit:
		b.expressions(e.Elts...)
		if code.Is[*types.Map](b.Info.TypeOf(e)) {
			b.mayPanic()
		}
	case *ast.KeyValueExpr:
		b.expressions(e.Key, e.Value)
	case *ast.SelectorExpr:
		b.selector(e, Escape)
	case *ast.IndexExpr:
		b.expressions(e.X, e.Index)
		b.mayPanic()
	case *ast.SliceExpr:
		if code.Is[*types.Array](b.Info.TypeOf(e.X)) {
			b.address(Escape, e.X, e)
		} else {
			b.expression(e.X)
		}
		b.expressions(e.Low, e.High, e.Max)
		b.mayPanic()
	case *ast.StarExpr:
		b.expression(e.X)
		b.mayPanic()
	case *ast.TypeAssertExpr:
		b.expression(e.X)
		b.mayPanic()
		if v := b.errorVariable(e.X); v != nil {
			// Later branches depend on the outcome in ways that are not followed.
			b.emit(&Step{Kind: Test, Var: v, Node: e, learned: Opaque})
		}
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			b.address(Escape, e.X, e)
		} else {
			b.expression(e.X)
		}
	case *ast.BinaryExpr:
		b.expressions(e.X, e.Y)
		if b.operationMayPanic(e.Op, e.X, e.Y) {
			b.mayPanic()
		}
	case *ast.CallExpr:
		b.call(e)
	}
}

// operandsOf evaluates what the place e needs, but does not read the variable that it is, or is part of.
func (b *builder) operandsOf(e ast.Expr) {
	if code.Root(b.Info, e) == nil {
		b.expression(e)
		return
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		b.operandsOf(e.X)
	case *ast.IndexExpr:
		b.operandsOf(e.X)
		b.expression(e.Index)
		b.mayPanic()
	}
}

// address adds the step by which at takes the address of place. It returns nil unless that is a local variable's.
func (b *builder) address(kind Kind, place ast.Expr, at ast.Node) *Step {
	b.operandsOf(place)
	if v := code.Root(b.Info, place); v != nil {
		return b.emit(&Step{Kind: kind, Var: v, Node: at, Reads: true, Writes: true})
	}
	return nil
}

// selector evaluates e. A method that takes its receiver's address does so by a step of the given kind.
func (b *builder) selector(e *ast.SelectorExpr, kind Kind) {
	sel := b.Info.Selections[e]
	if sel == nil || sel.Kind() == types.MethodExpr {
		return
	}
	if code.TakesAddress(sel) {
		b.address(kind, e.X, e)
	} else {
		b.expression(e.X)
	}
	if sel.Indirect() || types.IsInterface(sel.Recv()) || len(sel.Index()) > 1 {
		b.mayPanic()
	}
}

func (b *builder) call(call *ast.CallExpr) {
	if fun := b.Info.Types[call.Fun]; fun.IsType() {
		b.expression(call.Args[0])
		if code.Is[*types.Slice](b.Info.TypeOf(call.Args[0])) && !code.Is[*types.Basic](fun.Type) {
			b.mayPanic() // to an array that is longer
		}
		return
	}
	b.expression(call.Fun)
	for i, arg := range call.Args {
		p, target := b.pointerParam(call, i), code.Addressed(arg)
		isDoneWithIt := p.Now.Has(summary.Followed) && !p.Now.Has(summary.Keeps|summary.Returned) && p.Later&^summary.Always == 0
		if isDoneWithIt && b.errorVariable(target) != nil {
			b.address(Lend, target, arg).Writes = p.Now.Has(summary.Writes)
		} else {
			b.expression(arg)
		}
	}
	switch code.CalleeName(b.Info, call) {
	case "len", "cap", "new", "min", "max", "real", "imag", "complex", "recover":
	default:
		b.mayPanic()
	}
}

// pointerParam returns what the callee does with argument i of call, if that is the address of a local error.
func (b *builder) pointerParam(call *ast.CallExpr, i int) summary.Param {
	if target := code.Addressed(call.Args[i]); code.Root(b.Info, target) == nil || !b.IsError(target) {
		return summary.Param{}
	}
	return b.Facts.Callee(call).Param(code.Parameter(b.Info, call, i))
}

func (b *builder) operationMayPanic(op token.Token, x, y ast.Expr) bool {
	switch op {
	case token.QUO, token.REM, token.SHL, token.SHR, token.QUO_ASSIGN, token.REM_ASSIGN, token.SHL_ASSIGN, token.SHR_ASSIGN:
		return b.Info.Types[y].Value == nil
	case token.EQL, token.NEQ:
		// Interfaces may hold values that cannot be compared.
		plain := func(e ast.Expr) bool {
			t := b.Info.TypeOf(e)
			return code.IsNil(b.Info, e) || code.Is[*types.Basic](t) || code.Is[*types.Pointer](t)
		}
		return !plain(x) && !plain(y)
	}
	return false
}

func (b *builder) literal(lit *ast.FuncLit) *Func {
	return b.build(lit, lit.Type, lit.Body, b.Info.TypeOf(lit), b.Func)
}

// capture adds a step of the given kind for each variable that lit captures.
func (b *builder) capture(kind Kind, lit *Func) {
	for _, v := range lit.order {
		if !lit.Owns(v.Var) {
			reads := kind == Escape || lit.ReadsOnEntry(v.Var)
			b.emit(&Step{Kind: kind, Var: v.Var, Node: lit.Node, Reads: reads, Writes: lit.Writes(v.Var)})
		}
	}
}

func (b *builder) expressions(list ...ast.Expr) {
	for _, e := range list {
		b.expression(e)
	}
}
