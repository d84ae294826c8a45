// Package safety judges fixes. A safe fix either delivers an error, while the same calls run in the same order, or makes
// a plain release. Any other is a suggestion, unless it could harm a run that succeeds: that one is not offered.
package safety

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"sync"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/resource"
)

// A Verdict says whether a fix is offered, and whether it is safe. The zero Verdict offers nothing, and only the rules
// of this package make a safe one.
type Verdict struct {
	offered bool
	doubt   doubt

	// Wraps says that the fix is safe only if nothing in the folder compares the function's error. A pass does not see
	// all the files that could.
	Wraps bool
}

// Offered reports whether there is a fix.
func (v Verdict) Offered() bool { return v.offered }

// Reason tells the user why the fix is only a suggestion. It is empty for a safe one.
func (v Verdict) Reason() string { return string(v.doubt) }

var withheld = Verdict{}

// unless gives the verdict "safe", unless there is a doubt.
func unless(doubts ...doubt) Verdict { return Verdict{offered: true, doubt: cmp.Or(doubts...)} }

// suggest gives the verdict on a suggestion, with its doubt.
func suggest(format string, args ...any) Verdict { return unless(doubtf(format, args...)) }

// A doubt is a sentence that tells the user what could not be shown. It is empty where there is none.
type doubt string

// doubtf formats a doubt. An expression among the arguments is written as in the source.
func doubtf(format string, args ...any) doubt {
	for i, arg := range args {
		if e, ok := arg.(ast.Expr); ok {
			args[i] = types.ExprString(e)
		}
	}
	return doubt(fmt.Sprintf(format, args...))
}

// A Judge judges the fixes of one function.
type Judge struct {
	*scope.Function
	resources []*resource.Resource

	// A function with a thousand findings asks the same questions a thousand times.
	forgiving   func() ast.Node
	readers     func() []Effect // the defers that work on the result today
	finalActs   func() []ast.Node
	commitCalls func() []*ast.CallExpr
}

// NewJudge returns the judge of f. The analyzer of its pass must require [resource.Analyzer].
func NewJudge(f *scope.Function) *Judge {
	j := &Judge{Function: f, resources: resource.Of(f.Pass).In(f.Flow)}
	j.forgiving = sync.OnceValue(func() ast.Node { return f.Facts.Forgiving(f.Flow.Signature, f.Body) })
	j.readers = sync.OnceValue(func() []Effect { return j.EffectsOn(f.ErrorResult, nil) })
	j.finalActs = sync.OnceValue(j.findFinalActs)
	j.commitCalls = sync.OnceValue(func() []*ast.CallExpr {
		calls := slices.Collect(code.All[*ast.CallExpr](f.Body))
		return slices.DeleteFunc(calls, func(call *ast.CallExpr) bool { return !j.commits(call) })
	})
	return j
}

func (j *Judge) stepOf(n ast.Node) *flow.Step { return j.Flow.StepOf(n) }

// fails reports whether ret certainly gives an error.
func (j *Judge) fails(ret *flow.Step) bool { return !j.Flow.MaySucceed(ret) }

// acts lists what the code in root does, other than build, test or print an error.
func (j *Judge) acts(root ast.Node) (acts []ast.Node) {
	if stmt, ok := root.(*ast.DeferStmt); ok && j.Facts.Literal(stmt.Call.Fun) != nil {
		root = j.Facts.Literal(stmt.Call.Fun)
	}
	isOwn := func(target ast.Expr) bool {
		v := code.Local(j.Info, target)
		return v != nil && (code.IsError(v.Type()) || code.Covers(root, v.Pos()))
	}
	for n := range code.All[ast.Node](root) {
		if call, ok := n.(*ast.CallExpr); ok && !j.Facts.Inert(call) || code.Acts(n, isOwn) {
			acts = append(acts, n)
		}
	}
	return acts
}

func (j *Judge) line(n ast.Node) int { return j.Line(n.Pos()) }

// name names a call or a statement in a reason.
func (j *Judge) name(act ast.Node) string {
	if call, ok := act.(*ast.CallExpr); ok && code.Literal(call.Fun) == nil {
		return types.ExprString(call.Fun)
	}
	return fmt.Sprintf("The code on line %d", j.line(act))
}

// at names the returns in a reason.
func (j *Judge) at(returns []*flow.Step) string {
	if len(returns) == 1 {
		return fmt.Sprintf("at the return on line %d", j.line(returns[0].Node))
	}
	return fmt.Sprintf("at the return on line %d and %d more", j.line(returns[0].Node), len(returns)-1)
}
