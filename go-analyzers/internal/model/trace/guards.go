package trace

import (
	"go/ast"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
)

// Outside returns the effect of e as the callers of the function, or of the literal around e, see it.
func (f *Func) Outside(e Event) Effect {
	if e.Act == known.Return || e.Act == known.Use {
		return e.Effect
	}
	return e.through(f.GuardsAt(e.At))
}

// GuardsAt says whether the code at c is Conditional or OnFailure, in the innermost function around it.
func (f *Func) GuardsAt(c inspector.Cursor) Effect {
	body := f.Body
	if literal, ok := code.Around[*ast.FuncLit](c.Parent()); ok {
		body = literal.Node().(*ast.FuncLit).Body
	}
	if _, walked := f.guards[body]; !walked {
		f.guards[body] = Effect{}
		guard.Walker[Effect]{Assume: f.assume, Visit: func(g Effect, n ast.Node) { f.guards[n] = g }}.Walk(Effect{}, body.List)
	}
	for outer := range c.Enclosing() {
		if g, ok := f.guards[outer.Node()]; ok {
			return g
		}
	}
	return Effect{}
}

// assume takes "f != nil" for no condition: it only asks whether there is something to release.
func (f *Func) assume(g Effect, cond ast.Expr, truth bool) Effect {
	x, isNil := code.NilTest(f.Info, cond, truth)
	isSet := x != nil && !isNil
	return Effect{
		Conditional: g.Conditional || !isSet || !CanEnd(f.Info.TypeOf(x)) && !code.HasField(f.Info.TypeOf(x), 1, isPart),
		OnFailure:   g.OnFailure || isSet && code.IsError(f.Info.TypeOf(x)),
	}
}
