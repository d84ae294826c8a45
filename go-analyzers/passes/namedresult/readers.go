package namedresult

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// readers knows who can see a variable of one function after deferred code has written it.
type readers struct {
	fn     *flow.Func
	known  map[*types.Var]*uses
	byStmt map[ast.Stmt]*flow.Defer
}

// uses are what a function does with one variable.
type uses struct {
	returned bool          // a return statement reads it
	escapes  bool          // code that cannot be followed may read it
	outlives bool          // and that is more than a literal which is called, or passed to a call
	defers   []*flow.Defer // these do more with it than to write it back
	copiers  []*flow.Defer // those of them that set a result
}

func newReaders(fn *flow.Func) *readers { return &readers{fn: fn} }

func (r *readers) of(v *types.Var) *uses {
	if r.known == nil {
		r.known, r.byStmt = map[*types.Var]*uses{}, map[ast.Stmt]*flow.Defer{}
		for _, d := range r.fn.Defers {
			r.byStmt[d.Stmt] = d
		}
	}
	if a := r.known[v]; a != nil {
		return a
	}
	a := &uses{returned: r.fn.HandsOn(v)}
	for _, step := range r.fn.StepsOf(v) {
		d := r.byStmt[step.Stmt]
		if step.Kind == flow.Escape && d == nil {
			a.escapes = true
			a.outlives = a.outlives || !isCallback(r.fn, step)
		} else if d != nil && step.Reads && step.Kind != flow.Load && !r.onlyWritesBack(d, v) {
			a.defers = append(a.defers, d)
			if r.setsResult(d) {
				a.copiers = append(a.copiers, d)
			}
		}
	}
	r.known[v] = a
	return a
}

func isCallback(fn *flow.Func, escape *flow.Step) bool {
	isPassed := code.IsNode[*ast.CallExpr](code.Parent(fn.CursorAt(escape.Node)).Node())
	return code.IsNode[*ast.FuncLit](escape.Node) && isPassed && !code.IsNode[*ast.GoStmt](escape.Stmt)
}

func (r *readers) onlyWritesBack(d *flow.Defer, v *types.Var) bool {
	return slices.ContainsFunc(r.fn.Facts.Pointers(d.Stmt.Call, nil), func(p summary.Pointer) bool {
		return p.Root == v && p.Effect.Has(summary.Writes) && !p.Effect.Has(summary.Reports|summary.Keeps) && !r.setsResult(d)
	})
}

func (r *readers) setsResult(d *flow.Defer) bool {
	for result := range r.fn.Signature.Results().Variables() {
		if d.Literal != nil && d.Literal.Writes(result) {
			return true
		}
	}
	return slices.ContainsFunc(r.fn.Facts.Pointers(d.Stmt.Call, nil), func(p summary.Pointer) bool {
		return r.fn.IsResult(p.Root)
	})
}

// isReadByLaterDefer reports whether another deferred call reads v after d has run.
func (r *readers) isReadByLaterDefer(d *flow.Defer, v *types.Var) bool {
	return registeredBefore(r.of(v).defers, d)
}

// isSharedState reports whether v is no error to return, but tells other code how the clean-up went.
func (r *readers) isSharedState(d *flow.Defer, v *types.Var) bool {
	return !r.of(v).returned && (r.of(v).outlives || r.isReadByLaterDefer(d, v))
}

// isCopiedToResult reports whether a deferred call that runs after d reads v and sets a result.
func (r *readers) isCopiedToResult(d *flow.Defer, v *types.Var) bool {
	return registeredBefore(r.of(v).copiers, d)
}

func registeredBefore(others []*flow.Defer, d *flow.Defer) bool {
	for _, other := range others {
		if other.Stmt.Pos() >= d.Stmt.Pos() {
			break
		}
		if other.Step.Reaches(d.Step) {
			return true
		}
	}
	return false
}
