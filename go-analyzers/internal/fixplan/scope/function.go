// Package scope indexes the code around a fix: its variables, the names that are free, and how a type is spelled.
package scope

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A Function is an index of one declared function or literal, and of the literals inside it.
type Function struct {
	Pass  *analysis.Pass
	Info  *types.Info
	File  *ast.File
	Flow  *flow.Func
	Facts *summary.Facts
	Node  ast.Node
	Body  *ast.BlockStmt
	Scope *types.Scope // of the parameters, the results and the body's top level

	Stores      func() Stores                 // of the whole package
	Mentions    map[types.Object][]*ast.Ident // in source order, the declaration included
	Named       map[string][]types.Object     // everything that is mentioned by a bare name
	ErrorResult *types.Var                    // nil unless there is exactly one
	Recovers    bool                          // one of its own deferred calls is known to
	HasGoto     bool
}

// Index indexes a function of a package, whose pass must require [flow.Analyzer].
func Index(pass *analysis.Pass, node ast.Node, stores func() Stores) *Function {
	fn := flow.Of(pass).FuncOf(node)
	f := &Function{
		Pass: pass, Info: fn.Info, Flow: fn, Facts: fn.Facts, Node: node, Body: fn.Body, Stores: stores,
		File:        pass.Files[slices.IndexFunc(pass.Files, func(file *ast.File) bool { return code.Within(node, file) })],
		Scope:       fn.Info.Scopes[fn.Type],
		Mentions:    map[types.Object][]*ast.Ident{},
		Named:       map[string][]types.Object{},
		ErrorResult: fn.Result,
	}
	for result := range fn.Signature.Results().Variables() {
		if result != fn.Result && code.IsError(result.Type()) {
			f.ErrorResult = nil
		}
	}
	for _, d := range fn.Defers {
		f.Recovers = f.Recovers || d.MayRecover && f.Facts.Callee(d.Stmt.Call) != nil
	}
	for jump := range code.All[*ast.BranchStmt](f.Body) {
		f.HasGoto = f.HasGoto || jump.Tok == token.GOTO
	}
	for id := range code.All[*ast.Ident](node) {
		obj := f.Info.ObjectOf(id)
		if obj != nil && obj.Parent() != nil && fn.CursorAt(id).ParentEdgeKind() != edge.SelectorExpr_Sel {
			if f.Mentions[obj] == nil {
				f.Named[id.Name] = append(f.Named[id.Name], obj)
			}
			f.Mentions[obj] = append(f.Mentions[obj], id)
		}
	}
	return f
}

// Parent gives the node around n, which is in the body.
func (f *Function) Parent(n ast.Node) ast.Node { return f.Flow.CursorAt(n).Parent().Node() }

// Owner gives the innermost function around n.
func (f *Function) Owner(n ast.Node) ast.Node {
	if literal, ok := code.Around[*ast.FuncLit](f.Flow.CursorAt(n).Parent()); ok {
		return literal.Node()
	}
	return f.Node
}

// StatementOf gives the innermost statement around e.
func (f *Function) StatementOf(e ast.Expr) ast.Stmt {
	stmt, _ := code.Around[ast.Stmt](f.Flow.CursorAt(e))
	return stmt.Node().(ast.Stmt)
}

// Whole gives the if, switch or for in whose head stmt stands, or else stmt.
func (f *Function) Whole(stmt ast.Stmt) ast.Stmt {
	switch f.Flow.CursorAt(stmt).ParentEdgeKind() {
	case edge.IfStmt_Init, edge.SwitchStmt_Init, edge.TypeSwitchStmt_Init, edge.ForStmt_Init:
		return f.Parent(stmt).(ast.Stmt)
	}
	return stmt
}

// InList reports whether other statements can be put beside n.
func (f *Function) InList(n ast.Node) bool {
	kind := f.Flow.CursorAt(n).ParentEdgeKind()
	return kind == edge.BlockStmt_List || kind == edge.CaseClause_Body || kind == edge.CommClause_Body
}

// Siblings splits the list of statements that holds n. There are none where n is a part of another statement.
func (f *Function) Siblings(n ast.Node) (before, after []ast.Stmt) {
	if !f.InList(n) {
		return nil, nil
	}
	list, i := code.Statements(f.Parent(n)), f.Flow.CursorAt(n).ParentEdgeIndex()
	return list[:i], list[i+1:]
}

// InLoop reports whether there is a loop around n.
func (f *Function) InLoop(n ast.Node) bool { return code.InLoop(f.Flow.CursorAt(n)) }

// LoopStart gives the start of the outermost loop around n that starts after pos, or else the start of n.
func (f *Function) LoopStart(n ast.Node, pos token.Pos) token.Pos {
	start := n.Pos()
	for around := range code.Loops(f.Flow.CursorAt(n)) {
		if around.Node().Pos() > pos {
			start = around.Node().Pos()
		}
	}
	return start
}

// Line gives the line of pos.
func (f *Function) Line(pos token.Pos) int { return f.Pass.Fset.PositionFor(pos, false).Line }
