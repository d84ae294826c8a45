package deferclose

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A function is one whose deferred calls are checked.
type function struct {
	*flow.Func
	closings []closing
	removals map[any]bool // see findRemovals
}

func newFunction(fn *flow.Func) *function {
	f := &function{Func: fn}
	for _, d := range fn.Defers {
		f.closings = append(f.closings, closings(fn, d)...)
	}
	return f
}

// A writer is what a closing completes, or what such a writer is built on.
type writer struct {
	kind   known.WriterKind
	opened ast.Expr // nil for one that came from elsewhere
	below  *writer  // what it writes to, or nil

	// These are set for one that is kept in a variable.
	owner   *flow.Func // that declares the variable
	place   code.Place
	version *flow.Step

	inMemory bool
	buffer   *types.Var // that it is, or nil
}

// bottom returns the writer in which the writes to w end, as far as is known.
func (w *writer) bottom() *writer {
	if w.below == nil {
		return w
	}
	return w.below.bottom()
}

func (w *writer) events() []trace.Event { return w.owner.On(w.place) }

// writerOf returns the writer that c completes, or nil if the function did not open one.
func (fn *function) writerOf(c closing) *writer {
	w, v := &writer{}, c.place.Root
	if c.place.Path != "" && fn.IsPrivate(v) {
		// A field of a local struct holds what was last assigned to it above the defer.
		for _, e := range fn.On(c.place) {
			for _, a := range code.Assignments(e.At.Parent().Node()) {
				if e.Act == known.Replace && !e.Wrapped && a.Target == e.Node() && a.Target.Pos() < c.d.Stmt.Pos() {
					w = writerIn(fn.Func, a.Value, a.Index, 0)
					w.owner = fn.Func
				}
			}
		}
	} else if c.place.Path == "" && v != nil {
		owner, version := fn.VersionOf(v, c.d.Step)
		if version != nil {
			w = writerAt(owner, version, 0)
		}
		// Where "var f *os.File" comes first, a literal sees what is assigned after the defer.
		seesLater := c.d.Literal != nil && owner == fn.Func && version != nil && version.Value == nil
		for _, step := range flow.Below(fn.StepsOf(v), c.d.Stmt.Pos()) {
			if !seesLater || w.opened != nil {
				break
			} else if step.Kind == flow.Assign {
				w = writerAt(fn.Func, step, 0)
			}
		}
	}
	if w.place = c.place; w.opened == nil {
		return nil
	}
	return w
}

// maxLayers bounds how many variables, each built on the next, are followed.
const maxLayers = 8

// writerAt describes what a variable holds: a writer that some path has opened, or else its only value.
func writerAt(fn *flow.Func, version *flow.Step, layers int) *writer {
	w, origins := &writer{}, version.Origins()
	for i := 0; i < len(origins) && layers < maxLayers && w.opened == nil; i++ {
		if value := writerIn(fn, origins[i].Value, origins[i].Index, layers+1); value.opened != nil || len(origins) == 1 {
			w = value
		}
	}
	if w.opened != nil || w.version == nil {
		w.owner, w.place, w.version = fn, code.Place{Root: version.Var}, version
	}
	return w
}

// writerIn describes the value of e that has the given index.
func writerIn(fn *flow.Func, e ast.Expr, index, layers int) *writer {
	e = code.Unconvert(fn.Info, e)
	if cannotFail(fn.Info, e) {
		return &writer{inMemory: true, buffer: bufferIn(fn.Info, e)}
	}
	if read := readOf(fn, e); read != nil {
		return writerAt(fn, read, layers)
	}
	w, sink := &writer{}, ast.Expr(nil)
	if call := code.Call(e); call != nil {
		if opener := fn.Facts.Opener(call, index, fn.Sources); opener != nil {
			w.kind, w.opened, sink = opener.Kind, call, code.Argument(fn.Info, call, opener.Sink)
		}
	} else if lit, ok := code.Addressed(e).(*ast.CompositeLit); ok && fn.Facts.CloseFlushes(fn.Info.TypeOf(e)) {
		// The Close of &T{…} flushes a writer that the literal opens or is given.
		w.kind, w.opened = known.OtherWriter, lit
		for _, element := range lit.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				element = pair.Value
			}
			if trace.HoldsBack(fn.Info.TypeOf(element)) {
				sink = element
			}
		}
	}
	if sink != nil {
		w.below = writerIn(fn, sink, 0, layers)
	}
	return w
}

// cannotFail is [trace.CannotFail], also for several such writers at once.
func cannotFail(info *types.Info, e ast.Expr) bool {
	if call := code.Call(e); call != nil && code.CalleeName(info, call) == "io.MultiWriter" {
		return !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return !trace.CannotFail(info, arg) })
	}
	return trace.CannotFail(info, e)
}

// readOf is ReadAt, but looks through a copy to the variable that is copied.
func readOf(fn *flow.Func, e ast.Expr) *flow.Step {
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
	if v := code.Local(info, cmp.Or(code.Addressed(e), e)); v != nil && trace.IsBuffer(v.Type()) {
		return v
	}
	return nil
}
