package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// merge makes the local v and the error result one variable, by turning v's declarations into assignments.
// It returns nil if any statement outside deferred code would then read another value.
func (f *function) merge(v *types.Var) *Naming {
	result, _ := f.errorResult()
	id := f.declaration(v)
	if id == nil || !code.Covers(f.body, id.Pos()) || f.anyUse(v, func(u use) bool { return u.timing >= lent }) {
		return nil
	}
	name := v.Name()
	if hasName(result) {
		name = result.Name()
	}
	if !f.nameIsFreeFor(v, name) || f.resultIsLiveAt(id) {
		return nil
	}
	n := f.callResult(name)
	for _, mention := range f.mentions[v] {
		if !f.undeclare(n, mention, v) {
			return nil
		}
	}
	renamed := f.mentions[v]
	if len(n.Removed) > 0 {
		renamed = renamed[1:]
	}
	n.rename(name, renamed)
	return n
}

// nameIsFreeFor reports whether, once the result is called name and v is gone, each mention of v would mean the
// result, and no other mention would come to.
func (f *function) nameIsFreeFor(v *types.Var, name string) bool {
	result, _ := f.errorResult()
	for _, other := range f.named[name] {
		switch {
		case other == v || other == result:
		case other.Parent() == f.scope || !code.Covers(f.node, other.Pos()):
			return false
		case slices.ContainsFunc(f.mentions[v], func(id *ast.Ident) bool {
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
	result, _ := f.errorResult()
	from, until := id.Pos(), f.body.End()
	if loop := f.loopAround(id, token.NoPos); loop != nil {
		from = loop.Pos()
	}
	if f.hasGoto {
		from = f.body.Pos()
	}
	for _, u := range f.uses(result) {
		switch {
		case u.timing == deferred:
		case u.timing != inline || f.owner(u.id) != f.node:
			return true
		case u.id.Pos() < from || u.id.Pos() >= until:
		case !f.hasGoto && u.id.Pos() > f.info.Defs[id].Parent().End() && f.overwritesAtTopLevel(u):
			until = u.id.Pos()
		default:
			return true
		}
	}
	return slices.ContainsFunc(f.returns, func(r *ast.ReturnStmt) bool {
		return len(r.Results) == 0 && from < r.Pos() && r.Pos() < until
	})
}

func (f *function) overwritesAtTopLevel(u use) bool {
	assign, ok := f.parent[u.id].(*ast.AssignStmt)
	if !ok || u.access != write || len(f.mentionsIn(f.info.Uses[u.id], assign.TokPos, assign.End())) > 0 {
		return false
	}
	parent := f.parent[assign]
	return parent == f.body || initOf(parent) == assign && f.parent[parent] == f.body
}

// undeclare adds to n what keeps one mention of v from declaring it.
func (f *function) undeclare(n *Naming, id *ast.Ident, v *types.Var) bool {
	switch parent := f.parent[id].(type) {
	case *ast.AssignStmt:
		return parent.Tok != token.DEFINE || id.Pos() > parent.TokPos || f.undeclareDefine(n, parent, v)
	case *ast.ValueSpec:
		return f.info.Defs[id] == nil || f.undeclareVar(n, parent)
	}
	return f.info.Defs[id] == nil
}

func (f *function) undeclareDefine(n *Naming, assign *ast.AssignStmt, v *types.Var) bool {
	define := Define{Statement: Offset(assign.Pos()), Operator: Offset(assign.TokPos)}
	for _, target := range assign.Lhs {
		other := f.info.Defs[target.(*ast.Ident)]
		if other == nil || other == v || other.Name() == "_" {
			continue
		}
		if v.Parent() == f.scope {
			return true // still legal, and it reuses a result of its own scope
		}
		// Declared a line earlier, the other variable would hide its namesake from the statement.
		hides := slices.ContainsFunc(f.named[other.Name()], func(obj types.Object) bool {
			return obj != other && f.mentioned(obj, assign)
		})
		text, ok := f.spell(other.Type(), assign.Pos())
		if !ok || hides || !f.inList(assign) {
			return false
		}
		define.Others = append(define.Others, Variable{other.Name(), text})
		define.values = append(define.values, f.assignedValue(target.(*ast.Ident)))
	}
	n.Defines = append(n.Defines, define)
	return true
}

func (f *function) undeclareVar(n *Naming, spec *ast.ValueSpec) bool {
	decl, name := f.parent[spec].(*ast.GenDecl), spec.Names[0]
	if len(spec.Names) > 1 || !f.inList(f.parent[decl]) {
		return false
	}
	if len(spec.Values) > 0 {
		end := name.End()
		if spec.Type != nil {
			end = spec.Type.End()
		}
		n.Vars = append(n.Vars, Var{between(decl.Pos(), name.Pos()), between(name.End(), end)})
		return !decl.Lparen.IsValid() && f.erasable(decl.Pos(), end)
	}
	var removed ast.Node = spec
	if len(decl.Specs) == 1 {
		removed = decl
	}
	n.Removed = append(n.Removed, rangeOf(removed))

	// The declaration also sets the variable to nil, so the result must be nil whenever control gets here.
	result, _ := f.errorResult()
	setEarlier := f.anyUse(result, func(u use) bool { return u.timing != deferred && u.id.Pos() < spec.Pos() })
	repeats := f.loopAround(spec, token.NoPos) != nil || f.hasGoto && f.labelBefore(spec.Pos())
	return !setEarlier && !repeats && f.erasable(removed.Pos(), removed.End())
}

func (f *function) labelBefore(pos token.Pos) bool {
	for n := range ast.Preorder(f.body) {
		if _, ok := n.(*ast.LabeledStmt); ok && n.Pos() < pos {
			return true
		}
	}
	return false
}
