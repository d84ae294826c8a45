package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// mayBeNil reports whether the method of t may be called on a nil pointer and answer that with an error, as a file's
// Close does. Any other method panics on nil, with the fix as without it.
func (f *function) mayBeNil(t target) bool {
	seen := map[types.Object]bool{}
	var mayBeNil func(e ast.Expr) bool
	mayBeNil = func(e ast.Expr) bool {
		e = code.Unconvert(f.info, e)
		v, held := code.Local(f.info, e), f.info.TypeOf(e)
		if results, ok := held.(*types.Tuple); ok {
			held = results.At(0).Type()
		}
		if v != nil && (types.IsInterface(held) || code.Covers(t.stmt, v.Pos()) && v.Kind() == types.ParamVar) {
			if seen[v] || f.guarded(e, v, token.NEQ) && !types.IsInterface(held) {
				return false
			}
			seen[v] = true
			return slices.ContainsFunc(f.sourcesOf(v), func(source ast.Expr) bool {
				if assign, ok := f.parent[source].(*ast.AssignStmt); ok && len(assign.Lhs) > len(assign.Rhs) {
					return f.acceptsNil(f.info.TypeOf(source).(*types.Tuple).At(0).Type(), t.method) && !f.notNil(e, 0)
				}
				return mayBeNil(source)
			})
		}
		return f.acceptsNil(held, t.method) && !f.notNil(e, 0)
	}
	return mayBeNil(t.value)
}

func (f *function) acceptsNil(t types.Type, method string) bool {
	member, _, _ := types.LookupFieldOrMethod(t, true, nil, method)
	fn, ok := member.(*types.Func)
	return ok && code.Is[*types.Pointer](t) && f.facts.Of(fn).Receiver.Fate.Has(summary.NilAware)
}

// maxDepth bounds the search through the package's own functions.
const maxDepth = 4

// notNil reports whether the pointer e is shown not to be nil where it is evaluated.
func (f *function) notNil(e ast.Expr, depth int) bool {
	e = code.Unconvert(f.info, e)
	if call := code.Call(e); call != nil {
		return f.givesValue(call, depth)
	}
	v := code.Local(f.info, e)
	switch {
	case v == nil:
		obj := code.Object(f.info, e)
		return code.Addressed(e) != nil || code.IsGlobal(obj) && isStandard(obj)
	case f.guarded(e, v, token.NEQ):
		return true
	case depth > maxDepth:
		return false
	}
	// Deferred code finds the value of the defer statement, or that of any assignment after it.
	fn, at := f.flow, f.stepOf(e)
	if literal := f.unit.flows[f.owner(e)]; literal.Owns(v) {
		fn, at = literal, f.stepIn(literal, e)
	}
	if at == nil || fn.VersionAt(v, at) == nil {
		return false
	}
	origins := fn.VersionAt(v, at).Origins()
	for _, step := range fn.StepsOf(v) {
		switch {
		case !step.Writes:
		case step.Kind != flow.Assign:
			return false
		case fn.Node != f.owner(e) && !step.Declares && at.Reaches(step):
			if code.Is[*types.Tuple](f.info.TypeOf(step.Value)) {
				return false
			}
			origins = append(origins, step)
		}
	}
	return !slices.ContainsFunc(origins, func(origin *flow.Step) bool {
		return origin.Value == nil || !f.notNil(origin.Value, depth+1) || !f.succeeded(fn, origin, at)
	})
}

// succeeded reports whether the error that comes with the value of origin, if any, is found to be nil before at.
func (f *function) succeeded(fn *flow.Func, origin, at *flow.Step) bool {
	if !code.Is[*types.Tuple](f.info.TypeOf(origin.Value)) {
		return true
	}
	var failure *types.Var
	for a := range code.Assignments(origin.Stmt) {
		if v := code.Local(f.info, a.Target); v != nil && code.IsError(v.Type()) {
			failure = v
		}
	}
	if ret, ok := at.Stmt.(*ast.ReturnStmt); ok && failure != nil && len(ret.Results) > 0 && f.is(ret.Results[len(ret.Results)-1], failure) {
		from := fn.VersionAt(failure, at).Origins()
		if len(from) == 1 && from[0].Stmt == origin.Stmt {
			return true // the caller gets both
		}
	}
	steps := fn.StepsOf(failure)
	first, _ := slices.BinarySearchFunc(steps, origin.Stmt.Pos(), func(s *flow.Step, pos token.Pos) int { return int(s.Node.Pos() - pos) })
	for _, test := range steps[first:] {
		if test.Kind != flow.Test || test.State != flow.Nil {
			continue
		}
		if !slices.ContainsFunc(test.Origins(), func(from *flow.Step) bool { return from.Stmt == origin.Stmt }) {
			return false
		}
		branch, isIf := test.Stmt.(*ast.IfStmt)
		_, after, _ := f.siblings(origin.Stmt)
		atOnce := isIf && (branch.Init == origin.Stmt || len(after) > 0 && after[0] == branch)
		if test.Dominates(at) || atOnce && !code.Covers(branch, at.Stmt.Pos()) && f.leaves(branch.Body) && f.implies(branch.Cond, false, failure, token.EQL) {
			return true
		}
	}
	return false
}

// givesValue reports whether the first result of call is not nil, unless its error says that it has failed.
func (f *function) givesValue(call *ast.CallExpr, depth int) bool {
	callee := typeutil.Callee(f.info, call)
	if _, builtin := callee.(*types.Builtin); builtin || isStandard(callee) {
		return code.Name(callee) != "os.NewFile"
	}
	g := f.unit.indexOf(callee)
	if g == nil || depth > maxDepth {
		return false
	}
	return !slices.ContainsFunc(g.flow.Returns, func(ret *flow.Step) bool {
		if g.flow.Result != nil {
			if _, outcome := g.flow.Outcome(ret); outcome == flow.NonNil {
				return false
			}
		}
		results := ret.Node.(*ast.ReturnStmt).Results
		return len(results) == 0 || !g.notNil(results[0], depth+1)
	})
}

// mayGiveTypedNil reports whether call may give an error that holds a nil pointer.
func (f *function) mayGiveTypedNil(call *ast.CallExpr) bool {
	if callee := f.facts.Callee(call); callee != nil && callee.NeverNil {
		return true
	}
	return f.returnsTypedNil(call, 0)
}

func (f *function) returnsTypedNil(call *ast.CallExpr, depth int) bool {
	g := f.unit.indexOf(typeutil.Callee(f.info, call))
	if g == nil || g.flow.Result == nil || depth > maxDepth {
		return false
	}
	return slices.ContainsFunc(g.flow.Returns, func(ret *flow.Step) bool {
		value, _ := g.flow.Outcome(ret)
		values := []ast.Expr{value}
		if value == nil {
			values = g.sourcesOf(g.flow.Result)
		} else if v := code.Local(g.info, value); v != nil && code.IsError(v.Type()) {
			values = g.sourcesOf(v)
		}
		return slices.ContainsFunc(values, func(value ast.Expr) bool {
			if code.Is[*types.Pointer](g.info.TypeOf(value)) {
				return !g.notNil(value, depth+1)
			}
			return code.Call(value) != nil && g.returnsTypedNil(code.Call(value), depth+1)
		})
	})
}
