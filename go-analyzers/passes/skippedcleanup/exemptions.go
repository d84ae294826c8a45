package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/helper"
	"govet-defer/go-analyzers/internal/model/paths"
)

// releasedByEarlierDefer exempts a resource that a defer, or a literal, above the acquisition may take care of.
func (r *resource) releasedByEarlierDefer() bool {
	isEarlier := func(pos token.Pos) bool { return pos.IsValid() && pos < r.stmt.Pos() }
	if r.lock != nil {
		above := r.releases[:len(r.releases)-len(r.after())]
		inSameBranch := slices.ContainsFunc(above[max(0, len(above)-nearby):], func(rel *release) bool { return rel.deferred && within(r.stmt, rel.block) })
		return inSameBranch || isEarlier(r.firstLastingDefer(r.place)) || isEarlier(r.firstDeferredUnlock())
	}
	return isEarlier(r.firstCapture(r.variable)) || slices.ContainsFunc(r.builtOn(), func(p place) bool { return isEarlier(r.firstLastingDefer(p)) })
}

// nearby is how many releases above an acquisition are searched for a defer in its own branch.
const nearby = 32

// firstCapture returns where v is first captured, or its address taken.
func (f *function) firstCapture(v *types.Var) token.Pos {
	if f.captures == nil {
		f.captures = map[*types.Var]token.Pos{}
		for _, step := range slices.Backward(f.Steps) {
			if step.Kind == flow.Watch || step.Kind == flow.Escape {
				f.captures[step.Var] = step.Node.Pos()
			}
		}
	}
	return f.captures[v]
}

// firstLastingDefer returns the first deferred release of p that is not in a branch which returns.
func (f *function) firstLastingDefer(p place) token.Pos {
	if f.lastingDefers == nil {
		f.lastingDefers = map[place]token.Pos{}
		for p, releases := range f.releases {
			for _, rel := range slices.Backward(releases) {
				if rel.deferred && (rel.block == f.Body || !returns(rel.block)) {
					f.lastingDefers[p] = rel.site.Pos()
				}
			}
		}
	}
	return f.lastingDefers[p]
}

func returns(branch ast.Node) bool {
	list := statementsOf(branch)
	if len(list) == 0 {
		return false
	}
	_, ok := list[len(list)-1].(*ast.ReturnStmt)
	return ok
}

// lastsOneTest exempts a value in a test file, where an early return fails the test and the leak ends with it.
// A lock is no such value: it makes the test hang.
func (r *resource) lastsOneTest() bool {
	return r.variable != nil && code.InTestFile(r.pass.Fset, r.acquisition.Pos())
}

// commandTypes are those by which the common libraries for command lines call the function that runs a command.
var commandTypes = []string{"cobra.Command", "cli.Command", "cli.Context"}

// lastsOneCommand exempts a value that the function of a command closes at its end: the process exits after that.
func (r *resource) lastsOneCommand() bool {
	if r.variable == nil || r.Signature.Params().Len() == 0 || r.releases[0].how != "Close" {
		return false
	}
	name := types.TypeString(r.Signature.Params().At(0).Type(), (*types.Package).Name)
	return slices.Contains(commandTypes, strings.TrimPrefix(name, "*"))
}

// heldByCaller exempts a lock that the function releases before it first takes it, and so is to return with.
func (r *resource) heldByCaller() bool {
	return r.lock != nil && r.releases[0].site.Pos() < r.takes[r.place][0].Pos()
}

// freesNothing exempts a writer that only buffers, and a reader on top of another: their Close frees nothing.
func (r *resource) freesNothing() bool {
	if r.variable == nil || r.removes || !code.HasMethod(r.variable.Type(), "Close") {
		return false
	}
	t := r.variable.Type()
	if strings.HasPrefix(code.CalleeName(r.Info, r.acquisition), "os/exec.Cmd.") {
		return true // the command closes its pipes
	}
	if code.TypeName(t) == "mime/multipart.Part" {
		return true
	}
	for i := range code.Arguments(r.Info, r.acquisition) {
		below := code.ParameterType(r.Info, r.acquisition, i)
		if types.IsInterface(below) && !code.HasMethod(below, "Close") &&
			(code.HasMethod(below, "Write") || code.HasMethod(below, "Read") && code.HasMethod(t, "Read")) {
			return true
		}
	}
	return false
}

// closeCommits exempts a writer whose Close is not deferred, and that opened nothing or ends with its owner. That Close
// publishes what was written, so a failure skips it on purpose.
func (r *resource) closeCommits() bool {
	if r.variable == nil || !code.HasMethod(r.variable.Type(), "Write") || code.HasMethod(r.variable.Type(), "Read") {
		return false
	}
	owner, _ := code.Method(r.Info, r.acquisition)
	if r.canFail() && !r.firstLastingDefer(placeOf(r.Info, owner)).IsValid() {
		return false
	}
	return !slices.ContainsFunc(r.proofs, func(rel *release) bool { return rel.deferred || rel.how != "Close" })
}

// canFail reports whether the acquisition has an error result.
func (r *resource) canFail() bool {
	err, _ := code.ErrorResult(code.Signature(r.Info, r.acquisition))
	return err != nil
}

// closeOnlyFlushes is the same for a type of which the code says so.
func (r *resource) closeOnlyFlushes() bool {
	return !slices.ContainsFunc(r.proofs, func(rel *release) bool {
		if _, method := code.Method(r.Info, rel.call); method != "Close" {
			return true
		}
		callee := r.Facts.Callee(rel.call)
		return callee == nil || !callee.OnlyFlushes
	})
}

// acquisitionFailed exempts a return that depends on a status which came with the value, as in "if !ok" or
// "if isRetryable(err)". Plain nil tests of the error never lead here, since the search knows their outcome.
func (r *resource) acquisitionFailed(ret *ast.ReturnStmt, known paths.Known) bool {
	for n := ast.Node(ret); n != nil && n.Pos() > r.start.Pos() || n != nil && within(r.start, n) && r.parent(r.start) == n; n = r.parent(n) {
		var tests []ast.Node
		switch n := n.(type) {
		case *ast.IfStmt:
			if len(r.releasesAt(branchAround(n, ret))) == 0 {
				tests = append(tests, n.Cond)
			}
		case *ast.CaseClause:
			if len(r.releasesAt(n)) == 0 {
				tests = r.testsOf(n)
			}
		}
		if slices.ContainsFunc(tests, func(test ast.Node) bool { return r.testsStatus(test, known, 0) }) {
			return true
		}
	}
	return false
}

func (r *resource) testsOf(clause *ast.CaseClause) (tests []ast.Node) {
	switch s := r.parent(r.parent(clause)).(type) {
	case *ast.TypeSwitchStmt:
		tests = append(tests, s.Assign)
	case *ast.SwitchStmt:
		if s.Tag != nil {
			return []ast.Node{s.Tag}
		}
		for _, e := range clause.List {
			tests = append(tests, e)
		}
	}
	return tests
}

// testsStatus reports whether test reads a status that came from the acquisition, or something made from one.
func (r *resource) testsStatus(test ast.Node, known paths.Known, depth int) bool {
	for id := range code.Own[*ast.Ident](test) {
		read := r.ReadAt(id)
		if read == nil || read.Var == r.variable {
			continue
		}
		cond, _ := r.parent(id).(ast.Expr)
		x, _ := code.NilTest(r.Info, cond, true)
		origins := read.Origins()
		for _, origin := range origins {
			if origin.Value == nil || origin.Node.Pos() < r.start.Pos() {
				continue
			}
			if within(origin.Node, r.start) {
				decided := x != nil && (known.Var(read.Var) != paths.NonZero || len(origins) > 1)
				if !decided && r.isStatus(read.Var) {
					return true
				}
			} else if depth < 2 && r.testsStatus(origin.Value, known, depth+1) {
				return true
			}
		}
	}
	return false
}

// isStatus reports whether v, which came with the value, may tell that there is none.
func (r *resource) isStatus(v *types.Var) bool {
	if code.ImplementsError(v.Type()) || isBool(v.Type()) {
		return true
	}
	return !r.canFail() && !isLive(v.Type())
}

// fails reports whether ret tells the caller of a failure, or that there is nothing.
func (r *resource) fails(ret *ast.ReturnStmt, known paths.Known) bool {
	after := r.graph().After(ret, known)
	if r.Result != nil && after.Var(r.Result) == paths.NonZero || r.followsFailure(ret, known) {
		return true
	}
	others := slices.DeleteFunc(slices.Collect(r.Signature.Results().Variables()), func(v *types.Var) bool { return v == r.Result })
	if len(others) == 0 {
		return false
	}
	if last := others[len(others)-1]; isBool(last.Type()) {
		return after.Var(last) == paths.Zero
	}
	return !slices.ContainsFunc(others, func(v *types.Var) bool { return after.Var(v) != paths.Zero })
}

// followsFailure reports whether ret stands in a branch for an error.
func (r *resource) followsFailure(ret *ast.ReturnStmt, known paths.Known) bool {
	test, ok := r.parent(r.parent(ret)).(*ast.IfStmt)
	if !ok {
		return false
	}
	for v := range code.Locals(r.Info, test.Cond) {
		if code.IsError(v.Type()) && known.Var(v) == paths.NonZero {
			return true
		}
	}
	return false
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

// isNewDescriptor reports whether the standard library has opened the value, so that nothing else can know of it.
func (r *resource) isNewDescriptor() bool {
	callee := typeutil.Callee(r.Info, r.acquisition)
	return r.variable != nil && !r.removes && callee != nil && helper.IsStandard(callee.Pkg()) && r.canFail()
}

// isFromGetter exempts a value that a function which cannot fail only looks up.
func (r *resource) isFromGetter() bool {
	if r.variable == nil || r.canFail() || len(r.acquisition.Args) > 0 {
		return false
	}
	callee := r.Facts.Callee(r.acquisition)
	return callee != nil && callee.Lends.Has(r.index)
}

// isBorrowed exempts a value that the callee keeps too, or may: closing it on one path proves nothing about the others.
func (r *resource) isBorrowed() bool {
	if r.variable == nil || r.isNewDescriptor() {
		return false
	}
	if callee := r.Facts.Callee(r.acquisition); callee != nil {
		return callee.Lends.Has(r.index)
	}
	return !r.canFail() && !code.Is[*types.Signature](r.variable.Type()) && !strings.HasPrefix(strings.ToLower(code.Spelling(r.acquisition)), "new")
}

// decidedByState exempts a return below a release that the search takes for skipped, where it may not be: the release
// is in a loop or in every case that is written out, or depends on state that the search cannot follow.
func (r *resource) decidedByState(ret *ast.ReturnStmt) bool {
	return slices.ContainsFunc(r.proofs[:countAbove(r.proofs, ret.Pos())], func(rel *release) bool {
		for outer := r.parent(rel.site); !within(ret, outer) && !leaves(outer); outer = r.parent(outer) {
			switch outer := outer.(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				if !within(r.start, outer) {
					return true
				}
			case *ast.CaseClause:
				return r.releasesInEach(r.parent(outer).(*ast.BlockStmt).List...)
			case *ast.IfStmt:
				if r.guards(outer, rel.site, rel.subject) {
					takenUnderCondition := !within(ret, r.parent(r.stmt))
					return takenUnderCondition || r.changesSinceAcquisition(outer.Cond) || r.notesThatItHolds(outer) || r.releasesInEach(branchesOf(outer)...)
				}
			}
		}
		return false
	})
}

// releasesInEach reports whether there are several branches, each of which releases or leaves.
func (r *resource) releasesInEach(branches ...ast.Stmt) bool {
	return len(branches) > 1 && !slices.ContainsFunc(branches, func(branch ast.Stmt) bool { return len(r.releasesAt(branch)) == 0 && !leaves(branch) })
}

// branchesOf lists the blocks of a chain of if and else.
func branchesOf(stmt ast.Stmt) []ast.Stmt {
	switch stmt := stmt.(type) {
	case nil:
		return nil
	case *ast.IfStmt:
		return append(branchesOf(stmt.Else), stmt.Body)
	}
	return []ast.Stmt{stmt}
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

func leaves(branch ast.Node) bool {
	list := statementsOf(branch)
	if len(list) == 0 {
		return false
	}
	switch list[len(list)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	return false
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

func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}
