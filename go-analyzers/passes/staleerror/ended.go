package staleerror

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// isAlreadyEnded reports whether nothing is left to undo at ret, since the function has itself ended the value that d
// cleans up. That holds after a successful Commit. After a failed one, or after a Close, it holds only if d does
// nothing else about a failure.
func (fn *function) isAlreadyEnded(ret *flow.Step, d *flow.Defer, v *types.Var) bool {
	var deferred ast.Node = d.Stmt
	if d.Literal != nil && code.Literal(d.Stmt.Call.Fun) == nil {
		deferred = d.Literal.Node
	}
	for _, end := range fn.endings() {
		if !fn.mentions(deferred, end.Operand) {
			continue
		}
		failed := slices.ContainsFunc(fn.sources(ret), func(e ast.Expr) bool { return code.Within(end.call, e) })
		succeeded := !failed && end.step != nil && d.Step.Dominates(end.step) && end.step.Dominates(ret)
		if failed && fn.namesWhatItCommits(end, deferred) {
			continue
		}
		if succeeded && end.Act == known.Commit || (succeeded || failed) && fn.onlyEnds(ret, d, v, end.Operand) {
			return true
		}
	}
	return false
}

func (fn *function) mentions(root ast.Node, value ast.Expr) bool {
	for e := range code.All[ast.Expr](root) {
		if fn.SamePlace(value, e) {
			return true
		}
	}
	return false
}

// namesWhatItCommits reports whether end is a store's Commit(key), and the deferred code uses that key too. If that
// fails, both the store and the draft are still there.
func (fn *function) namesWhatItCommits(end ending, deferred ast.Node) bool {
	return end.Act == known.Commit && slices.ContainsFunc(end.call.Args, func(arg ast.Expr) bool {
		t := fn.Info.TypeOf(arg)
		return arg != end.Operand && code.TypeName(t) != "context.Context" && !code.IsError(t) && fn.mentions(deferred, arg)
	})
}

// An ending is a call of the function's own that commits or closes a value.
type ending struct {
	trace.Action
	call *ast.CallExpr
	step *flow.Step // the read of the value; nil where that is no local
}

func (fn *function) findEndings() (endings []ending) {
	for call := range code.Own[*ast.CallExpr](fn.Body) {
		action, ok := fn.Does(call, known.Commit|known.Release)
		ends := ok && action.Path == "" && (action.Act == known.Commit || action.How == "Close")
		if ends && fn.CursorAt(call).ParentEdgeKind() != edge.DeferStmt_Call {
			step := cmp.Or(fn.ReadAt(call.Fun), fn.ReadAt(code.Base(action.Operand)))
			endings = append(endings, ending{action, call, step})
		}
	}
	return endings
}

// onlyEnds reports whether all that d does about v, messages apart, is to call methods of value or to pass it on.
func (fn *function) onlyEnds(ret *flow.Step, d *flow.Defer, v *types.Var, value ast.Expr) bool {
	isValue := func(e ast.Expr) bool { return fn.SamePlace(value, e) }
	isOnValue := func(a trace.Action) bool { return isValue(a.Operand) }
	// What a helper does is not known.
	return d.Literal == nil || !fn.comesTo(d.Literal, ret, v, func(n ast.Node, dependent bool) bool {
		stmt, _ := n.(ast.Stmt)
		return dependent && code.Any(code.Own[*ast.CallExpr](n), func(call *ast.CallExpr) bool {
			mayFail := code.ReturnsError(fn.Info, call) && !fn.Facts.OnlyBuilds(call)
			acts := mayFail || call == code.SoleCall(stmt) && !isMessage(fn.Info, call)
			return acts && !slices.ContainsFunc(fn.Actions(call), isOnValue) && !slices.ContainsFunc(call.Args, isValue)
		})
	})
}

// isMessage reports whether call looks like a log line or a panic: it is given an error or a constant text.
func isMessage(info *types.Info, call *ast.CallExpr) bool {
	return code.CalleeName(info, call) == "panic" || slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		value := info.Types[arg].Value
		return code.IsError(info.TypeOf(arg)) || value != nil && value.Kind() == constant.String
	})
}
