package resource

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// HoldsNothingAt reports whether it is shown that nothing is lost where exit leaves r unreleased.
func (r *Resource) HoldsNothingAt(exit Exit) bool {
	switch {
	case r.Kind != Value:
		return false
	case r.Holds == known.Borrowed:
		return true
	case r.Holds == known.Body:
		return r.isDrainedAt(exit) || r.asksForHead()
	}
	return r.Holds == 0 && !r.Shared && (r.isInert(exit) || r.freesNothing())
}

// isInert reports whether the value was only built in memory, from nothing that the function must release, and all
// that has been done to it has stayed there.
func (r *Resource) isInert(exit Exit) bool {
	isOwn := func(below code.Place) bool { return below.Root != nil && below.Root.Kind() == types.LocalVar }
	releasesOperand := func(a trace.Action) bool {
		return a.Act == known.Return && !a.Plain && code.Is[*types.Signature](r.Type())
	}
	takesOver := slices.ContainsFunc(r.Actions(r.Acquisition), releasesOperand) || slices.ContainsFunc(r.below, isOwn)
	if takesOver || r.Facts.Reach(r.Acquisition) != trace.Nowhere {
		return false
	}
	end := exit.Stmt.End()
	for loop := range code.Loops(exit.At) {
		if !code.Within(r.Acquisition, loop.Node()) {
			end = loop.Node().End()
		}
	}
	return !slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		mayBeBefore := e.Node().Pos() > r.Acquisition.Pos() && e.Node().Pos() < end && !e.Act.Has(known.Ends)
		streams := e.Wrapped && e.Act.Has(known.Read|known.Write)
		return mayBeBefore && e.Call != nil && !streams && r.Facts.Reach(e.Call) == trace.Anywhere
	})
}

// freesNothing reports whether the author's releases only change the value's own memory.
func (r *Resource) freesNothing() bool {
	return len(r.Releases) > 0 && !slices.ContainsFunc(r.Releases, func(e trace.Event) bool {
		receiver, _ := code.Method(r.Info, e.Call)
		return receiver == nil || r.Facts.Reach(e.Call) == trace.Anywhere
	})
}

// isDrainedAt reports whether every path to exit has read the value to its end, or to a failure.
func (r *Resource) isDrainedAt(exit Exit) bool {
	g := r.Paths()
	drains := r.nodesOf(g, func(e trace.Event) bool {
		return e.Act.Has(known.Drain) && !e.Deferred && !e.Wrapped && !e.Conditional && e.Path == r.Path
	})
	_, reached := r.search(g, r.start, r.known, drains)[exit.Stmt]
	return drains(exit.Stmt) || !reached && !g.Exhausted()
}

// asksForHead reports whether the function makes a HEAD request, whose response has no body.
func (r *Resource) asksForHead() bool {
	for e := range code.Own[ast.Expr](r.Body) {
		if value := r.Info.Types[e].Value; value != nil && value.ExactString() == `"HEAD"` && e.Pos() < r.Acquisition.End() {
			_, isArgument := r.CursorAt(e).Parent().Node().(*ast.CallExpr)
			return isArgument
		}
	}
	return false
}

// Wraps reports whether the value is a reader or a writer on top of one that it is given no way to close.
func (r *Resource) Wraps() bool {
	if r.Kind != Value || r.Holds != 0 || !code.HasMethod(r.Type(), "Close") {
		return false
	}
	for i := range code.Arguments(r.Info, r.Acquisition) {
		below := code.ParameterType(r.Info, r.Acquisition, i)
		reads := code.HasMethod(below, "Read") && code.HasMethod(r.Type(), "Read")
		if trace.IsPlain(below) && (code.HasMethod(below, "Write") || reads) {
			return true
		}
	}
	return false
}

// IsLentBefore reports whether a callee may have kept the value, to go on using it, by the time of exit.
func (r *Resource) IsLentBefore(exit Exit) bool {
	return r.Kind == Value && slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		isBetween := r.Acquisition.End() <= e.Node().End() && e.Node().Pos() < exit.Stmt.End()
		return e.Act.Has(known.Lend) && e.Path.Overlaps(r.Path) && isBetween
	})
}

// EndsWithOwner reports whether r comes from a method of something whose release the function defers, or lasts only as
// long as a context whose cancel it defers.
func (r *Resource) EndsWithOwner() bool {
	isMadeWith := func(e trace.Event) bool { return e.Call == r.Acquisition }
	if known.NeedContext[code.TypeName(r.Type())] && slices.ContainsFunc(r.pkg.In(r.Func), func(other *Resource) bool {
		isCancelled := other.Holds == known.Context && len(other.Releases) > 0 && other.Releases[0].Deferred
		return isCancelled && slices.ContainsFunc(other.SiblingEvents(), isMadeWith)
	}) {
		return true
	}
	return slices.ContainsFunc(r.Func.Events(r.owner()), func(e trace.Event) bool {
		return e.Deferred && e.Act.Has(known.Release|known.Rollback) && e.Path == ""
	})
}

// owner returns the receiver of the acquisition, or else the transaction that a helper is given, or nil.
func (r *Resource) owner() ast.Expr {
	owner, _ := code.Method(r.Info, r.Facts.Direct(r.Acquisition))
	for _, arg := range r.Acquisition.Args {
		if owner == nil && code.HasMethod(r.Info.TypeOf(arg), "Rollback") {
			owner = arg
		}
	}
	return owner
}

// InTest reports whether r is acquired in a test or a test's helper, where what leaks ends with the test.
func (r *Resource) InTest() bool {
	pass := r.pkg.pass
	importsTesting := func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"testing"` }
	return code.InTestFile(pass.Fset, r.Acquisition.Pos()) || slices.ContainsFunc(pass.Files, func(file *ast.File) bool {
		return code.Within(r.Acquisition, file) && slices.ContainsFunc(file.Imports, importsTesting)
	})
}

// InTestHelper reports whether the package of r is named as one that only tests use.
func (r *Resource) InTestHelper() bool { return known.TestPackage.MatchString(r.pkg.pass.Pkg.Name()) }
