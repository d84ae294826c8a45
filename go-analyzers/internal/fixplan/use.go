package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A use is one mention of a variable, other than its declaration.
type use struct {
	id     *ast.Ident
	access access
	timing timing
}

type access int

const (
	read access = iota
	write
	address
)

// A timing says when a use can take effect.
type timing int

const (
	inline   timing = iota // where it stands, or where its literal is called
	deferred               // in the function's deferred calls
	lent                   // in a callee that is handed the literal or the address, until it returns
	escaped                // at any time
)

func (f *function) uses(v *types.Var) []use {
	uses, known := f.usesOf[v]
	if !known {
		for _, id := range f.mentions[v] {
			if f.info.Defs[id] == nil {
				uses = append(uses, use{id, f.accessOf(id), f.timingOf(id)})
			}
		}
		f.usesOf[v] = uses
	}
	return uses
}

func (f *function) anyUse(v *types.Var, holds func(use) bool) bool {
	return slices.ContainsFunc(f.uses(v), holds)
}

func (f *function) accessOf(id *ast.Ident) access {
	switch parent, child := f.context(id); parent := parent.(type) {
	case *ast.AssignStmt:
		if child.Pos() < parent.TokPos {
			return write
		}
	case *ast.IncDecStmt:
		return write
	case *ast.RangeStmt:
		if child != parent.X {
			return write
		}
	case *ast.UnaryExpr:
		if parent.Op == token.AND {
			return address
		}
	}
	return read
}

func (f *function) timingOf(id *ast.Ident) timing {
	// The carrier is what takes the variable elsewhere: the outermost literal around it, or else its address.
	var carrier ast.Node
	if f.accessOf(id) == address {
		carrier, _ = f.context(id)
	}
	for around := range f.ancestors(id) {
		if _, ok := around.(*ast.FuncLit); ok && around != f.node {
			carrier = around
		}
		if _, ok := around.(*ast.GoStmt); ok && carrier != nil {
			return escaped
		}
	}
	if carrier == nil {
		return inline
	}
	if holder := f.holder(carrier); holder != nil {
		return f.timingThrough(holder)
	}
	return f.timingOfCarrier(carrier)
}

func (f *function) timingOfCarrier(carrier ast.Node) timing {
	result := escaped
	if parent, child := f.context(carrier); parent != nil {
		if call, ok := parent.(*ast.CallExpr); ok && call.Fun == child {
			result = inline
		} else if ok && f.onlyBorrows(call, child) {
			result = lent
		}
	}
	for around := range f.ancestors(carrier) {
		switch around.(type) {
		case *ast.GoStmt:
			return escaped
		case *ast.DeferStmt:
			if f.owner(around) == f.node {
				return deferred
			}
		case *ast.FuncLit:
			if around != f.node {
				result = escaped
			}
		}
	}
	return result
}

// onlyBorrows reports whether call is done with its argument, a function or an address, when it returns.
func (f *function) onlyBorrows(call *ast.CallExpr, carrier ast.Node) bool {
	for i, arg := range code.Arguments(f.info, call) {
		if param := f.facts.Callee(call).Param(i); arg == carrier {
			return param.OnlyCalled || param.Now.Has(summary.Followed) && !(param.Now|param.Later).Has(summary.Keeps|summary.Returned)
		}
	}
	return false
}

// holder gives the variable that `holder := func…` declares for a literal.
func (f *function) holder(carrier ast.Node) types.Object {
	assign, ok := f.parent[carrier].(*ast.AssignStmt)
	if _, isLiteral := carrier.(*ast.FuncLit); !isLiteral || !ok || assign.Tok != token.DEFINE || len(assign.Lhs) != 1 {
		return nil
	}
	return f.info.Defs[assign.Lhs[0].(*ast.Ident)]
}

// timingThrough gives the timing on which all uses of a literal's holder agree.
func (f *function) timingThrough(holder types.Object) timing {
	result := escaped
	for i, id := range f.mentions[holder][1:] {
		t := f.timingOfCarrier(id)
		if i > 0 && t != result {
			return escaped
		}
		result = t
	}
	return result
}

// laterMentions lists the mentions of v that control can reach after the statement, short of a loop's next turn.
func (f *function) laterMentions(v types.Object, stmt ast.Stmt) (ids []*ast.Ident) {
	for parent, child := range f.ancestors(stmt) {
		if _, ok := parent.(*ast.FuncLit); ok {
			break
		}
		if _, after, ok := f.siblings(child); ok && !isClause(child) {
			ids = append(ids, f.mentionsIn(v, child.End(), parent.End())...)
			if len(after) > 0 && f.leaves(after[len(after)-1]) {
				break
			}
		} else if child == initOf(parent) {
			ids = append(ids, f.mentionsIn(v, child.End(), parent.End())...)
		}
	}
	return ids
}

func isClause(n ast.Node) bool {
	switch n.(type) {
	case *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}

func initOf(n ast.Node) ast.Node {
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
