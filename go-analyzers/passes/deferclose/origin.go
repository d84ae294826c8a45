package deferclose

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A function is one whose deferred calls are checked.
type function struct {
	*flow.Func
	closings   []closing
	closingsOf map[*types.Var][]closing

	removals map[any]bool // see findRemovals
}

func newFunction(fn *flow.Func) *function {
	f := &function{Func: fn, closingsOf: map[*types.Var][]closing{}}
	for _, d := range fn.Defers {
		f.closings = append(f.closings, closings(fn, d)...)
	}
	for _, c := range f.closings {
		if c.version != nil {
			f.closingsOf[c.version.Var] = append(f.closingsOf[c.version.Var], c)
		}
	}
	return f
}

// An opened writer is one that the function itself has opened, or one that such a writer is built on.
type opened struct {
	owner   *flow.Func // that declares v
	v       *types.Var
	field   code.Path  // of v, where the writer is not v itself
	version *flow.Step // of v
	kind    known.WriterKind
	opened  ast.Expr // nil for one that came from elsewhere

	below    *opened    // the variable that it writes to, or nil
	file     *opened    // the file in which its writes end, which may be itself; or nil
	inMemory bool       // its writes end in memory
	buffer   *types.Var // the variable of the buffer in which they end, or nil
}

// writerOf returns the writer that c completes, or nil if the function did not open one.
func (fn *function) writerOf(c closing) *opened {
	if c.version == nil {
		return nil
	}
	if c.owner != fn.Func {
		return (&function{Func: c.owner}).openedIn(c.version, 0)
	}
	w := fn.openedIn(c.version, 0)
	if w == nil && c.d.Literal != nil && c.version.Value == nil {
		// "var f *os.File" comes first, and the literal sees what is assigned after the defer.
		for _, step := range fn.StepsOf(c.version.Var) {
			if w == nil && step.Kind == flow.Assign && step.Node.Pos() > c.d.Stmt.Pos() {
				w = fn.openedIn(step, 0)
			}
		}
	}
	return w
}

// maxLayers bounds how many writers, each built on the next, are followed.
const maxLayers = 8

func (fn *function) openedIn(version *flow.Step, layers int) *opened {
	if layers == maxLayers || !trace.Follows(version.Var.Type()) {
		return nil
	}
	for _, origin := range version.Origins() {
		var w *opened
		if read := fn.ReadAt(origin.Value); read != nil {
			w = fn.openedIn(read, layers+1)
		} else if call := code.Call(origin.Value); call != nil {
			w = fn.openedBy(call, origin.Index, layers)
		} else if lit, ok := code.Addressed(origin.Value).(*ast.CompositeLit); ok && fn.Facts.CloseFlushes(fn.Info.TypeOf(origin.Value)) {
			w = fn.builtBy(lit, layers)
		}
		if w != nil {
			w.owner, w.v, w.version = fn.Func, version.Var, version
			if target, ok := version.Node.(*ast.SelectorExpr); ok && version.Kind == flow.Assign {
				place, _ := code.PlaceOf(fn.Info, target)
				w.field = place.Path
			}
			return w
		}
	}
	return nil
}

func (fn *function) openedBy(call *ast.CallExpr, result, layers int) *opened {
	opener := fn.Facts.Opener(call, result, fn.Sources)
	if opener == nil {
		return nil
	}
	w := &opened{kind: opener.Kind, opened: call}
	if w.kind == known.FileWriter {
		w.file = w
	}
	for i, arg := range code.Arguments(fn.Info, call) {
		if i == opener.Sink {
			fn.followSink(w, arg, layers+1)
		}
	}
	return w
}

// builtBy describes &T{…}, where the Close of T flushes a writer that the literal opens or is given.
func (fn *function) builtBy(lit *ast.CompositeLit, layers int) *opened {
	w := &opened{kind: known.OtherWriter, opened: lit}
	for _, element := range lit.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			element = pair.Value
		}
		if trace.HoldsBack(fn.Info.TypeOf(element)) {
			fn.followSink(w, element, layers+1)
		}
	}
	return w
}

// followSink records in w where the writes to sink end.
func (fn *function) followSink(w *opened, sink ast.Expr, layers int) {
	sink = code.Unconvert(fn.Info, sink)
	var inner *opened
	if trace.CannotFail(fn.Info, sink) {
		w.inMemory, w.buffer = true, bufferIn(fn.Info, sink)
	} else if call := code.Call(sink); call != nil && layers < maxLayers {
		inner = fn.openedBy(call, 0, layers)
		if code.CalleeName(fn.Info, call) == "io.MultiWriter" && !call.Ellipsis.IsValid() {
			w.inMemory = true
			for _, arg := range call.Args {
				w.inMemory = w.inMemory && trace.CannotFail(fn.Info, arg)
			}
		}
	} else if read := fn.readOf(sink); read != nil && layers < maxLayers {
		inner = fn.openedIn(read, layers)
		if origins := read.Origins(); inner == nil && len(origins) == 1 && origins[0].Value != nil && origins[0].Index == 0 {
			fn.followSink(w, origins[0].Value, layers+1)
		}
		if inner == nil && w.below == nil && !w.inMemory {
			w.below = &opened{owner: fn.Func, v: read.Var, version: read}
		}
	}
	if inner != nil {
		if w.below = inner; inner.v == nil {
			w.below = inner.below
		}
		w.file, w.inMemory, w.buffer = inner.file, inner.inMemory, inner.buffer
	}
}

// readOf is ReadAt, but looks through a copy to the variable that is copied.
func (fn *function) readOf(e ast.Expr) *flow.Step {
	read := fn.ReadAt(code.Base(e))
	place, _ := fn.Origin(e)
	isCopy := read != nil && place.Path == "" && place.Root != nil && place.Root != read.Var
	if isCopy && fn.Owns(place.Root) && types.Identical(place.Root.Type(), fn.Info.TypeOf(e)) {
		return fn.VersionAt(place.Root, read)
	}
	return fn.ReadAt(e)
}

// bufferIn returns the variable buf in the expression buf or &buf, if it is a buffer.
func bufferIn(info *types.Info, e ast.Expr) *types.Var {
	if target := code.Addressed(e); target != nil {
		e = target
	}
	if v := code.Local(info, e); v != nil && trace.IsBuffer(v.Type()) {
		return v
	}
	return nil
}

func (w *opened) events() []trace.Event { return w.owner.On(code.Place{Root: w.v, Path: w.field}) }

// eventsOn lists what fn itself does to w, which a function around it may have opened.
func (fn *function) eventsOn(w *opened) []trace.Event {
	return fn.On(code.Place{Root: w.v, Path: w.field})
}
