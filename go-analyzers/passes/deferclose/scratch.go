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

// removals holds what a function's defers remove even after a success.
type removals struct {
	variables map[*types.Var]bool // paths, and the files whose Name is such a path
	spellings map[string]bool     // of the paths that are not in a variable
}

// isScratchFile reports whether a defer removes the file, which may be nil, or a folder that its path is built from.
func (fn *function) isScratchFile(file *opened) bool {
	if file == nil {
		return false
	}
	if fn.removals == nil {
		fn.findRemovals()
	}
	if file.v != nil && (fn.removals.variables[file.v] || slices.ContainsFunc(file.events(), isSureRemoval)) {
		return !slices.ContainsFunc(file.events(), isRename)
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

func isRename(e trace.Event) bool { return e.Path == trace.FileName && e.How == "Rename" }

func isSureRemoval(e trace.Event) bool {
	return e.Path == trace.FileName && e.Act == known.Remove && e.Deferred && !e.Conditional
}

func (fn *function) findRemovals() {
	fn.removals = &removals{map[*types.Var]bool{}, map[string]bool{}}
	renamed := map[string]bool{}
	for call := range code.Own[*ast.CallExpr](fn.Body) {
		if code.ShortName(call) == "Rename" && len(call.Args) == 2 {
			renamed[types.ExprString(call.Args[0])] = true
		}
	}
	for _, d := range fn.Defers {
		visit := func(afterFailure bool, n ast.Node) {
			for call := range code.All[*ast.CallExpr](n) {
				name := code.ShortName(call)
				if (name == "Remove" || name == "RemoveAll") && len(call.Args) == 1 && !afterFailure && !renamed[types.ExprString(call.Args[0])] {
					fn.addRemoval(d, call.Args[0])
				}
			}
		}
		lit := fn.Facts.Literal(d.Stmt.Call.Fun)
		if lit == nil {
			visit(false, d.Stmt)
			continue
		}
		guard.Walker[bool]{
			Assume: func(afterFailure bool, cond ast.Expr, truth bool) bool {
				return afterFailure || fn.meansFailure(d, cond, truth)
			},
			Visit: visit,
		}.Walk(false, lit.Body.List)
	}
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
