package safety

import (
	"cmp"
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/sentinel"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// keepsIdentity shows that a failure which comes alone still matches for all who could tell. Whether the folder's code
// compares it is asked later, since a pass does not see all of its files.
func (j *Judge) keepsIdentity(d Delivery) doubt {
	for _, e := range d.Effects {
		switch {
		case e.Change.Has(summary.Erases):
			return doubtf("The defer on line %d would replace a failure that the caller gets today.", j.line(e.Stmt))
		case e.Change.Has(summary.Flattens):
			return doubtf("The defer on line %d would start to wrap the error, and errors.Is may not find it in the wrapper.", j.line(e.Stmt))
		case e.Change.Has(summary.Wraps) && j.mayWrap() != "":
			return j.mayWrap()
		case e.Change.Has(summary.Wraps) && j.sentinelAfter(e.Stmt) != "":
			return doubtf("Callers may compare %s with ==, and it would be wrapped.", j.sentinelAfter(e.Stmt))
		}
	}
	for _, c := range j.closings(d.Effects...) {
		switch {
		case !c.joined:
		case j.MayEcho(c.value, c.method):
			return doubtf("The %s of %s may only repeat the function's failure, which it would replace or be joined to.", c.method, c.value)
		case j.mayBeNil(c), j.mayBeRepeated(c):
			return doubtf("%s may be nil or closed, and the error for that would be joined to the function's failure.", c.value)
		}
	}
	if d.Restored != nil && j.sentinelAfter(d.Restored.Stmt) == sentinel.EndOfInput {
		return doubtf("%s may be the failure that is overwritten, and callers would start to get it.", sentinel.EndOfInput)
	}
	return ""
}

// Template judges an edit that wraps the result because the user's template asks for that.
func (j *Judge) Template() Verdict { return Verdict{offered: true, doubt: j.mayWrap(), Wraps: true} }

// mayWrap shows that the function is not one whose callers expect its error as it is.
func (j *Judge) mayWrap() doubt {
	if sentinel.MustStayBare(j.Info, j.Flow.Name(), j.Flow.Signature, j.Body) {
		return "Callers may compare this function's error with ==, and it would be wrapped."
	}
	return ""
}

// MayEcho reports whether that method of value may fail only because the body has, as a writer's does.
func (j *Judge) MayEcho(value ast.Expr, method string) bool {
	t := j.Info.TypeOf(value)
	closesWriter := method == "Close" && (code.HasMethod(t, "Write") && !code.HasMethod(t, "Read") || trace.HoldsBack(t))
	return closesWriter || method == "Flush" || method == "Err" || method == "Error"
}

// sentinelAfter names an error that callers may compare, and that a return after stmt may give.
func (j *Judge) sentinelAfter(stmt ast.Node) (name string) {
	seen := map[ast.Expr]bool{nil: true}
	var inVersion func(v *types.Var, version *flow.Step) string
	in := func(value ast.Expr) string {
		if seen[value] {
			return ""
		}
		seen[value] = true
		return j.Facts.Sentinel(value, func(e ast.Expr) string { return inVersion(code.Local(j.Info, e), j.Flow.ReadAt(e)) })
	}
	inVersion = func(v *types.Var, version *flow.Step) (name string) {
		if version == nil || j.IsShared(v) {
			for _, source := range j.Flow.Sources[v] {
				name = cmp.Or(name, in(source.Value))
			}
			return name
		}
		for _, origin := range version.Origins() {
			name = cmp.Or(name, in(origin.Value))
		}
		return name
	}
	for _, ret := range j.ReturnsAfter(stmt) {
		if value, outcome := j.Flow.Outcome(ret); outcome.MayFail() && value != nil {
			name = cmp.Or(name, in(value))
		} else if outcome.MayFail() {
			name = cmp.Or(name, inVersion(j.Flow.Result, j.Flow.VersionAt(j.Flow.Result, ret)))
		}
	}
	return name
}
