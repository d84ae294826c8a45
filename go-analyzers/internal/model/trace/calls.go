package trace

import (
	"cmp"
	"go/ast"
	"go/constant"
	"maps"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// method handles the receiver at c. The selection is a function with the method's effects, called or not.
func (w *walk) method(c inspector.Cursor, v view) {
	selector := c.Parent()
	effects := w.OnReceiver(selector.Node().(*ast.SelectorExpr))
	for _, e := range projected(effects, v) {
		w.climb(selector, view{pending: &Event{Effect: e, Subject: c.Node().(ast.Expr)}})
	}
}

// projected turns effects on an expression into those on the value. There is always one.
func projected(effects []Effect, v view) (result []Effect) {
	for _, e := range effects {
		if e, ok := v.project(e); ok {
			e.Conditional = e.Conditional || v.unsure
			result = append(result, e)
		}
	}
	if result == nil {
		return []Effect{{Act: known.Use, Path: v.path, Wrapped: v.inside != ""}}
	}
	return result
}

// called handles the function at c.
func (w *walk) called(c inspector.Cursor, v view) {
	if v.pending != nil {
		w.perform(c.Parent(), *v.pending)
		return
	}
	for _, e := range projected([]Effect{{Act: known.Call}}, v) {
		w.perform(c.Parent(), Event{Effect: e, Subject: c.Node().(ast.Expr)})
	}
}

// passed handles the argument at c.
func (w *walk) passed(c inspector.Cursor, v view) {
	at, arg := c.Parent(), c.Node().(ast.Expr)
	call := at.Node().(*ast.CallExpr)
	if fun := w.Info.Types[call.Fun]; fun.IsType() {
		w.climb(at, w.as(c, v, fun.Type))
		return
	}
	effects := w.OnArgument(call, c.ParentEdgeIndex())
	if v.pending == nil {
		for _, e := range projected(effects, v) {
			w.perform(at, Event{Effect: e, Subject: arg})
		}
		return
	}
	for _, e := range effects {
		switch event := *v.pending; {
		case e.Act == known.Call && event.Act != known.Return:
			event.Effect = event.through(e)
			w.perform(at, event)
		case e.Act.Has(known.Transfers | known.Lend | known.Call | known.Unknown):
			if event = carried(event); event.Act.Has(known.Keep) {
				event.Act = event.Act&^known.Keep | known.Lend
			}
			w.perform(at, event)
		}
	}
}

// through returns e as seen from outside the code that has it, which runs as outer says.
func (e Effect) through(outer Effect) Effect {
	e.Conditional = e.Conditional || outer.Conditional
	e.OnFailure = e.OnFailure || outer.OnFailure
	e.Dropped = e.Dropped || outer.Dropped
	return e
}

// perform notes that the call at c has the event e.
func (w *walk) perform(c inspector.Cursor, e Event) {
	call := c.Node().(*ast.CallExpr)
	if e.Call == nil {
		e.Call = call
	}
	if c.ParentEdgeKind() == edge.GoStmt_Call {
		w.emit(c, carried(e))
		return
	}
	if e.Act == known.Read && slices.ContainsFunc(call.Args, w.isChangingStatement) {
		e.Act = known.Write
	}
	if e.How == "Fd" {
		for outer := range c.Enclosing((*ast.CallExpr)(nil)) {
			if known.Syncs[code.ShortName(outer.Node().(*ast.CallExpr))] {
				e.Act, e.Dropped = known.Sync, DropsResults(outer)
			}
		}
	}
	dropped := DropsResults(c)
	if e.Act == known.Return {
		// Each link of a chain of calls may have several such effects.
		if key := (effectAt{call, e.Effect}); !dropped && !w.followed[key] {
			w.followed[key] = true
			w.yield(c, e.Result, view{path: e.Path, inside: e.Inside, plain: e.Plain, unsure: e.Conditional})
		}
		e.Effect = Effect{Act: known.Use, Path: e.Path}
	}
	if e.Act == known.Keep && !dropped && code.Signature(w.Info, call).Results().Len() > 0 {
		e.Act = known.Lend // a callee that answers has mostly done its work
	}
	e.Dropped = e.Dropped || dropped && code.ReturnsError(w.Info, call)
	e.Deferred = c.ParentEdgeKind() == edge.DeferStmt_Call
	w.emit(c, e)
}

// isChangingStatement reports whether e is SQL that changes a database, which a query may run too.
func (w *walk) isChangingStatement(e ast.Expr) bool {
	value := w.Info.Types[e].Value
	return value != nil && value.Kind() == constant.String && known.ChangingStatement.MatchString(constant.StringVal(value))
}

// DropsResults reports whether nothing receives what the call at c returns.
func DropsResults(c inspector.Cursor) bool {
	switch n := code.Parent(c).Node().(type) {
	case *ast.ExprStmt, *ast.DeferStmt, *ast.GoStmt:
		return true
	case *ast.AssignStmt:
		return len(n.Lhs) == 1 && code.IsBlank(n.Lhs[0])
	}
	return false
}

// A takenLock is one that a function literal takes itself.
type takenLock struct {
	literal inspector.Cursor
	path    code.Path
	how     string
}

// keepTaken notes the locks that a function literal takes and does not release, for those that call it.
func (w *walk) keepTaken() {
	locks := slices.SortedFunc(maps.Keys(w.taken), func(a, b takenLock) int {
		return cmp.Or(cmp.Compare(a.literal.Index(), b.literal.Index()), cmp.Compare(a.path, b.path), cmp.Compare(a.how, b.how))
	})
	for _, lock := range locks {
		if e := w.taken[lock]; e != nil {
			w.climb(lock.literal, view{pending: e})
		}
	}
}

// emit notes an event at c. One in a function literal happens where that literal is called.
func (w *walk) emit(c inspector.Cursor, e Event) {
	e.At = c
	literal, ok := code.Around[*ast.FuncLit](c.Parent())
	if !ok {
		w.events = append(w.events, e)
		return
	}
	e.Effect, e.Deferred = w.Outside(e), false
	lock := takenLock{literal, e.Path, e.How}
	if _, isOwn := w.taken[lock]; e.Act == known.Acquire {
		taken := e
		w.taken[lock], e.Effect = &taken, Effect{Act: known.Use}
	} else if IsPaired(e.Effect) && isOwn {
		w.taken[lock], e.Effect = nil, Effect{Act: known.Use}
	}
	if e.Act == known.Replace {
		e.Act = known.Unknown
	}
	// A literal that has many events of one kind is followed for the first.
	key := effectAt{literal.Node(), e.Effect}
	if !w.followed[key] {
		w.followed[key] = true
		w.climb(literal, view{pending: &e})
	}
}

// An effectAt is one of a call or a function literal, which is followed once.
type effectAt struct {
	node ast.Node
	Effect
}
