package resource

import (
	"go/ast"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// IsOwed reports whether the value is shown to hold a descriptor or a connection that is the function's to release.
func (r *Resource) IsOwed() bool {
	switch r.Holds {
	case known.File, known.Connection, known.Body, known.Rows, known.Database, known.Transaction:
		return true
	}
	return false
}

// MayBeReleased reports whether some path may release r.
func (r *Resource) MayBeReleased() bool {
	return slices.ContainsFunc(r.Endings, func(e trace.Event) bool { return e.Act.Has(known.Ends | known.Unknown) })
}

// SiblingEvents lists what happens to the other results of the acquisition, such as the context beside a cancel.
func (r *Resource) SiblingEvents() (events []trace.Event) {
	for _, v := range r.siblings() {
		if trace.Follows(v.Type()) {
			events = append(events, r.On(code.Place{Root: v})...)
		}
	}
	return events
}

// SucceedsAfter reports whether a path leads from e to ret, with the same resource, and may succeed there.
func (r *Resource) SucceedsAfter(e trace.Event, ret *ast.ReturnStmt) bool {
	g := r.Paths()
	facts, ok := r.after(g, e, r.nodesOf(g, func(e trace.Event) bool { return r.Ends(e) == known.Replace }))[ret]
	return ok && !r.Fails(g, ret, facts)
}

// CallersRead reports whether a caller in the package reads from result i of the function, or writes to it.
func (r *Resource) CallersRead(i int) bool {
	return slices.ContainsFunc(r.pkg.callersOf(r.Func), func(c flow.Mention) bool {
		return c.Call.Valid() && doesToResult(c, i).Has(known.Read|known.Write)
	})
}

// CallersOnlyClose reports whether all callers are known, and none takes data from result i or hands it on.
func (r *Resource) CallersOnlyClose(i int) bool {
	return r.pkg.allCallers(r.Func, nil, func(c flow.Mention, _ []*flow.Func) bool {
		return doesToResult(c, i)&^(known.Use|known.Replace) == known.Release
	})
}

func doesToResult(c flow.Mention, i int) (acts known.Act) {
	for _, e := range c.In.Events(code.Target(c.Call, i)) {
		acts |= e.Act
	}
	return acts
}
