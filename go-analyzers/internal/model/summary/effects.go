package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Tracer returns what traces the values of the package's functions.
func (in *Facts) Tracer() *trace.Package { return new(*in.tracer) }

// effects returns those of the function that fun evaluates to. It is nil for one that cannot be seen, and for the
// standard library, which package known describes.
func (in *Facts) effects(fun ast.Expr) *trace.Effects {
	fun = in.resolve(fun)
	if callee := typeutil.StaticCallee(in.info, &ast.CallExpr{Fun: fun}); callee != nil && in.isLibrary(callee) {
		return nil
	}
	if code.Call(fun) != nil || in.info.Types[fun].IsBuiltin() {
		return nil
	}
	if s := in.value(fun); s != nil {
		return &s.Effects
	}
	return nil
}

func (in *Facts) isLibrary(fn *types.Func) bool {
	return fn.Pkg() != in.pkg && trace.IsStandard(fn.Pkg())
}

func (in *Facts) closeEffects(t types.Type) *trace.Effects {
	member, _, _ := types.LookupFieldOrMethod(t, true, nil, "Close")
	if method, ok := member.(*types.Func); ok && !in.isLibrary(method) && !types.IsInterface(method.Signature().Recv().Type()) {
		return &in.Function(method.Origin()).Effects
	}
	return nil
}

func (fn *function) inferEffects() {
	if recv := fn.Signature.Recv(); recv != nil && fn.Follows(recv.Type()) {
		fn.out.Effects.Receiver = fn.effectsOn(recv)
	}
	for i := range fn.Signature.Params().Len() {
		param := fn.Signature.Params().At(i)
		if !fn.FollowsParameter(param.Type(), fn.Signature) && !fn.releasesDirectly(param) {
			continue
		}
		if effects := fn.effectsOn(param); effects != nil {
			fn.out.Effects.Params = append(fn.out.Effects.Params, make([][]trace.Effect, i+1-len(fn.out.Effects.Params))...)
			fn.out.Effects.Params[i] = effects
		}
	}
	for _, root := range fn.LockRoots() {
		if root != nil && (root == fn.Signature.Recv() || code.IndexIn(fn.Signature.Params(), root) >= 0) {
			continue
		}
		for _, e := range fn.effectsOn(root) {
			if root != nil {
				e.Path = trace.Elsewhere
			}
			isUnlock := e.Act == known.Release && (e.How == "Unlock" || e.How == "RUnlock")
			isTold := isUnlock || root == nil && trace.IsPaired(e)
			if isTold && !slices.Contains(fn.out.Effects.Globals, e) {
				fn.out.Effects.Globals = append(fn.out.Effects.Globals, e)
			}
		}
	}
}

// releasesDirectly reports whether the function closes a descriptor, or removes a path, that it gets in param.
func (fn *function) releasesDirectly(param *types.Var) bool {
	return code.Is[*types.Basic](param.Type()) && len(fn.Body.List) <= trace.ShortBody &&
		slices.ContainsFunc(fn.Names(param), func(c inspector.Cursor) bool {
			call, ok := c.Parent().Node().(*ast.CallExpr)
			return ok && known.Arguments[code.CalleeName(fn.info, call)].Has(known.Ends)
		})
}

// maxEffects bounds the effects that are told of the parts of one value, other than those on locks.
const maxEffects = 24

// effectsOn sums up what happens to a variable. Of a lock it tells only what lasts beyond the call.
func (fn *function) effectsOn(root *types.Var) (effects []trace.Effect) {
	events := fn.Events(root)
	locks := map[lock][]trace.Event{}
	for _, e := range events {
		if trace.IsPaired(e.Effect) {
			locks[lock{e.Path, e.How}] = append(locks[lock{e.Path, e.How}], e)
		}
	}
	count, results := 0, fn.Signature.Results()
	for _, event := range events {
		e := fn.Outside(event)
		switch {
		case e.How == "Seek" && e.Path == "":
			// Its caller then no longer reads on from where it has written.
		case e.How == "Next" && e.Path == "" && results.Len() == 1 && code.IsBool(results.At(0).Type()):
			// Its caller may learn from it that the rows have run out.
		case e.How == "Next" && e.Path == "" && runsToItsEnd(event.At):
			e = trace.Effect{Act: known.Unknown}
		case e.Act == known.Use, e.Act == known.Replace && e.Path == "":
			continue
		case trace.IsPaired(e):
			e.Act = fn.lasting(locks[lock{e.Path, e.How}], events)
			if e.Act == 0 || e.Act == known.Acquire && e.Conditional && e.Path != trace.Elsewhere {
				continue
			}
		case e.Act.Has(known.Escape) && known.Methods[e.How].Has(known.Ends):
			e = trace.Effect{Act: known.Escape, Path: e.Path, How: e.How}
		case !e.Act.Has(known.Ends | known.Signal | known.Drain | known.Flush | known.Sync | known.Return):
			e = trace.Effect{Act: e.Act, Path: e.Path, Wrapped: e.Wrapped}
		}
		if slices.Contains(effects, e) {
			continue
		}
		if e.Path != "" && !trace.IsPaired(e) {
			if count++; count == maxEffects {
				e = trace.Effect{Act: known.Unknown}
			} else if count > maxEffects {
				continue
			}
		}
		effects = append(effects, e)
	}
	if e, ok := fn.endsInEachBranch(events); ok {
		effects = append(effects, e)
	}
	return effects
}

// endsInEachBranch returns the release that the function makes in any case, although each single one is conditional.
func (fn *function) endsInEachBranch(events []trace.Event) (release trace.Effect, ok bool) {
	events = slices.DeleteFunc(slices.Clone(events), func(e trace.Event) bool {
		return e.Path != "" || !e.Act.Has(known.Release|known.Commit|known.Rollback) || e.Conditional || trace.IsPaired(e.Effect)
	})
	if len(events) < 2 {
		return release, false
	}
	g, ends, dropped := fn.Graph(fn.Signature, fn.Body), map[ast.Node]bool{}, true
	for _, e := range events {
		if ends[g.NodeAt(e.At)], dropped = true, dropped && e.Dropped; e.Act != known.Commit {
			release = e.Effect
		}
	}
	reached := g.FromEntry(nil, paths.Search{Stop: func(n ast.Node) bool { return ends[n] }}).Nodes()
	release.Dropped = dropped
	return release, release.Act != 0 && len(reached) > 0 && !slices.ContainsFunc(reached, func(n ast.Node) bool {
		return code.IsNode[*ast.ReturnStmt](n) && !ends[n]
	})
}

type lock struct {
	path code.Path
	how  string
}

// lasting returns what the events on one lock come to, among all those on its variable: 0 where the function gives back
// what it takes, other than to fail, and Unknown where it takes back what it gives.
func (fn *function) lasting(events, all []trace.Event) known.Act {
	var acts known.Act
	for _, e := range events {
		acts |= e.Act
	}
	first := events[0]
	leavesReleaseToOthers := func(e trace.Event) bool { return e.Captured && e.Path == first.Path }
	switch {
	case acts == known.Acquire && slices.ContainsFunc(all, leavesReleaseToOthers):
		return 0
	case acts == first.Act:
		return acts
	case first.Act != known.Acquire:
		return known.Unknown
	case !slices.ContainsFunc(events[1:], func(e trace.Event) bool { return e.Act == known.Acquire || !fn.failsAfter(e) }):
		return known.Acquire
	}
	return 0
}

// runsToItsEnd reports whether c is the condition of a loop that nothing else ends.
func runsToItsEnd(c inspector.Cursor) bool {
	loop, leaves := c.Parent().Node(), func(jump *ast.BranchStmt) bool { return jump.Tok != token.CONTINUE }
	return c.ParentEdgeKind() == edge.ForStmt_Cond && !code.Has[*ast.ReturnStmt](loop) &&
		!code.Any(code.Own[*ast.BranchStmt](loop), leaves)
}

// failsAfter reports whether the block of e ends in a return that gives an error, or false.
func (fn *function) failsAfter(e trace.Event) bool {
	ret, _ := code.Last(e.At.Parent().Parent().Node()).(*ast.ReturnStmt)
	if ret == nil || len(ret.Results) == 0 || e.Deferred || e.Conditional || ret == code.Last(fn.Body) {
		return false
	}
	last := ret.Results[len(ret.Results)-1]
	isFailure := code.IsError(fn.info.TypeOf(last)) && (fn.NeverNil(last) || fn.GuardsAt(e.At).OnFailure)
	return isFailure || code.Object(fn.info, last) == types.Universe.Lookup("false")
}
