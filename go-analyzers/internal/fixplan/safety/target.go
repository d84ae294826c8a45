package safety

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A release is the Close or Flush of a value, in deferred code.
type release struct {
	stmt   *ast.DeferStmt
	call   *ast.CallExpr
	value  ast.Expr
	method string

	joined        bool // its error also shows when the function has failed
	ignoresClosed bool
}

func completes(method string) bool { return method == "Close" || method == "Flush" }

// releasesIn lists what the operation releases. It gives nothing for one that may do anything else.
func (j *Judge) releasesIn(e Effect, op summary.Operation) (releases []release) {
	add := func(value ast.Expr, method string) {
		releases = append(releases, release{e.Stmt, op.Call, ast.Unparen(value), method, op.Joined, e.IgnoresClosed})
	}
	if receiver, method := code.Method(j.Info, op.Call); completes(method) {
		add(receiver, method)
		return releases
	}
	if !slices.ContainsFunc(op.Call.Args, func(arg ast.Expr) bool { return code.IsErrorPointer(j.Info.TypeOf(arg)) }) {
		return nil
	}
	for _, arg := range op.Call.Args {
		receiver, method := code.Method(j.Info, &ast.CallExpr{Fun: arg})
		switch {
		case completes(method):
			add(receiver, method)
		case code.Is[*types.Signature](j.Info.TypeOf(arg)):
			return nil
		case j.releases(op.Call, arg):
			add(arg, "Close")
		}
	}
	return releases
}

// MayBeClosed reports whether the file that stmt closes by call may have been closed before.
func (j *Judge) MayBeClosed(stmt *ast.DeferStmt, call *ast.CallExpr) bool {
	file, _ := code.Method(j.Info, call)
	return j.mayBeEnded(release{stmt: stmt, call: call, value: ast.Unparen(file), method: "Close"})
}

// closesTwice holds the types whose second Close repeats the outcome of the first, or does nothing.
var closesTwice = []string{"compress/gzip.Writer", "archive/tar.Writer", "database/sql.Rows", "database/sql.Stmt", "database/sql.DB"}

func (j *Judge) mayBeRepeated(r release) bool {
	harmless := r.ignoresClosed || slices.Contains(closesTwice, code.TypeName(j.Info.TypeOf(r.value)))
	return j.givesDescriptor(r.value) || !harmless && j.mayBeEnded(r)
}

func (j *Judge) releasedBelow(r release) bool { return j.endedSink(r) != nil && !j.endedInBody(r) }

func (j *Judge) releasesOutOfOrder(d Delivery) bool {
	for _, e := range d.Effects {
		for _, op := range e.Operations {
			if slices.ContainsFunc(j.releasesIn(e, op), j.endsOutOfOrder) {
				return true
			}
		}
	}
	return false
}

// releases reports whether call releases its operand.
func (j *Judge) releases(call *ast.CallExpr, operand ast.Expr) bool {
	return j.Facts.Handed(call, operand).Fate.Has(summary.Closed | summary.Ended)
}

// commits reports whether n is a call that makes work final.
func (j *Judge) commits(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && (strings.HasSuffix(code.ShortName(call), "Commit") || code.CalleeName(j.Info, call) == "os.Rename")
}

// CommitAfter gives a commit that may run between stmt and its deferred call, or nil.
func (j *Judge) CommitAfter(stmt *ast.DeferStmt) *ast.CallExpr {
	for call := range code.All[*ast.CallExpr](j.Body) {
		if j.commits(call) && call.Pos() > stmt.End() && j.StepOf(call) != nil && j.StepOf(stmt).Reaches(j.StepOf(call)) {
			return call
		}
	}
	return nil
}

// leftToCaller names something that the caller must release after a success, or gives "".
func (j *Judge) leftToCaller() string {
	for result := range j.Flow.Signature.Results().Variables() {
		if t := result.Type(); summary.CanEnd(t) || code.Is[*types.Signature](t) {
			return "a " + types.TypeString(t, (*types.Package).Name)
		}
	}
	return ""
}

func (j *Judge) holdsAnythingAt(ast.Node) bool { return false }

// isHeldAt reports whether the value is certainly there, and not released, when step is reached.
func (j *Judge) isHeldAt(r Release, step *flow.Step) bool {
	acquired := j.StepOf(r.Acquired)
	if step == nil || acquired == nil || !acquired.Dominates(step) {
		return false
	}
	for a := range code.Assignments(j.StatementOf(r.Acquired)) {
		if v := code.Local(j.Info, a.Target); v != nil && code.IsError(v.Type()) && !slices.ContainsFunc(j.Flow.StepsOf(v), func(test *flow.Step) bool {
			return test.Kind == flow.Test && test.State == flow.Nil && acquired.Dominates(test) && test.Dominates(step)
		}) {
			return false
		}
	}
	return !slices.ContainsFunc(j.followExpr(r.Value), func(u summary.Use) bool {
		at := j.StepOf(u.Node)
		return u.Fate.Has(summary.MayEnd) && at != nil && acquired.Dominates(at) && at.ReachesAvoiding(
			func(s *flow.Step) bool { return s == step }, func(s *flow.Step) bool { return s == acquired })
	})
}

func (j *Judge) mayBeReleasedAt(v *types.Var, stmt *ast.DeferStmt, ret *flow.Step) bool {
	return slices.ContainsFunc(j.follow(v), func(u summary.Use) bool {
		return u.Fate.Has(summary.Closed|summary.Ended) && j.DeferAround(u.Node) != stmt && j.StepOf(u.Node) != nil && j.StepOf(u.Node).Reaches(ret)
	})
}

func (j *Judge) onlyFrees(r Release) bool {
	return code.CalleeName(j.Info, r.Call) == "os.File.Close"
}

// Until it is known what a value holds, no release is shown to be plain.

func (j *Judge) isPlain(Release) bool                                           { return false }
func (j *Judge) onlyReleasesPlainly(Effect, *types.Var, []*flow.Step) bool      { return false }
func (j *Judge) onlyReleasesNil(*ast.DeferStmt, *types.Var, ast.Stmt) bool      { return false }
func (j *Judge) onlyReleasesHeld(*ast.DeferStmt, *types.Var, []*flow.Step) bool { return false }
