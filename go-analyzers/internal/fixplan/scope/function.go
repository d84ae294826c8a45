package scope

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A Function is an index of one declared function or literal, and of the literals inside it.
type Function struct {
	File
	Package *Package
	Flow    *flow.Func
	Facts   *summary.Facts
	Node    ast.Node
	Body    *ast.BlockStmt
	Scope   *types.Scope // of the parameters, the results and the body's top level

	Mentions map[types.Object][]*ast.Ident // in source order, the declaration included
	Named    map[string][]types.Object     // everything that is mentioned by a bare name
	Returns  []*ast.ReturnStmt             // the function's own
	Recovers bool                          // one of its own deferred calls is known to
	HasGoto  bool

	uses map[*types.Var][]Use
}

// Index indexes a function of the package.
func (p *Package) Index(node ast.Node) *Function {
	fn := flow.Of(p.Pass).FuncOf(node)
	f := &Function{
		File: fileAt(p.Pass, node.Pos()), Package: p, Flow: fn, Facts: fn.Facts, Node: node, Body: fn.Body,
		Scope:    fn.Info.Scopes[fn.Type],
		Mentions: map[types.Object][]*ast.Ident{},
		Named:    map[string][]types.Object{},
		Returns:  slices.Collect(code.Own[*ast.ReturnStmt](fn.Body)),
		uses:     map[*types.Var][]Use{},
	}
	f.near = f.Scope
	for stmt := range code.Own[*ast.DeferStmt](f.Body) {
		f.Recovers = f.Recovers || f.Facts.Callee(stmt.Call) != nil && f.Facts.Callee(stmt.Call).Recovers
	}
	for jump := range code.All[*ast.BranchStmt](f.Body) {
		f.HasGoto = f.HasGoto || jump.Tok == token.GOTO
	}
	for id := range code.All[*ast.Ident](node) {
		if obj := f.Info.ObjectOf(id); obj != nil && obj.Parent() != nil && fn.CursorAt(id).ParentEdgeKind() != edge.SelectorExpr_Sel {
			if f.Mentions[obj] == nil {
				f.Named[id.Name] = append(f.Named[id.Name], obj)
			}
			f.Mentions[obj] = append(f.Mentions[obj], id)
		}
	}
	return f
}

// Parent gives the node around n, or nil for the body and for what is not in it.
func (f *Function) Parent(n ast.Node) ast.Node {
	if c := f.Flow.CursorAt(n); c != f.Flow.Cursor {
		return c.Parent().Node()
	}
	return nil
}

// Ancestors yields each node around n, with its child that holds n, from the innermost up to the function.
func (f *Function) Ancestors(n ast.Node) iter.Seq2[ast.Node, ast.Node] {
	return func(yield func(parent, child ast.Node) bool) {
		for child := n; f.Parent(child) != nil && yield(f.Parent(child), child); {
			child = f.Parent(child)
		}
	}
}

// Owner gives the innermost function around n.
func (f *Function) Owner(n ast.Node) ast.Node {
	if literal, ok := code.Around[*ast.FuncLit](f.Flow.CursorAt(n).Parent()); ok {
		return literal.Node()
	}
	return f.Node
}

// Context gives the node that uses e, past any parentheses, and its child.
func (f *Function) Context(e ast.Node) (parent, child ast.Node) {
	child = f.Flow.CursorAt(e).UnparenEnclosing().Node()
	return f.Parent(child), child
}

// Siblings splits the list of statements that holds n. It fails where n is a part of another statement.
func (f *Function) Siblings(n ast.Node) (before, after []ast.Stmt, ok bool) {
	list := code.Statements(f.Parent(n))
	i, ok := slices.BinarySearchFunc(list, n.Pos(), func(s ast.Stmt, pos token.Pos) int { return int(s.Pos() - pos) })
	if !ok {
		return nil, nil, false
	}
	return list[:i], list[i+1:], true
}

// InList reports whether other statements can be put beside n.
func (f *Function) InList(n ast.Node) bool {
	_, _, ok := f.Siblings(n)
	return ok
}

// LoopAround gives the outermost loop around n that starts after pos.
func (f *Function) LoopAround(n ast.Node, pos token.Pos) (loop ast.Node) {
	for around := range code.Loops(f.Flow.CursorAt(n).Parent()) {
		if around.Node().Pos() > pos {
			loop = around.Node()
		}
	}
	return loop
}

// MentionsIn lists the mentions of obj from start up to end.
func (f *Function) MentionsIn(obj types.Object, start, end token.Pos) []*ast.Ident {
	search := func(pos token.Pos) int {
		i, _ := slices.BinarySearchFunc(f.Mentions[obj], pos, func(id *ast.Ident, pos token.Pos) int {
			return int(id.Pos() - pos)
		})
		return i
	}
	return f.Mentions[obj][search(start):search(end)]
}

// Mentioned reports whether n mentions obj.
func (f *Function) Mentioned(obj types.Object, n ast.Node) bool {
	return len(f.MentionsIn(obj, n.Pos(), n.End())) > 0
}

// FreshName gives a name like stem for use in n, which hides nothing there and is not among the reserved.
func (f *Function) FreshName(stem string, n ast.Node, reserved ...string) string {
	return Numbered(stem, func(name string) bool { return !slices.Contains(reserved, name) && f.IsFree(name, n) })
}

// IsFree reports whether name is neither in scope at the start of n nor mentioned in it.
func (f *Function) IsFree(name string, n ast.Node) bool {
	return f.Lookup(name, n.Pos()) == nil &&
		!slices.ContainsFunc(f.Named[name], func(obj types.Object) bool { return f.Mentioned(obj, n) })
}

// Declaration gives the identifier that declares v, or nil for a variable from outside or of a type switch.
func (f *Function) Declaration(v types.Object) *ast.Ident {
	if ids := f.Mentions[v]; len(ids) > 0 && f.Info.Defs[ids[0]] == v {
		return ids[0]
	}
	return nil
}

// StatementOf gives the innermost statement around n.
func (f *Function) StatementOf(n ast.Node) ast.Stmt {
	stmt, _ := code.Around[ast.Stmt](f.Flow.CursorAt(f.Parent(n)))
	return stmt.Node().(ast.Stmt)
}

// ErrorResult gives the function's error result and its index, or nil unless there is exactly one.
func (f *Function) ErrorResult() (result *types.Var, index int) {
	for i := range f.Flow.Signature.Results().Len() {
		if v := f.Flow.Signature.Results().At(i); code.IsError(v.Type()) {
			if result != nil {
				return nil, 0
			}
			result, index = v, i
		}
	}
	return result, index
}

// HasName reports whether code can refer to v.
func HasName(v *types.Var) bool { return v.Name() != "" && v.Name() != "_" }
