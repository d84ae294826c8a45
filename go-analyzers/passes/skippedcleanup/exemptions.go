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
	"govet-defer/go-analyzers/internal/model/summary"
)

// releasedByEarlierDefer exempts a resource that a defer, or a literal, above the acquisition may take care of.
func (r *resource) releasedByEarlierDefer() bool {
	isEarlier := func(pos token.Pos) bool { return pos.IsValid() && pos < r.stmt.Pos() }
	if r.lock != nil {
		above := r.releases[:len(r.releases)-len(r.after())]
		inSameBranch := slices.ContainsFunc(above[max(0, len(above)-nearby):], func(rel *release) bool { return rel.deferred && code.Within(r.stmt, rel.block) })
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

// lastsOneTest exempts a value in a test or a test's helper, where an early return fails the test and the leak ends with it.
// A lock is no such value: it makes the test hang.
func (r *resource) lastsOneTest() bool {
	return r.variable != nil && (code.InTestFile(r.pass.Fset, r.acquisition.Pos()) || r.fileImportsTesting())
}

func (r *resource) fileImportsTesting() bool {
	return slices.ContainsFunc(r.pass.Files, func(file *ast.File) bool {
		return code.Within(r.acquisition, file) && slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"testing"` })
	})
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
	if code.TypeName(t) == "mime/multipart.Part" || code.CalleeName(r.Info, r.acquisition) == "archive/zip.File.Open" {
		return true // a part of a larger stream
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

// closeOnlyFlushes exempts a value whose Close, by its code, only writes out a buffer.
func (r *resource) closeOnlyFlushes() bool {
	return !slices.ContainsFunc(r.proofs, func(rel *release) bool {
		if _, method := code.Method(r.Info, rel.call); method != "Close" {
			return true
		}
		callee := r.Facts.Callee(rel.call)
		return callee == nil || !callee.OnlyFlushes
	})
}

// isStopwatch exempts a function that only takes the time, and is not deferred: the author measures the successes.
func (r *resource) isStopwatch() bool {
	callee := r.Facts.Callee(r.acquisition)
	return callee != nil && callee.Stopwatch && !slices.ContainsFunc(r.proofs, func(rel *release) bool { return rel.deferred })
}

// closeCommits exempts a writer whose Close is not deferred, and that opened nothing or ends with its owner. That Close
// publishes what was written, so a failure skips it on purpose.
func (r *resource) closeCommits() bool {
	if r.variable == nil || !code.HasMethod(r.variable.Type(), "Write") || code.HasMethod(r.variable.Type(), "Read") {
		return false
	}
	if r.canFail() && !r.ownerIsClosed() {
		return false
	}
	return !slices.ContainsFunc(r.proofs, func(rel *release) bool { return rel.deferred || rel.how != "Close" })
}

// endsWithOwner exempts a transaction on something whose Close the function has deferred.
func (r *resource) endsWithOwner() bool {
	return r.ownerIsClosed() && !slices.ContainsFunc(r.proofs, func(rel *release) bool { return rel.deferred || rel.how != "Commit" })
}

func (r *resource) ownerIsClosed() bool {
	owner, _ := code.Method(r.Info, r.acquisition)
	return r.firstLastingDefer(placeOf(r.Info, owner)).IsValid()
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
	return !r.canFail() && !code.Is[*types.Signature](r.variable.Type()) && !strings.HasPrefix(strings.ToLower(code.ShortName(r.acquisition)), "new")
}

// isNewDescriptor reports whether the standard library has opened the value, so that nothing else can know of it.
func (r *resource) isNewDescriptor() bool {
	callee := typeutil.Callee(r.Info, r.acquisition)
	return r.variable != nil && !r.removes && callee != nil && summary.IsStandard(callee.Pkg()) && r.canFail()
}

// canFail reports whether the acquisition has an error result.
func (r *resource) canFail() bool {
	err, _ := code.ErrorResult(code.Signature(r.Info, r.acquisition))
	return err != nil
}
