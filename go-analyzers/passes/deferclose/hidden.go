package deferclose

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/writer"
)

// hidesFailedWrite reports whether only the error that c drops would tell that a write to w has failed.
func (fn *function) hidesFailedWrite(c closing, w *opened) bool {
	if w == nil || w.infallible || c.conditional {
		return false
	}
	checked := writer.Closes | writer.HandsOver
	if w.kind == writer.File {
		checked |= writer.Syncs
	}
	if c.method == "Flush" || w.kind == writer.Buffered {
		checked |= writer.Flushes
	}
	done := fn.doneTo(w.v)
	if done&writer.Writes == 0 || done&checked != 0 {
		return false
	}
	return fn.maySucceedAfter(c.d) && (w.file == nil || !fn.removes(w.file))
}

func (fn *function) maySucceedAfter(d *flow.Defer) bool {
	if fn.success == nil {
		var successes []*flow.Step
		for _, ret := range fn.Returns {
			if _, state := fn.Outcome(ret); state != flow.NonNil {
				successes = append(successes, ret)
			}
		}
		region := flow.Before(successes)
		fn.success = &region
	}
	return fn.success.Contains(d.Step)
}

// removals holds what a function's defers remove.
type removals struct {
	variables map[*types.Var]bool // paths, and the files whose Name is such a path
	spellings map[string]bool     // of the paths that are not in a variable
}

// removes reports whether a defer removes the file, or a folder that its path is built from.
func (fn *function) removes(file *opened) bool {
	if fn.removals == nil {
		fn.findRemovals()
	}
	if fn.removals.variables[file.v] {
		return true
	}
	seen := map[*types.Var]bool{}
	var inPath func(root ast.Expr) bool
	inPath = func(root ast.Expr) bool {
		for e := range code.Own[ast.Expr](root) {
			v := code.Local(fn.Info, e)
			if fn.removals.variables[v] || len(fn.removals.spellings) > 0 && fn.removals.spellings[types.ExprString(e)] {
				return true
			}
			if v != nil && !seen[v] {
				seen[v] = true
				for _, source := range fn.assignments()[v] {
					if inPath(source.Value) {
						return true
					}
				}
			}
		}
		return false
	}
	return inPath(file.opened)
}

func (fn *function) findRemovals() {
	fn.removals = &removals{map[*types.Var]bool{}, map[string]bool{}}
	for _, d := range fn.Defers {
		roots := []ast.Node{d.Stmt}
		if lit := fn.Facts.Literal(d.Stmt.Call.Fun); lit != nil && code.Literal(d.Stmt.Call.Fun) == nil {
			roots = append(roots, lit)
		}
		for _, root := range roots {
			for call := range code.All[*ast.CallExpr](root) {
				if name := code.Spelling(call); (name == "Remove" || name == "RemoveAll") && len(call.Args) == 1 {
					fn.addRemoval(d, call.Args[0])
				}
			}
		}
	}
}

func (fn *function) addRemoval(d *flow.Defer, path ast.Expr) {
	if call := code.Call(path); call != nil {
		if receiver, method := code.Method(fn.Info, call); method == "Name" {
			path = receiver
		}
	}
	v := code.Local(fn.Info, path)
	if v == nil {
		fn.removals.spellings[types.ExprString(path)] = true
		return
	}
	if fn.removals.variables[v] {
		return
	}
	fn.removals.variables[v] = true
	for _, source := range fn.assignments()[v] {
		fn.addRemoval(d, source.Value)
	}
	if d.Literal != nil {
		for i, arg := range code.Arguments(fn.Info, d.Stmt.Call) {
			if d.Literal.Signature.Params().At(i) == v {
				fn.addRemoval(d, arg)
			}
		}
	}
}
