package flow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/writer"
)

// ClosesReader reports whether the Close of e is shown to complete no write: e is a file of os.Open, or its type
// cannot be written to. e is an expression of fn, or of a function literal in it.
func (fn *Func) ClosesReader(e ast.Expr) bool {
	sources := fn.sourcesOf(code.Local(fn.Info, e))
	if len(sources) > 0 && !slices.ContainsFunc(sources, func(source *Step) bool { return !fn.opensToRead(source.Value) }) {
		return true
	}
	isWritable := func(source *Step) bool {
		t := code.ValueType(fn.Info, source.Value, source.Index)
		return writer.IsWriter(t) && !fn.opensToRead(source.Value)
	}
	t := fn.Info.TypeOf(e)
	return cannotBeWritten(t) && !fn.Facts.CloseFlushes(t) && !slices.ContainsFunc(sources, isWritable)
}

// sourcesOf returns the assignments of a value to v, a variable of fn or of a function around it.
func (fn *Func) sourcesOf(v *types.Var) []*Step {
	for fn != nil && v != nil && !fn.Owns(v) {
		fn = fn.Parent
	}
	if fn == nil || v == nil || v.Kind() != types.LocalVar {
		return nil
	}
	var sources []*Step
	for _, step := range fn.StepsOf(v) {
		if step.Writes && step.Kind != Assign {
			return nil
		}
		if step.Kind == Assign && step.Value != nil && !code.IsNil(fn.Info, step.Value) {
			sources = append(sources, step)
		}
	}
	return sources
}

func (fn *Func) opensToRead(e ast.Expr) bool {
	call := code.Call(e)
	if call == nil {
		return false
	}
	switch code.CalleeName(fn.Info, call) {
	case "os.Open", "os.Root.Open", "os.OpenInRoot", "os.OpenRoot":
		return true
	case "os.OpenFile", "os.Root.OpenFile":
		return len(call.Args) > 1 && fn.Info.Types[call.Args[1]].Value != nil && !writer.HasWriteFlag(fn.Info, call.Args[1], nil)
	}
	return false
}

// cannotBeWritten reports whether t is for reading or iterating, and has no method that is known to take data.
// A bare io.Closer may hold anything, and an iterator with no other way to fail keeps its failure for Close.
func cannotBeWritten(t types.Type) bool {
	if !types.IsInterface(t) && !code.Is[*types.Pointer](t) {
		t = types.NewPointer(t)
	}
	reads, failsElsewhere := false, false
	for method := range types.NewMethodSet(t).Methods() {
		name := method.Obj().Name()
		is := func(verbs ...string) bool {
			return slices.ContainsFunc(verbs, func(verb string) bool { return strings.HasPrefix(name, verb) })
		}
		if is("Write", "ReadFrom", "Flush", "Sync", "Commit", "Put", "Exec", "Send", "Append", "Add", "Insert", "Delete", "Encode") {
			return false
		}
		reads = reads || is("Read", "Next", "Accept", "Recv")
		if err, _ := code.ErrorResult(method.Type().(*types.Signature)); err != nil && name != "Close" {
			failsElsewhere = true
		}
	}
	return reads && failsElsewhere
}

// OnlyClosesReaders reports whether the error e, an expression of fn's own, holds nothing but what such a Close
// returned, and perhaps the old value of v.
func (fn *Func) OnlyClosesReaders(e ast.Expr, v *types.Var) bool {
	closes, seen := false, map[*Step]bool{}
	var only func(e ast.Expr) bool
	only = func(e ast.Expr) bool {
		if read := fn.ReadAt(e); read != nil {
			return !slices.ContainsFunc(read.Origins(), func(origin *Step) bool {
				if seen[origin] || origin.Kind == Entry && origin.Var == v {
					return false
				}
				seen[origin] = true
				return origin.Value == nil || !only(origin.Value)
			})
		}
		call := code.Call(e)
		if call == nil {
			return code.IsNil(fn.Info, e)
		}
		if receiver, method := code.Method(fn.Info, call); method == "Close" {
			closes = true
			return fn.ClosesReader(receiver)
		}
		return fn.Facts.OnlyBuilds(call) && !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
			return code.IsError(fn.Info.TypeOf(arg)) && !only(arg)
		})
	}
	return e != nil && only(e) && closes
}

// OnlyPassesReaders reports whether call hands a helper nothing that can fail but such a value, or its Close.
func (fn *Func) OnlyPassesReaders(call *ast.CallExpr) bool {
	closes := false
	for i, arg := range code.Arguments(fn.Info, call) {
		selector, _ := ast.Unparen(arg).(*ast.SelectorExpr)
		switch t := fn.Info.TypeOf(arg); {
		case code.IsErrorPointer(t), code.Is[*types.Basic](t):
		case code.HasMethod(code.ParameterType(fn.Info, call, i), "Close") && fn.ClosesReader(arg):
			closes = true
		case code.Is[*types.Signature](t) && selector != nil && selector.Sel.Name == "Close" && fn.Info.Selections[selector] != nil && fn.ClosesReader(selector.X):
			closes = true
		default:
			return false
		}
	}
	return closes
}
