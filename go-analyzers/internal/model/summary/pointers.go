package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
)

// A pointer is a parameter through which a function may reach an error: an *error, an any, or a list of either.
type pointer struct {
	*function
	Param
	carriers map[*types.Var]bool // the variables that are known to hold it, or not to; in any order of statements
}

func mayCarry(t types.Type) bool {
	if slice, ok := t.(*types.Slice); ok {
		t = slice.Elem()
	}
	return code.IsErrorPointer(t) || code.IsAny(t)
}

// inferPointer works out what the function does to the error that it may reach through v.
func (fn *function) inferPointer(v *types.Var) Param {
	if !mayCarry(v.Type()) {
		return Param{}
	}
	p := &pointer{function: fn, carriers: map[*types.Var]bool{v: true}}
	for c := range fn.Cursor.Preorder() {
		if e, ok := c.Node().(ast.Expr); ok && e == ast.Unparen(e) && p.isError(e) {
			p.access(c)
		} else if ok && e == ast.Unparen(e) && p.isPointer(e) {
			p.pass(c.UnparenEnclosing())
		}
	}
	if !code.IsErrorPointer(v.Type()) && !(p.Now | p.Later).Has(Reads|Writes|Returned) {
		return Param{}
	}
	if p.Now |= Followed; code.IsAny(v.Type()) || code.IsAny(code.Elem(v.Type())) {
		p.Now |= Picked
	}
	p.findActs(fn.Body)
	w := &changeWalker{Facts: fn.Facts, root: fn.Body, stored: fn.Ingredients(), isError: p.isTarget, isPointer: p.isPointer}
	w.walk(path{}, fn.Body)
	p.Change = w.Change
	for _, n := range guard.Unconditional(fn.Body) {
		for _, a := range code.Assignments(n) {
			if p.isTarget(a.Target) {
				p.WrapsNil = code.Contains(fn.info, a.Value, a.Target) && fn.NeverNil(a.Value)
			}
		}
	}
	return p.Param
}

// isPointer reports whether e may be the pointer, or hold it.
func (p *pointer) isPointer(e ast.Expr) bool {
	switch e := code.Unconvert(p.info, e).(type) {
	case *ast.Ident:
		v := code.Local(p.info, e)
		if _, isKnown := p.carriers[v]; !isKnown && v != nil && mayCarry(v.Type()) {
			p.carriers[v] = false
			p.carriers[v] = slices.ContainsFunc(p.Ingredients()[v], p.isPointer)
		}
		return p.carriers[v]
	case *ast.IndexExpr:
		return p.isPointer(e.X)
	case *ast.SliceExpr:
		return p.isPointer(e.X)
	case *ast.TypeAssertExpr:
		return p.isPointer(e.X)
	case *ast.CallExpr:
		name := code.CalleeName(p.info, e)
		for i, arg := range code.Arguments(p.info, e) {
			if p.isPointer(arg) && (name == "append" || name == "slices.Clone" || p.Callee(e).Param(i).Now.Has(Returned)) {
				return true
			}
		}
	}
	return false
}

// isTarget reports whether e is *p.
func (p *pointer) isTarget(e ast.Expr) bool {
	star, ok := ast.Unparen(e).(*ast.StarExpr)
	return ok && code.IsErrorPointer(p.info.TypeOf(star.X)) && p.isPointer(star.X)
}

// isError reports whether e is *p, or a copy of it.
func (p *pointer) isError(e ast.Expr) bool {
	isCopied := func(a code.Assignment) bool { return p.isTarget(a.Value) }
	return p.isTarget(e) || slices.ContainsFunc(p.Sources[code.Local(p.info, e)], isCopied)
}

// add notes an effect of the code at c. A function literal that is not called on the spot may outlive the call.
func (p *pointer) add(c inspector.Cursor, effect Effect) {
	when := &p.Now
	for lit := range c.Enclosing((*ast.FuncLit)(nil)) {
		isCalled := lit.ParentEdgeKind() == edge.CallExpr_Fun && lit.Parent().ParentEdgeKind() != edge.GoStmt_Call
		if p.returned[lit.Node().(*ast.FuncLit)] {
			when = &p.Later
		} else if !isCalled && effect&^Always != 0 {
			effect |= Keeps
		}
	}
	if code.InLoop(c) {
		effect &^= Single
	}
	*when |= effect
}

// access notes a read or a write of the error at c.
func (p *pointer) access(c inspector.Cursor) {
	e := c.Node().(ast.Expr)
	switch kind := c.UnparenEnclosing().ParentEdgeKind(); {
	case kind != edge.AssignStmt_Lhs && kind != edge.ValueSpec_Names:
		stmt, _ := code.Around[ast.Stmt](c)
		if p.add(c, Reads); p.leaves(stmt.Node()) {
			p.add(c, Reports)
		}
	case p.isTarget(e):
		at := p.position(e.Pos())
		p.Write = cmp.Or(p.Write, finding.Place{
			File: at.Filename, Line: at.Line, Column: at.Column, EndColumn: at.Column + int(e.End()-e.Pos()),
		})
		p.add(c, Writes|Single)
	}
}

// leaves reports whether what the statement stmt reads goes out of the function, and not back through the pointer.
func (p *pointer) leaves(stmt ast.Node) bool {
	switch stmt.(type) {
	case *ast.ExprStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
		return true
	}
	isOutside := func(a code.Assignment) bool { return !p.isError(a.Target) && !p.isScratch(a.Target) }
	return slices.ContainsFunc(code.Assignments(stmt), isOutside)
}

// isScratch reports whether nothing outside the function sees an assignment to target.
func (p *pointer) isScratch(target ast.Expr) bool {
	if index, ok := target.(*ast.IndexExpr); ok {
		v := code.Local(p.info, index.X)
		return p.isPointer(index.X) || v != nil && v.Kind() == types.LocalVar
	}
	return code.IsBlank(target) || code.Root(p.info, target) != nil
}

// pass notes what becomes of the pointer, or of what holds it, at c.
func (p *pointer) pass(c inspector.Cursor) {
	e, parent := ast.Unparen(c.Node().(ast.Expr)), c.Parent().Node()
	staysHere := func(a code.Assignment) bool { return a.Target == e || a.Value == e && p.isScratch(a.Target) }
	switch call, isCall := parent.(*ast.CallExpr); {
	case isCall && c.ParentEdgeKind() == edge.CallExpr_Args && !p.info.Types[call.Fun].IsType():
		if param := p.Callee(call).Param(code.Parameter(p.info, call, c.ParentEdgeIndex())); param.Now.Has(Followed) {
			p.inherit(c.Parent(), param, Reads|Writes|Single|Reports|Keeps)
		} else if code.IsErrorPointer(p.info.TypeOf(e)) {
			p.add(c, Keeps)
		}
	case isCall, !code.IsErrorPointer(p.info.TypeOf(e)), code.IsNode[*ast.StarExpr](parent), code.IsNode[*ast.BinaryExpr](parent):
	case code.IsNode[*ast.ReturnStmt](parent):
		p.add(c, Returned)
	case !slices.ContainsFunc(code.Assignments(parent), staysHere):
		p.add(c, Keeps)
	}
}

// inherit takes over those effects that the callee of the call at c has on a parameter.
func (p *pointer) inherit(c inspector.Cursor, param Param, effects Effect) {
	p.Write = cmp.Or(p.Write, param.Write)
	p.add(c, param.Now&effects)
	switch later := param.Later & effects; {
	case later == 0:
	case c.ParentEdgeKind() == edge.CallExpr_Fun:
		p.add(c, later)
	case c.ParentEdgeKind() == edge.ReturnStmt_Results:
		p.Later |= later
	default:
		p.add(c, later|Keeps)
	}
}

// findActs notes whether body has an effect that is seen outside the function while no error is known to have occurred.
func (p *pointer) findActs(body *ast.BlockStmt) {
	for _, root := range guard.Outside(body, guard.Nil(p.info, false, p.isError)) {
		for n := range code.Own[ast.Node](root) {
			acts := code.Acts(n, p.isScratch)
			switch n := n.(type) {
			case *ast.FuncLit:
				p.findActs(n.Body)
			case *ast.CallExpr:
				acts = !p.info.Types[n.Fun].IsType() && !known.Pure.MatchString(code.CalleeName(p.info, n))
				for i, arg := range code.Arguments(p.info, n) {
					if p.isPointer(arg) && p.Callee(n).Param(i).Now.Has(Followed) {
						acts = false
						p.inherit(p.CursorAt(n), p.Callee(n).Param(i), Always)
					}
				}
			}
			if acts {
				p.add(p.CursorAt(n), Always)
			}
		}
	}
}
