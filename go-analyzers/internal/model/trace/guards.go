package trace

import (
	"go/ast"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
)

// guards sums up the conditions under which a statement runs.
type guards struct{ conditional, failed bool }

// Outside returns the effect of e as the callers of the function, or of the literal around e, see it.
func (f *Func) Outside(e Event) Effect {
	if e.Act == known.Return || e.Act == known.Use {
		return e.Effect
	}
	g := f.guardsAt(e.At)
	return e.through(Effect{Conditional: g.conditional, OnFailure: g.failed})
}

func (f *Func) guardsAt(c inspector.Cursor) guards {
	body := f.Cursor.Node().(*ast.BlockStmt)
	if literal, ok := code.Around[*ast.FuncLit](c.Parent()); ok {
		body = literal.Node().(*ast.FuncLit).Body
	}
	if _, walked := f.guards[body]; !walked {
		f.guards[body] = guards{}
		guard.Walker[guards]{Assume: f.assume, Visit: func(g guards, n ast.Node) { f.guards[n] = g }}.Walk(guards{}, body.List)
	}
	for outer := range c.Enclosing() {
		if g, ok := f.guards[outer.Node()]; ok {
			return g
		}
	}
	return guards{}
}

// assume takes "f != nil" for no condition: it only asks whether there is something to release.
func (f *Func) assume(g guards, cond ast.Expr, truth bool) guards {
	x, isNil := code.NilTest(f.Info, cond, truth)
	isSet := x != nil && !isNil
	return guards{
		conditional: g.conditional || !isSet || !CanEnd(f.Info.TypeOf(x)) && !hasPart(f.Info.TypeOf(x), 1),
		failed:      g.failed || isSet && code.IsError(f.Info.TypeOf(x)),
	}
}
