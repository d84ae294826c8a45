package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// effects works out what a function does through the pointers that it receives.
type effects struct {
	*carriers
	params             []Param
	actsNow, actsLater bool // it does something while no error is known to have occurred
}

// A moment says when a statement of the function runs.
type moment struct {
	failed bool // only if the error is not nil

	later  bool // in the function that is returned
	stored bool // in a literal that may outlive the call
}

func (fn *function) inferPointers() {
	c := carriersOf(fn)
	if c == nil {
		return
	}
	e := &effects{carriers: c, params: make([]Param, fn.sig.Params().Len())}
	e.walk(moment{}, fn.body)
	for i, found := range e.params {
		t := fn.sig.Params().At(i).Type()
		if !code.IsErrorPointer(t) {
			if !(found.Now | found.Later).Has(Reads | Writes | Returned) {
				continue
			}
			if slice, ok := t.(*types.Slice); !ok || code.IsAny(slice.Elem()) {
				found.Now |= Picked
			}
		}
		found.Now |= Followed
		if e.actsNow {
			found.Now |= Always
		}
		if e.actsLater {
			found.Later |= Always
		}
		*fn.param(i) = found
	}
}

func (e *effects) walk(at moment, body *ast.BlockStmt) {
	guard.Walker[moment]{
		Assume: func(at moment, cond ast.Expr, truth bool) moment {
			if x, isNil := code.NilTest(e.fn.info, cond, truth); x != nil && !isNil {
				_, isTheError := e.errorOf(x)
				at.failed = at.failed || isTheError
			}
			return at
		},
		Visit: e.visit,
	}.Walk(at, body.List)
}

func (e *effects) visit(at moment, root ast.Node) {
	info := e.fn.info
	ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
		if !at.failed && e.acts(n) {
			e.actsNow, e.actsLater = e.actsNow || !at.later, e.actsLater || at.later
		}
		expr, ok := n.(ast.Expr)
		if !ok {
			return true
		}
		parent := parentOf(stack)
		switch expr := expr.(type) {
		case *ast.ParenExpr:
			return true
		case *ast.FuncLit:
			inner := at
			call, _ := parent.(*ast.CallExpr)
			_, isGo := root.(*ast.GoStmt)
			if e.fn.returned[expr] {
				inner.later = true
			} else if isGo || call == nil || ast.Unparen(call.Fun) != expr {
				inner.stored = true
			}
			e.walk(inner, expr.Body)
			return false
		case *ast.CallExpr:
			e.call(at, expr, parent)
		}
		if i, ok := e.errorOf(expr); ok {
			e.access(at, i, expr, parent, root)
		} else if i, ok := e.origin(expr); ok && code.IsErrorPointer(info.TypeOf(expr)) {
			e.add(at, i, e.fate(expr, parent))
		}
		return true
	})
}

func parentOf(stack []ast.Node) ast.Node {
	for _, n := range slices.Backward(stack) {
		if _, ok := n.(*ast.ParenExpr); !ok {
			return n
		}
	}
	return nil
}

func (e *effects) add(at moment, i int, effect Effect) {
	if at.stored {
		effect |= Keeps
	}
	if at.later {
		e.params[i].Later |= effect
	} else {
		e.params[i].Now |= effect
	}
}

// access records a read or a write of the error behind parameter i.
func (e *effects) access(at moment, i int, expr ast.Expr, parent, root ast.Node) {
	for _, a := range code.Assignments(parent) {
		if a.Target != expr {
			continue
		}
		if _, direct := expr.(*ast.StarExpr); direct {
			e.write(at, i, expr, e.place(expr))
		}
		return
	}
	if e.leaves(root) {
		e.add(at, i, Reports)
	}
	e.add(at, i, Reads)
}

func (e *effects) write(at moment, i int, where ast.Node, place finding.Place) {
	if p := &e.params[i]; !(p.Now | p.Later).Has(Writes) {
		p.Write = place
	}
	e.add(at, i, Writes)
	if c, _ := e.fn.trace().Cursor.FindNode(where); !code.InLoop(c) {
		e.add(at, i, Single)
	}
}

func (e *effects) place(n ast.Node) finding.Place {
	start := e.fn.position(n.Pos())
	return finding.Place{File: start.Filename, Line: start.Line, Column: start.Column, EndColumn: start.Column + int(n.End()-n.Pos())}
}

// leaves reports whether what the statement stmt reads goes out of the function, and not back through a pointer.
func (e *effects) leaves(stmt ast.Node) bool {
	switch stmt.(type) {
	case *ast.ExprStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
		return true
	}
	for _, a := range code.Assignments(stmt) {
		if _, back := e.errorOf(a.Target); !back && !e.isScratch(a.Target) {
			return true
		}
	}
	return false
}

// isScratch reports whether nothing outside the function sees an assignment to target.
func (e *effects) isScratch(target ast.Expr) bool {
	if code.IsBlank(target) {
		return true
	}
	if index, ok := target.(*ast.IndexExpr); ok {
		_, isArguments := e.origin(index.X)
		v := code.Local(e.fn.info, index.X)
		return isArguments || v != nil && v.Kind() == types.LocalVar
	}
	return code.Root(e.fn.info, target) != nil
}

// fate tells what becomes of the pointer expr, where that is neither a dereference nor a call.
func (e *effects) fate(expr ast.Expr, parent ast.Node) Effect {
	switch parent.(type) {
	case nil, *ast.StarExpr, *ast.BinaryExpr, *ast.CallExpr:
		return 0
	case *ast.ReturnStmt:
		return Returned
	}
	for _, a := range code.Assignments(parent) {
		if a.Target == expr || a.Value == expr && e.isScratch(a.Target) {
			return 0
		}
	}
	return Keeps
}

// call takes over what a callee does with the pointers that are handed on to it.
func (e *effects) call(at moment, call *ast.CallExpr, parent ast.Node) {
	info := e.fn.info
	for index, arg := range code.Arguments(info, call) {
		i, ok := e.origin(arg)
		if !ok {
			continue
		}
		param := e.fn.Callee(call).Param(index)
		if !param.Now.Has(Followed) {
			if code.IsErrorPointer(info.TypeOf(arg)) {
				e.add(at, i, Keeps)
			}
			continue
		}
		e.inherit(at, i, call, param, param.Now)
		second := at
		if outer, ok := parent.(*ast.CallExpr); !ok || ast.Unparen(outer.Fun) != call {
			_, returned := parent.(*ast.ReturnStmt)
			second.later, second.stored = at.later || returned, at.stored || !returned
		}
		if param.Later != 0 {
			e.inherit(second, i, call, param, param.Later)
		}
	}
}

func (e *effects) inherit(at moment, i int, call *ast.CallExpr, param Param, effect Effect) {
	if effect.Has(Writes) {
		single := e.params[i].Now & Single
		e.write(at, i, call, param.Write)
		if param.Now.Has(Picked) && !effect.Has(Single) {
			e.params[i].Now = e.params[i].Now&^Single | single
		}
	}
	e.add(at, i, effect&(Reads|Reports|Keeps))
	if effect.Has(Always) && !at.failed {
		e.actsNow, e.actsLater = e.actsNow || !at.later, e.actsLater || at.later
	}
}

// acts reports whether n may have an effect that is seen outside the function.
func (e *effects) acts(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok {
		return code.Acts(n, e.isScratch)
	}
	for index, arg := range code.Arguments(e.fn.info, call) {
		if _, ok := e.origin(arg); ok && e.fn.Callee(call).Param(index).Now.Has(Followed) {
			return false // inherit decides
		}
	}
	return !e.fn.info.Types[call.Fun].IsType() && !isPure(code.CalleeName(e.fn.info, call))
}

// isPure knows the calls with which a helper prepares its message. A panic only rejects a wrong use.
func isPure(callee string) bool {
	switch callee {
	case "len", "cap", "append", "copy", "make", "new", "min", "max", "panic", "fmt.Errorf":
		return true
	}
	return slices.ContainsFunc([]string{"fmt.Sprint", "errors.", "strings.", "strconv.", "slices.", "runtime.Caller", "runtime.Func"},
		func(prefix string) bool { return strings.HasPrefix(callee, prefix) })
}
