package deferclose

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// isScratchFile reports whether the function removes the writer as a file, or a folder that its path is built from.
func (fn *function) isScratchFile(file *writer) bool {
	if file.kind != known.FileWriter {
		return false
	}
	if fn.removals == nil {
		fn.findRemovals()
	}
	if file.owner != nil && (fn.removals[file.place.Root] || fn.isSurelyRemoved(file)) {
		return !slices.ContainsFunc(file.events(), isRename)
	}
	return len(fn.removals) > 0 && fn.IsMadeOf(file.opened, func(e ast.Expr) bool { return fn.removals[fn.keyOf(e)] })
}

// keyOf returns the variable that path is, or else its spelling.
func (fn *function) keyOf(path ast.Expr) any {
	if v := code.Local(fn.Info, path); v != nil {
		return v
	}
	return types.ExprString(path)
}

// findRemovals notes the paths that defers remove even after a success, and the files whose Name is such a path.
func (fn *function) findRemovals() {
	fn.removals = map[any]bool{}
	renamed := map[string]bool{}
	for call := range code.Own[*ast.CallExpr](fn.Body) {
		if code.ShortName(call) == "Rename" && len(call.Args) == 2 {
			renamed[types.ExprString(call.Args[0])] = true
		}
	}
	for _, d := range fn.Defers {
		nodes := []ast.Node{d.Stmt}
		if lit := fn.Facts.Literal(d.Stmt.Call.Fun); lit != nil {
			nodes = guard.Outside(lit.Body, func(cond ast.Expr, truth bool) bool { return fn.meansFailure(d, cond, truth) })
		}
		for _, n := range nodes {
			for call := range code.All[*ast.CallExpr](n) {
				removes := known.Verb(code.ShortName(call)) == "Remove" && len(call.Args) == 1
				if removes && !renamed[types.ExprString(call.Args[0])] {
					fn.addRemoval(d, call.Args[0])
				}
			}
		}
	}
}

func (fn *function) addRemoval(d *flow.Defer, path ast.Expr) {
	if call := code.Call(path); call != nil && code.ShortName(call) == "Name" {
		path, _ = code.Method(fn.Info, call)
	}
	if path == nil || fn.removals[fn.keyOf(path)] {
		return
	}
	fn.removals[fn.keyOf(path)] = true
	for _, source := range fn.Sources[code.Local(fn.Info, path)] {
		fn.addRemoval(d, source.Value)
	}
	fn.addRemoval(d, d.Literal.ArgumentFor(code.Local(fn.Info, path), d.Stmt.Call))
}

func isRename(e trace.Event) bool { return e.Path == trace.FileName && e.How == "Rename" }

// isSurelyRemoved reports whether a defer removes the file in any case, or it is unlinked before it is written.
func (fn *function) isSurelyRemoved(file *writer) bool {
	return slices.ContainsFunc(file.events(), func(e trace.Event) bool {
		if e.Path != trace.FileName || e.Act != known.Remove || e.Conditional {
			return false
		}
		removal := fn.StepOf(e.Node())
		return e.Deferred || slices.ContainsFunc(file.events(), func(write trace.Event) bool {
			step := fn.StepOf(write.Node())
			return file.isWrite(write) && removal != nil && step != nil && removal.Dominates(step)
		})
	})
}

// meansFailure reports whether cond, in the literal of d, has the given truth only where the function has failed: it
// tests the function's error, or a flag that the function sets to a constant later on.
func (fn *function) meansFailure(d *flow.Defer, cond ast.Expr, truth bool) bool {
	if x, isNil := code.NilTest(fn.Info, cond, truth); x != nil {
		v := code.Local(fn.Info, x)
		return !isNil && v != nil && code.IsError(v.Type()) && (d.Literal == nil || !d.Literal.Owns(v))
	}
	return slices.ContainsFunc(fn.StepsOf(code.Local(fn.Info, cond)), func(step *flow.Step) bool {
		value := fn.Info.Types[step.Value].Value
		return step.Kind == flow.Assign && d.Step.Dominates(step) && value != nil && constant.BoolVal(value) != truth
	})
}
