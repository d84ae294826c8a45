package scope

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Use is one mention of a variable, other than its declaration.
type Use struct {
	Ident    *ast.Ident
	Access   Access
	Deferred bool // it takes effect in the function's deferred calls
}

// An Access is what a mention does to its variable.
type Access int

const (
	Read Access = iota
	Write
	Address
)

// Uses lists the uses of v, in source order.
func (f *Function) Uses(v *types.Var) []Use {
	uses, known := f.uses[v]
	if !known {
		for _, id := range f.Mentions[v] {
			if access := f.AccessOf(id); f.Info.Defs[id] == nil {
				isLate := access == Address || f.Owner(id) != f.Node
				uses = append(uses, Use{id, access, isLate && f.DeferAround(id) != nil})
			}
		}
		f.uses[v] = uses
	}
	return uses
}

// AnyUse reports whether holds is true of some use of v.
func (f *Function) AnyUse(v *types.Var, holds func(Use) bool) bool {
	return slices.ContainsFunc(f.Uses(v), holds)
}

// IsShared reports whether code other than the body and its deferred calls gets at v, by a literal or an address.
func (f *Function) IsShared(v *types.Var) bool {
	return f.AnyUse(v, func(u Use) bool { return !u.Deferred && (u.Access == Address || f.Owner(u.Ident) != f.Node) })
}

// AccessOf says what a mention does to its variable.
func (f *Function) AccessOf(id *ast.Ident) Access {
	c := f.Flow.CursorAt(id).UnparenEnclosing()
	switch c.ParentEdgeKind() {
	case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
		return Write
	case edge.UnaryExpr_X:
		if c.Parent().Node().(*ast.UnaryExpr).Op == token.AND {
			return Address
		}
	}
	return Read
}

// AssignedValue gives the expression that is assigned to id, which may yield other values too.
func (f *Function) AssignedValue(id *ast.Ident) ast.Expr {
	parent, _ := f.Context(id)
	for _, a := range code.Assignments(parent) {
		if a.Target == id {
			return a.Value
		}
	}
	return nil
}

// SourcesOf lists what the function assigns to v, or hands to the literal whose parameter it is.
func (f *Function) SourcesOf(v *types.Var) (values []ast.Expr) {
	for _, id := range f.Mentions[v] {
		if value := f.AssignedValue(id); value != nil {
			values = append(values, value)
		}
	}
	if id := f.Declaration(v); id != nil && v.Kind() == types.ParamVar && f.Owner(id) != f.Node {
		if call, ok := f.Parent(f.Owner(id)).(*ast.CallExpr); ok && call.Fun == f.Owner(id) {
			values = append(values, f.Flow.FuncOf(call.Fun).ArgumentFor(v, call))
		}
	}
	return slices.DeleteFunc(values, func(e ast.Expr) bool { return e == nil })
}

// LaterMentions lists the mentions of v that control can reach after the statement, short of a loop's next turn.
func (f *Function) LaterMentions(v types.Object, stmt ast.Stmt) (ids []*ast.Ident) {
	for parent, child := range f.Ancestors(stmt) {
		if _, ok := parent.(*ast.FuncLit); ok {
			break
		}
		if _, after, ok := f.Siblings(child); ok && !code.IsNode[*ast.CaseClause](child) && !code.IsNode[*ast.CommClause](child) {
			ids = append(ids, f.MentionsIn(v, child.End(), parent.End())...)
			if len(after) > 0 && f.Leaves(after[len(after)-1]) {
				break
			}
		} else if child == InitOf(parent) {
			ids = append(ids, f.MentionsIn(v, child.End(), parent.End())...)
		}
	}
	return ids
}

// InitOf gives the statement in the head of an if, a switch or a for, or nil.
func InitOf(n ast.Node) ast.Node {
	switch n := n.(type) {
	case *ast.IfStmt:
		return n.Init
	case *ast.SwitchStmt:
		return n.Init
	case *ast.TypeSwitchStmt:
		return n.Init
	case *ast.ForStmt:
		return n.Init
	}
	return nil
}
