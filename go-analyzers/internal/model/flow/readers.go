package flow

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// ClosesReader reports whether the Close of e is shown to complete no write: e is a file of os.Open, the function
// that opens it only reads from it, or its type cannot be written to. e is an expression of fn, or of a literal in it.
func (fn *Func) ClosesReader(e ast.Expr) bool {
	sources := fn.sourcesOf(code.Local(fn.Info, e))
	mayWrite := func(source code.Assignment) bool { return !fn.opensToRead(source.Value) }
	if len(sources) > 0 && !slices.ContainsFunc(sources, mayWrite) {
		return true
	}
	isWritable := func(source code.Assignment) bool {
		t := code.ValueType(fn.Info, source.Value, source.Index)
		return trace.IsWriter(t) && !fn.opensToRead(source.Value)
	}
	t := fn.Info.TypeOf(e)
	reads, writes := streamsOf(t)
	if !reads || fn.Facts.CloseFlushes(t) {
		return false
	}
	return fn.isOnlyRead(code.Local(fn.Info, e), sources) || !writes && !slices.ContainsFunc(sources, isWritable)
}

// isOnlyRead reports whether a variable gets its values from calls, and all that is done with them is to read.
func (fn *Func) isOnlyRead(v *types.Var, sources []code.Assignment) bool {
	if len(sources) == 0 || slices.ContainsFunc(sources, func(a code.Assignment) bool {
		call := code.Call(a.Value)
		return call == nil || fn.Facts.Holding(call, a.Index).Shared || fn.Facts.Opener(call, a.Index, nil) != nil
	}) {
		return false
	}
	for !fn.Owns(v) {
		fn = fn.Parent
	}
	var acts known.Act
	for _, e := range fn.On(code.Place{Root: v}) {
		if acts |= e.Act; e.Act == known.Use && e.Call != nil && !e.Wrapped && !onlyAsks(fn.Info, e) {
			return false
		}
	}
	const writes = known.Write | known.Flush | known.Sync | known.Commit
	return acts.Has(known.Read) && !acts.Has(writes|known.Escape|known.Unknown|known.Return)
}

// onlyAsks reports whether a call that is not understood leaves the data alone, as Stat and Seek do.
func onlyAsks(info *types.Info, e trace.Event) bool {
	results := code.Signature(info, e.Call).Results()
	answers := results.Len() > 0 && !code.IsError(results.At(0).Type())
	reads := e.How == "Err" || e.How == "Seek" || known.Verbs[known.Verb(e.How)] == known.Read
	return e.How == "" || reads || answers && len(e.Call.Args) == 0
}

// sourcesOf returns the assignments of a value to v, a variable of fn or of a function around it.
func (fn *Func) sourcesOf(v *types.Var) []code.Assignment {
	if v == nil || v.Kind() != types.LocalVar {
		return nil
	}
	isNil := func(a code.Assignment) bool { return code.IsNil(fn.Info, a.Value) }
	return slices.DeleteFunc(slices.Clone(fn.Outermost().Sources[v]), isNil)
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
		return len(call.Args) > 1 && fn.Info.Types[call.Args[1]].Value != nil && !summary.HasWriteFlag(fn.Info, call.Args[1], nil)
	}
	return false
}

// streamsOf reports whether t is for reading or iterating, and whether it has a method that is known to take data.
// A bare io.Closer may hold anything, and an iterator with no other way to fail keeps its failure for Close.
func streamsOf(t types.Type) (reads, writes bool) {
	if !types.IsInterface(t) && !code.Is[*types.Pointer](t) {
		t = types.NewPointer(t)
	}
	failsElsewhere := false
	for method := range types.NewMethodSet(t).Methods() {
		name := method.Obj().Name()
		act := cmp.Or(known.Methods[name], known.Verbs[known.Verb(name)])
		writes = writes || act.Has(known.Write|known.Flush|known.Sync|known.Commit) && known.Verb(name) != "Set"
		reads = reads || known.Yields[known.Verb(name)]
		if err, _ := code.ErrorResult(method.Type().(*types.Signature)); err != nil && name != "Close" {
			failsElsewhere = true
		}
	}
	return reads && failsElsewhere, writes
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
		if release, ok := fn.Does(call, known.Release); ok && release.How == "Close" && fn.onlyReleases(call, release) {
			closes = true
			return fn.ClosesReader(release.Operand)
		}
		return fn.Facts.OnlyBuilds(call) && !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
			return code.IsError(fn.Info.TypeOf(arg)) && !only(arg)
		})
	}
	return e != nil && only(e) && closes
}

// onlyReleases tells a Close, and a helper that stands for one, from a function that closes a value after its work.
func (fn *Func) onlyReleases(call *ast.CallExpr, release trace.Action) bool {
	works := slices.ContainsFunc(fn.Actions(call), func(a trace.Action) bool { return a.Act != known.Release })
	return release.Path == "" && len(call.Args) < 2 && (code.ShortName(call) == "Close" || !works)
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
		case fn.Info.Selections[selector] != nil && code.Is[*types.Signature](t) &&
			selector.Sel.Name == "Close" && fn.ClosesReader(selector.X):
			closes = true
		default:
			return false
		}
	}
	return closes
}
