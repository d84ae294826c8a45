package scope

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// MentionsIn lists the mentions of obj from start up to end.
func (f *Function) MentionsIn(obj types.Object, start, end token.Pos) []*ast.Ident {
	ids := f.Mentions[obj]
	search := func(pos token.Pos) int { return sort.Search(len(ids), func(i int) bool { return ids[i].Pos() >= pos }) }
	return ids[search(start):search(end)]
}

// Mentioned reports whether n mentions obj.
func (f *Function) Mentioned(obj types.Object, n ast.Node) bool {
	return len(f.MentionsIn(obj, n.Pos(), n.End())) > 0
}

// IsUsedAfter reports whether a path leads from stmt to a mention of v before end, short of a loop's next turn.
func (f *Function) IsUsedAfter(v *types.Var, stmt ast.Stmt, end token.Pos) bool {
	from := f.Flow.FuncOf(f.Owner(stmt)).StepOf(stmt)
	uses := func(step *flow.Step) bool {
		return step.Var == v && stmt.End() <= step.Node.Pos() && step.Node.Pos() < end
	}
	turns := func(step *flow.Step) bool { return step.Var != nil && step.Node.Pos() < stmt.Pos() }
	return from == nil || from.ReachesAvoiding(uses, turns)
}

// Declaration gives the identifier that declares v, or nil for a variable from outside or of a type switch.
func (f *Function) Declaration(v types.Object) *ast.Ident {
	if ids := f.Mentions[v]; len(ids) > 0 && f.Info.Defs[ids[0]] == v {
		return ids[0]
	}
	return nil
}

// Uses lists the mentions of v, other than its declaration.
func (f *Function) Uses(v types.Object) []*ast.Ident { return f.MentionsIn(v, v.Pos()+1, f.Node.End()) }

// DeferredUses lists those that take effect in the function's deferred calls.
func (f *Function) DeferredUses(v types.Object) []*ast.Ident {
	return slices.DeleteFunc(slices.Clone(f.Uses(v)), func(id *ast.Ident) bool {
		return f.Owner(id) == f.Node && !f.IsAddressed(id) || f.DeferAround(id) == nil
	})
}

// IsShared reports whether code other than the body and its deferred calls gets at v, by a literal or an address.
func (f *Function) IsShared(v *types.Var) bool {
	shares := func(step *flow.Step) bool { return step.Kind == flow.Escape || step.Kind == flow.Lend }
	return slices.ContainsFunc(f.Flow.StepsOf(v), shares)
}

// IsAssigned reports whether a mention gives its variable a value.
func (f *Function) IsAssigned(id *ast.Ident) bool {
	assigning := []edge.Kind{edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value}
	return slices.Contains(assigning, f.Flow.CursorAt(id).UnparenEnclosing().ParentEdgeKind())
}

// IsAddressed reports whether a mention takes the address of its variable.
func (f *Function) IsAddressed(id *ast.Ident) bool {
	unary, ok := code.Parent(f.Flow.CursorAt(id)).Node().(*ast.UnaryExpr)
	return ok && unary.Op == token.AND
}

// MayChange reports whether a mention does either.
func (f *Function) MayChange(id *ast.Ident) bool { return f.IsAssigned(id) || f.IsAddressed(id) }

// AssignedValue gives the expression that is assigned to id, which may yield other values too.
func (f *Function) AssignedValue(id *ast.Ident) ast.Expr {
	for _, a := range code.Assignments(code.Parent(f.Flow.CursorAt(id)).Node()) {
		if a.Target == id {
			return a.Value
		}
	}
	return nil
}

// Is reports whether e names the local v.
func (f *Function) Is(e ast.Expr, v *types.Var) bool { return code.Local(f.Info, e) == v }

// HasName reports whether code can refer to v.
func HasName(v *types.Var) bool { return v.Name() != "" && v.Name() != "_" }
