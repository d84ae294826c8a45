package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
)

// merge makes the local v and the error result one variable, by turning v's declarations into assignments.
// It returns nil if any statement outside deferred code would then read another value.
func (f *function) merge(v *types.Var) *Naming {
	result, _ := f.ErrorResult()
	id := f.Declaration(v)
	if id == nil || !code.Covers(f.Body, id.Pos()) || f.IsShared(v) {
		return nil
	}
	name := v.Name()
	if scope.HasName(result) {
		name = result.Name()
	}
	if !f.nameIsFreeFor(v, name) || f.resultIsLiveAt(id) {
		return nil
	}
	n := f.callResult(name)
	for _, mention := range f.Mentions[v] {
		if !f.undeclare(n, mention, v) {
			return nil
		}
	}
	renamed := f.Mentions[v]
	if len(n.Removed) > 0 {
		renamed = renamed[1:]
	}
	n.rename(name, renamed)
	return n
}

// nameIsFreeFor reports whether, once the result is called name and v is gone, each mention of v would mean the
// result, and no other mention would come to.
func (f *function) nameIsFreeFor(v *types.Var, name string) bool {
	result, _ := f.ErrorResult()
	for _, other := range f.Named[name] {
		switch {
		case other == v || other == result:
		case other.Parent() == f.Scope || !code.Covers(f.Node, other.Pos()):
			return false
		case slices.ContainsFunc(f.Mentions[v], func(id *ast.Ident) bool {
			return other.Parent().Contains(id.Pos()) && other.Pos() < id.Pos() &&
				(name != v.Name() || other.Pos() < v.Pos())
		}):
			return false
		}
	}
	return true
}

// resultIsLiveAt reports whether what the result holds at id may yet be read by anything but deferred code.
func (f *function) resultIsLiveAt(id *ast.Ident) bool {
	result, _ := f.ErrorResult()
	from, until := id.Pos(), f.Body.End()
	if loop := f.LoopAround(id, token.NoPos); loop != nil {
		from = loop.Pos()
	}
	if f.HasGoto {
		from = f.Body.Pos()
	}
	for _, u := range f.Uses(result) {
		switch {
		case u.Deferred:
		case u.Access == scope.Address || f.Owner(u.Ident) != f.Node:
			return true
		case u.Ident.Pos() < from || u.Ident.Pos() >= until:
		case !f.HasGoto && u.Ident.Pos() > f.Info.Defs[id].Parent().End() && f.overwritesAtTopLevel(u):
			until = u.Ident.Pos()
		default:
			return true
		}
	}
	return slices.ContainsFunc(f.Returns, func(r *ast.ReturnStmt) bool {
		return len(r.Results) == 0 && from < r.Pos() && r.Pos() < until
	})
}

func (f *function) overwritesAtTopLevel(u scope.Use) bool {
	assign, ok := f.Parent(u.Ident).(*ast.AssignStmt)
	if !ok || u.Access != scope.Write || len(f.MentionsIn(f.Info.Uses[u.Ident], assign.TokPos, assign.End())) > 0 {
		return false
	}
	parent := f.Parent(assign)
	return parent == f.Body || scope.InitOf(parent) == assign && f.Parent(parent) == f.Body
}

// undeclare adds to n what keeps one mention of v from declaring it.
func (f *function) undeclare(n *Naming, id *ast.Ident, v *types.Var) bool {
	switch parent := f.Parent(id).(type) {
	case *ast.AssignStmt:
		return parent.Tok != token.DEFINE || id.Pos() > parent.TokPos || f.undeclareDefine(n, parent, v)
	case *ast.ValueSpec:
		return f.Info.Defs[id] == nil || f.undeclareVar(n, parent)
	}
	return f.Info.Defs[id] == nil
}

// undeclareDefine fails where the statement would still have to declare another variable, whose type may differ by platform.
func (f *function) undeclareDefine(n *Naming, assign *ast.AssignStmt, v *types.Var) bool {
	for _, target := range assign.Lhs {
		if other := f.Info.Defs[target.(*ast.Ident)]; other != nil && other != v && other.Name() != "_" {
			return v.Parent() == f.Scope // there it is still legal, and reuses a result of its own scope
		}
	}
	n.Defines = append(n.Defines, Offset(assign.TokPos))
	return true
}

func (f *function) undeclareVar(n *Naming, spec *ast.ValueSpec) bool {
	decl, name := f.Parent(spec).(*ast.GenDecl), spec.Names[0]
	if len(spec.Names) > 1 || !f.InList(f.Parent(decl)) {
		return false
	}
	if len(spec.Values) > 0 {
		end := name.End()
		if spec.Type != nil {
			end = spec.Type.End()
		}
		n.Vars = append(n.Vars, Var{between(decl.Pos(), name.Pos()), between(name.End(), end)})
		return !decl.Lparen.IsValid() && f.Erasable(decl.Pos(), end)
	}
	var removed ast.Node = spec
	if len(decl.Specs) == 1 {
		removed = decl
	}
	n.Removed = append(n.Removed, rangeOf(removed))

	// The declaration also sets the variable to nil, so the result must be nil whenever control gets here.
	result, _ := f.ErrorResult()
	setEarlier := f.AnyUse(result, func(u scope.Use) bool { return !u.Deferred && u.Ident.Pos() < spec.Pos() })
	repeats := f.LoopAround(spec, token.NoPos) != nil || f.HasGoto && f.labelBefore(spec.Pos())
	return !setEarlier && !repeats && f.Erasable(removed.Pos(), removed.End())
}

func (f *function) labelBefore(pos token.Pos) bool {
	for label := range code.All[*ast.LabeledStmt](f.Body) {
		return label.Pos() < pos
	}
	return false
}
