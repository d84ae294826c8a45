package fixplan

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// merge makes the local v and the error result one variable, by turning v's declarations into assignments.
// It returns nil if any statement outside deferred code would then read another value.
func (f *function) merge(v *types.Var) *naming {
	id, name := f.Declaration(v), v.Name()
	if scope.HasName(f.ErrorResult) {
		name = f.ErrorResult.Name()
	}
	isShared := f.IsShared(v) || f.IsShared(f.ErrorResult)
	if id == nil || !code.Within(id, f.Body) || isShared || !f.nameIsFreeFor(v, name) || f.resultIsLiveIn(v) {
		return nil
	}
	n := f.callResult(name)
	n.Renames.set(name, f.Mentions[v]...)
	for _, mention := range f.Mentions[v] {
		if !f.undeclare(n, mention, v) {
			return nil
		}
	}
	return n
}

// nameIsFreeFor reports whether, once the result is called name and v is gone, each mention of v would mean the
// result, and no other mention would come to.
func (f *function) nameIsFreeFor(v *types.Var, name string) bool {
	return !slices.ContainsFunc(f.Named[name], func(other types.Object) bool {
		if other == v || other == f.ErrorResult {
			return false
		}
		isOuter := other.Parent() == f.Scope || !code.Covers(f.Node, other.Pos())
		return isOuter || (name != v.Name() || other.Pos() < v.Pos()) &&
			len(f.MentionsIn(v, other.Pos(), other.Parent().End())) > 0
	})
}

// resultIsLiveIn reports whether what the result holds in the scope of v may yet be read by anything but deferred code.
func (f *function) resultIsLiveIn(v *types.Var) bool {
	result, from := f.ErrorResult, f.LoopStart(f.Declaration(v), token.NoPos)
	if f.HasGoto {
		from = f.Body.Pos()
	}
	if !scope.HasName(result) {
		return slices.ContainsFunc(f.bareReturns(), func(end token.Pos) bool { return from < end })
	}
	for _, step := range f.Flow.StepsOf(result) {
		isReturned := step.Kind == flow.Assign && step.Node == step.Stmt
		if step.Kind != flow.Watch && !isReturned && step.Node.Pos() >= from {
			// The first mention may overwrite it on every path, where v is gone.
			isGone := !f.HasGoto && step.Node.Pos() > v.Parent().End()
			isOverwritten := step.Kind == flow.Assign && code.IsNode[*ast.AssignStmt](step.Stmt)
			return !isGone || !isOverwritten || f.Parent(f.Whole(step.Stmt)) != f.Body
		}
	}
	return false
}

// undeclare adds to n what keeps one mention of v from declaring it.
func (f *function) undeclare(n *naming, id *ast.Ident, v *types.Var) bool {
	declares := f.Info.Defs[id] != nil
	if spec, ok := f.Parent(id).(*ast.ValueSpec); ok && declares {
		return f.undeclareVar(n, spec)
	}
	assign, ok := f.Parent(id).(*ast.AssignStmt)
	if !ok || assign.Tok != token.DEFINE || id.Pos() > assign.TokPos {
		return !declares
	}
	// The statement may still have to declare another variable, whose type may differ by platform.
	for _, target := range assign.Lhs {
		if other := f.Info.Defs[target.(*ast.Ident)]; other != nil && other != v && other.Name() != "_" {
			return v.Parent() == f.Scope // there it is still legal, and reuses a result of its own scope
		}
	}
	n.Defines = append(n.Defines, assign.TokPos)
	return true
}

func (f *function) undeclareVar(n *naming, spec *ast.ValueSpec) bool {
	decl, name := f.Parent(spec).(*ast.GenDecl), spec.Names[0]
	if len(spec.Names) > 1 || !f.InList(f.Parent(decl)) {
		return false
	}
	if len(spec.Values) > 0 {
		end := cmp.Or[ast.Expr](spec.Type, name).End()
		n.Erased = append(n.Erased, between(decl.Pos(), name.Pos()), between(name.End(), end))
		return !decl.Lparen.IsValid() && f.Erasable(decl.Pos(), end)
	}
	var removed ast.Node = spec
	if len(decl.Specs) == 1 {
		removed = decl
	}
	n.Removed = append(n.Removed, removed)
	delete(n.Renames, name)

	// The declaration also sets the variable to nil, so the result must be nil whenever control gets here.
	step := f.Flow.StepOf(spec)
	isSetEarlier := slices.ContainsFunc(f.Flow.StepsOf(f.ErrorResult), func(other *flow.Step) bool {
		return other.Kind != flow.Watch && other.Node != other.Stmt && other.Node.Pos() < spec.Pos()
	})
	runsOnce := !f.InLoop(spec) && step != nil && !step.Reaches(step)
	return !isSetEarlier && runsOnce && f.Erasable(removed.Pos(), removed.End())
}
