package skippedcleanup

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

// fails reports whether ret tells the caller of a failure, or that there is nothing.
func (f *function) fails(ret *ast.ReturnStmt, known paths.Known) bool {
	after := f.graph().After(ret, known)
	if f.Result != nil && after.Var(f.Result) == paths.NonZero || f.followsFailure(ret, known) {
		return true
	}
	others := slices.DeleteFunc(slices.Collect(f.Signature.Results().Variables()), func(v *types.Var) bool { return v == f.Result })
	if len(others) == 0 {
		return false
	}
	if last := others[len(others)-1]; isBool(last.Type()) {
		return after.Var(last) == paths.Zero
	}
	return !slices.ContainsFunc(others, func(v *types.Var) bool { return after.Var(v) != paths.Zero })
}

// followsFailure reports whether ret stands in a branch for an error.
func (f *function) followsFailure(ret *ast.ReturnStmt, known paths.Known) bool {
	test, ok := f.parent(f.parent(ret)).(*ast.IfStmt)
	if !ok {
		return false
	}
	for v := range code.Locals(f.Info, test.Cond) {
		if code.IsError(v.Type()) && known.Var(v) == paths.NonZero {
			return true
		}
	}
	return false
}

// processExits exempts a failure that ends the process, which frees the value as well as its Close would have. A
// deferred release is still reported, since its author wants it on every path.
func (r *resource) processExits(ret *ast.ReturnStmt, known paths.Known, skipped *release) bool {
	return r.variable != nil && !skipped.deferred && r.fails(ret, known) && r.fatalFailures.has(r.Func)
}

// onlyFailuresRelease exempts the successful returns of a function that releases only where it fails: it hands the
// resource to its caller.
func (r *resource) onlyFailuresRelease() bool {
	if r.variable != nil && r.Signature.Results().Len() == 0 {
		return true
	}
	// A function without results tells its caller nothing, so another must be there to release what it has taken.
	if r.lock != nil && r.Signature.Results().Len() == 0 && !r.unlockers.anyUnlocks(r.lockObject()) {
		return false
	}
	for _, rel := range r.proofs {
		node := r.nodeOf(rel.site)
		if ret, ok := node.(*ast.ReturnStmt); ok && !r.fails(ret, r.untilRelease[ret]) {
			return false
		}
		if rel.guarded {
			continue
		}
		released := r.graph().From(node, r.graph().After(node, r.untilRelease[node]), paths.Search{Stop: r.isReplacedAt})
		for n, known := range released {
			if ret, ok := n.(*ast.ReturnStmt); ok && !r.fails(ret, known) {
				return false
			}
		}
	}
	return true
}

// isLentForGood exempts what follows a call that took the value as a reader or writer, where only the failure of that
// call releases it: after a success, the callee goes on using it.
func (r *resource) isLentForGood(ret *ast.ReturnStmt) bool {
	last := r.proofs[len(r.proofs)-1].site
	if r.variable == nil || ret.Pos() < last.Pos() || !r.onlyFailuresRelease() {
		return false
	}
	return slices.ContainsFunc(r.stepsWhileHeld(r.variable), func(step *flow.Step) bool {
		call, ok := r.parent(step.Node).(*ast.CallExpr)
		return ok && call.Fun != step.Node && !onlyStreams(code.CalleeName(r.Info, call)) && code.IsError(r.resultOf(call))
	})
}

// onlyStreams reports whether callee is done with a reader or writer when it returns, unless it returns another.
func onlyStreams(callee string) bool {
	return strings.HasPrefix(callee, "io.") || strings.HasPrefix(callee, "fmt.")
}

// decidedByState exempts a return below a release that the search takes for skipped, where it may not be: the release
// is in a loop or in every case that is written out, or depends on state that the search cannot follow.
func (r *resource) decidedByState(ret *ast.ReturnStmt) bool {
	return slices.ContainsFunc(r.proofs[:countAbove(r.proofs, ret.Pos())], func(rel *release) bool {
		for outer := r.parent(rel.site); !code.Within(ret, outer) && !leaves(outer); outer = r.parent(outer) {
			switch outer := outer.(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				if !code.Within(r.start, outer) {
					return true
				}
			case *ast.CaseClause:
				return r.releasesInEach(r.parent(outer).(*ast.BlockStmt).List...)
			case *ast.IfStmt:
				if r.guards(outer, rel.site, rel.subject) {
					takenUnderCondition := !code.Within(ret, r.parent(r.stmt))
					return takenUnderCondition || r.changesSinceAcquisition(outer.Cond) || r.notesThatItHolds(outer) || r.releasesInEach(branchesOf(r.chainOf(outer))...)
				}
			}
		}
		return false
	})
}

// chainOf returns the first if statement of the chain of if and else that test is in.
func (f *function) chainOf(test *ast.IfStmt) *ast.IfStmt {
	if above, ok := f.parent(test).(*ast.IfStmt); ok && above.Else == test {
		return f.chainOf(above)
	}
	return test
}

// releasesInEach reports whether there are several branches, each of which releases or leaves.
func (r *resource) releasesInEach(branches ...ast.Stmt) bool {
	return len(branches) > 1 && !slices.ContainsFunc(branches, func(branch ast.Stmt) bool { return len(r.releasesAt(branch)) == 0 && !leaves(branch) })
}

// notesThatItHolds reports whether a branch of test sets a field, by which the function may tell others to release.
func (r *resource) notesThatItHolds(test *ast.IfStmt) bool {
	return test.Else != nil && slices.ContainsFunc([]ast.Node{test.Body, test.Else}, func(branch ast.Node) bool {
		for a := range code.AllAssignments(branch) {
			if p := placeOf(r.Info, a.Target); p.root == r.place.root && p.path != "" && len(r.releasesAt(branch)) == 0 {
				return true
			}
		}
		return false
	})
}

func (r *resource) changesSinceAcquisition(cond ast.Expr) bool {
	for v := range code.Locals(r.Info, cond) {
		if !code.IsError(v.Type()) && slices.ContainsFunc(r.stepsWhileHeld(v), func(step *flow.Step) bool {
			return step.Writes && !step.Declares
		}) {
			return true
		}
	}
	return false
}
