package deferclose

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// hidesFailedWrite reports whether only the error that c drops would tell that a write to w has failed.
func (fn *function) hidesFailedWrite(c closing, w *writer) bool {
	return c.completes(w) && w.owner == fn.Func && fn.MaySucceedFrom(c.d.Step) &&
		!w.bottom().inMemory && fn.succeedsUnchecked(c, w) && !fn.isScratchFile(w.bottom())
}

// completes reports whether c, in any case, finishes what has been written to w, which may be nil.
func (c closing) completes(w *writer) bool {
	if w == nil || c.conditional || !slices.ContainsFunc(w.events(), w.isWrite) {
		return false
	}
	return known.Completes[c.method] || c.method == "Sync" && w.kind == known.FileWriter
}

// isWrite also knows a type without Write, which takes its data through methods of its own.
func (w *writer) isWrite(e trace.Event) bool {
	if e.Act.Has(known.Write) {
		return e.Path == "" || !e.Deferred && !w.releases(e.Call)
	}
	if !w.isOwnMethod(e) || len(e.Call.Args) == 0 || trace.IsWriter(w.place.Path.TypeIn(w.place.Root.Type())) {
		return false
	}
	info := w.owner.Info
	return code.IsError(info.TypeOf(e.Call)) || code.Signature(info, e.Call).Results().Len() == 0
}

func (w *writer) releases(call *ast.CallExpr) bool {
	ends := func(e trace.Event) bool { return e.Call == call && e.Act.Has(known.Ends) && e.Path == "" }
	return slices.ContainsFunc(w.events(), ends)
}

// isOwnMethod reports whether e is the call of a method of a writer that is not the standard library's.
func (w *writer) isOwnMethod(e trace.Event) bool {
	if e.Call == nil || w.kind != known.OtherWriter || e.Path != "" || e.Wrapped {
		return false
	}
	receiver, _ := code.Method(w.owner.Info, e.Call)
	return receiver == e.Subject
}

// mayComplete reports whether e calls a method that may do the work of Close, as Commit or Finish do.
func (w *writer) mayComplete(e trace.Event) bool {
	if !w.isOwnMethod(e) || !code.ReturnsError(w.owner.Info, e.Call) {
		return false
	}
	callee := w.owner.Facts.Callee(e.Call)
	writes := slices.ContainsFunc(w.events(), func(other trace.Event) bool { return other.Call == e.Call && w.isWrite(other) })
	return !writes || callee != nil && callee.Flushes
}

// checks reports whether e tells what c would, or leaves the writer to code that may.
func (w *writer) checks(c closing, e trace.Event) bool {
	if e.Act.Has(known.Escape|known.Unknown) && e.Path == "" || e.Act == known.Return && !e.Plain {
		return true
	}
	acts := known.Release
	switch {
	case c.method == "Sync":
		acts = known.Sync // it takes the failure of the write-back, which Close then no longer reports
	case w.kind == known.FileWriter:
		acts |= known.Sync
	}
	if c.method == "Flush" || w.kind == known.Buffered {
		acts |= known.Flush
	}
	return e.Checked() && (e.Act.Has(acts) && !trace.IsPaired(e.Effect) || w.mayComplete(e) || w.readsAnswer(e))
}

// readsAnswer reports whether e reads on from where the writes have ended. Only a device or a pipe has anything there.
func (w *writer) readsAnswer(e trace.Event) bool {
	if w.kind != known.FileWriter || !e.Act.Has(known.Read) || e.Call == nil || !code.ReturnsError(w.owner.Info, e.Call) {
		return false
	}
	return !slices.ContainsFunc(w.events(), func(other trace.Event) bool {
		seeks := other.How == "Seek" || other.How == "ReadAt" || other.How == "WriteAt"
		return seeks || other.Call == e.Call && other.Act.Has(known.Write)
	})
}

// maxWrites bounds the writes from which a path is looked for.
const maxWrites = 8

// succeedsUnchecked reports whether some path leads from a write to a success, and checks nothing on the way.
func (fn *function) succeedsUnchecked(c closing, w *writer) bool {
	g, checked := fn.Paths(), map[ast.Node]bool{}
	for _, e := range w.events() {
		if e.Call == c.call || !w.checks(c, e) {
			continue
		}
		if e.Deferred || e.Captured || isOnElement(e, w) {
			return false // it may run at any return, or for each of a list of writers
		}
		checked[g.NodeAt(e.At)] = true
	}
	if len(checked) == 0 {
		return slices.ContainsFunc(w.events(), func(e trace.Event) bool { return w.isWrite(e) && fn.succeedsAfter(g, e) })
	}
	var writes []ast.Node
	for _, e := range w.events() {
		if e.Act == known.Replace && e.Path == "" {
			checked[g.NodeAt(e.At)] = true
		} else if w.isWrite(e) && !e.Deferred && e.Call != nil && !trace.IsLive(code.ValueType(fn.Info, e.Call, 0)) {
			writes = append(writes, g.NodeAt(e.At)) // and no call that only builds a writer on w
		}
	}
	writes = slices.DeleteFunc(slices.Compact(writes), func(n ast.Node) bool { return checked[n] })
	return slices.ContainsFunc(writes[max(0, len(writes)-maxWrites):], func(write ast.Node) bool {
		before, _ := g.Before(write)
		reached := g.From(write, g.After(write, before), paths.Search{Stop: func(n ast.Node) bool { return checked[n] }})
		reached[write] = before
		return slices.ContainsFunc(fn.Returns, func(step *flow.Step) bool {
			facts, isReached := reached[step.Node]
			skipsCheck := isReached && !checked[step.Node] && step.Node.Pos() > c.d.Stmt.Pos()
			return skipsCheck && fn.MaySucceed(step) && !fn.Fails(g, step.Node.(*ast.ReturnStmt), facts)
		})
	})
}

// succeedsAfter reports whether a success may follow e. A return behind os.Exit is none, although flow has it.
func (fn *function) succeedsAfter(g *paths.Graph, e trace.Event) bool {
	step := fn.StepOf(e.Node())
	for _, ret := range slices.Backward(fn.Returns) {
		if step != nil && g.BlockOf(ret.Node).Live && fn.MaySucceed(ret) && (step == ret || step.Reaches(ret)) {
			return true
		}
	}
	return false
}

// isOnElement reports whether e happens in a loop over a list that has w.
func isOnElement(e trace.Event, w *writer) bool {
	loop, ok := code.Around[*ast.RangeStmt](e.At)
	isWriter := func(e ast.Expr) bool { return code.Local(w.owner.Info, e) == w.place.Root }
	return ok && w.owner.IsMadeOf(loop.Node().(*ast.RangeStmt).X, isWriter)
}
