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
func (fn *function) hidesFailedWrite(c closing, w *opened) bool {
	if w == nil || w.owner != fn.Func || !w.isCompletedBy(c.method) || c.conditional || !w.isWritten() || !fn.MaySucceedFrom(c.d.Step) {
		return false
	}
	return !w.inMemory && fn.succeedsUnchecked(c, w) && !fn.isScratchFile(w.file)
}

func (w *opened) isCompletedBy(method string) bool {
	return method == "Close" || method == "Flush" || method == "Sync" && w.kind == known.FileWriter
}

func (w *opened) isWritten() bool { return slices.ContainsFunc(w.events(), w.isWrite) }

// isWrite also knows a type without Write, which takes its data through methods of its own.
func (w *opened) isWrite(e trace.Event) bool {
	if e.Act.Has(known.Write) {
		return e.Path == "" || !e.Deferred && !w.releases(e.Call)
	}
	if !w.isOwnMethod(e) || len(e.Call.Args) == 0 || trace.IsWriter(w.field.TypeIn(w.v.Type())) {
		return false
	}
	info := w.owner.Info
	return code.IsError(info.TypeOf(e.Call)) || code.Signature(info, e.Call).Results().Len() == 0
}

func (w *opened) releases(call *ast.CallExpr) bool {
	return slices.ContainsFunc(w.events(), func(e trace.Event) bool { return e.Call == call && e.Act.Has(known.Ends) && e.Path == "" })
}

// isOwnMethod reports whether e is the call of a method of a writer that is not the standard library's.
func (w *opened) isOwnMethod(e trace.Event) bool {
	if e.Call == nil || w.kind != known.OtherWriter || e.Path != "" || e.Wrapped {
		return false
	}
	receiver, _ := code.Method(w.owner.Info, e.Call)
	return receiver == e.Subject
}

// mayComplete reports whether e calls a method that may do the work of Close, as Commit or Finish do.
func (w *opened) mayComplete(e trace.Event) bool {
	if !w.isOwnMethod(e) || !code.ReturnsError(w.owner.Info, e.Call) {
		return false
	}
	callee := w.owner.Facts.Callee(e.Call)
	writes := slices.ContainsFunc(w.events(), func(other trace.Event) bool { return other.Call == e.Call && w.isWrite(other) })
	return !writes || callee != nil && callee.Flushes
}

// checks reports whether e tells what c would, or leaves the writer to code that may.
func (w *opened) checks(c closing, e trace.Event) bool {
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
func (w *opened) readsAnswer(e trace.Event) bool {
	if w.kind != known.FileWriter || !e.Act.Has(known.Read) || e.Call == nil || !code.ReturnsError(w.owner.Info, e.Call) {
		return false
	}
	return !slices.ContainsFunc(w.events(), func(other trace.Event) bool {
		return other.How == "Seek" || other.How == "ReadAt" || other.How == "WriteAt" || other.Call == e.Call && other.Act.Has(known.Write)
	})
}

// maxWrites bounds the writes from which a path is looked for.
const maxWrites = 8

// succeedsUnchecked reports whether some path leads from a write to a success, and checks nothing on the way.
func (fn *function) succeedsUnchecked(c closing, w *opened) bool {
	var g *paths.Graph
	checked := map[ast.Node]bool{}
	for _, e := range w.events() {
		if e.Call == c.call || !w.checks(c, e) {
			continue
		}
		if e.Deferred || e.Captured || isOnElement(e, w) {
			return false // it may run at any return, or for each of a list of writers
		}
		if g == nil {
			g = fn.Paths()
		}
		checked[g.NodeAt(e.At)] = true
	}
	if g == nil {
		return true
	}
	var writes []ast.Node
	for _, e := range w.events() {
		if e.Act == known.Replace && e.Path == "" {
			checked[g.NodeAt(e.At)] = true
		} else if w.isWrite(e) && !e.Deferred && e.Call != nil && !fn.buildsWriter(e.Call) {
			writes = append(writes, g.NodeAt(e.At))
		}
	}
	writes = slices.DeleteFunc(slices.Compact(writes), func(n ast.Node) bool { return checked[n] })
	return slices.ContainsFunc(writes[max(0, len(writes)-maxWrites):], func(write ast.Node) bool {
		before, _ := g.Before(write)
		reached := g.From(write, g.After(write, before), paths.Search{Stop: func(n ast.Node) bool { return checked[n] }})
		reached[write] = before
		for n, facts := range reached {
			ret, returns := n.(*ast.ReturnStmt)
			skipsCheck := returns && !checked[n] && n.Pos() > c.d.Stmt.Pos()
			if skipsCheck && !fn.Fails(g, ret, facts) && !fn.wrapsFailure(ret) {
				return true
			}
		}
		return false
	})
}

// isOnElement reports whether e happens in a loop over a list that has w.
func isOnElement(e trace.Event, w *opened) bool {
	loop, ok := code.Around[*ast.RangeStmt](e.At)
	isWriter := func(e ast.Expr) bool { return code.Local(w.owner.Info, e) == w.v }
	return ok && w.owner.IsMadeOf(loop.Node().(*ast.RangeStmt).X, isWriter)
}

func (fn *function) buildsWriter(call *ast.CallExpr) bool {
	return trace.IsLive(code.ValueType(fn.Info, call, 0))
}

func (fn *function) wrapsFailure(ret *ast.ReturnStmt) bool {
	return slices.ContainsFunc(fn.Returns, func(step *flow.Step) bool { return step.Node == ret && !fn.MaySucceed(step) })
}
