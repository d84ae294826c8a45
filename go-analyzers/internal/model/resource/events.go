package resource

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Ends returns the act by which e ends the function's duty to release r, or 0 if it does not.
func (r *Resource) Ends(e trace.Event) known.Act {
	const gone = known.Transfers | known.Unknown | known.Replace
	switch r.Kind {
	case Lock:
		return r.endsLock(e)
	case Temporary:
		if e.Act == known.Unknown && e.Wrapped {
			return 0 // a wrapper's Close
		}
		return e.Act & (known.Remove | gone)
	}
	_, isWhole := r.Path.Below(e.Path)
	switch {
	case strings.HasSuffix(string(e.Path), string(trace.FileName)), !e.Path.Overlaps(r.Path):
		return 0
	case isMutex(e) && (e.Path != "" || slices.ContainsFunc(r.Events, takes(e.Effect))):
		return 0 // a lock in the value is a resource of its own
	case isWhole || r.isPromoted(e):
		return e.Act & (known.Ends&^known.Remove | gone)
	case (e.Act.Has(known.Ends) || e.Act == known.Escape && known.Methods[e.How].Has(known.Ends)) &&
		(r.isDirect(e) || r.onlyFinishes(e)):
		return e.Act
	case r.Holds != 0 && e.Act != known.Replace, r.isDirect(e) && e.Act.Has(known.Transfers) && !e.Wrapped && !e.Plain:
		return e.Act & (known.Ends | gone)
	}
	return 0
}

// isPromoted reports whether e is a release that the value has by way of an embedded field.
func (r *Resource) isPromoted(e trace.Event) bool {
	if e.Call == nil || !e.Act.Has(known.Ends) || e.Wrapped {
		return false
	}
	selector, _ := ast.Unparen(e.Call.Fun).(*ast.SelectorExpr)
	sel := r.Info.Selections[selector]
	return sel != nil && len(sel.Index()) > 1 && sel.Obj().Name() == e.How && len(code.Fields(sel)) == e.Path.Depth()
}

// isDirect reports whether the function's own code spells the part that e is about.
func (r *Resource) isDirect(e trace.Event) bool {
	if e.Subject == nil {
		return true
	}
	place, ok := r.Origin(e.Subject)
	return ok && place.Path == r.Place.Path+e.Path
}

// onlyFinishes tells a call that releases a part of the value for good from one that does work, and may do so on the way.
func (r *Resource) onlyFinishes(e trace.Event) bool {
	if e.Call == nil {
		return true
	}
	if receiver, _ := code.Method(r.Info, e.Call); receiver != e.Subject {
		return true
	}
	return e.Act != known.Call && isCleanUp(code.Signature(r.Info, e.Call))
}

// isCleanUp reports whether sig takes at most a context, and gives at most an error.
func isCleanUp(sig *types.Signature) bool {
	params, results := sig.Params(), sig.Results()
	return (params.Len() == 0 || params.Len() == 1 && code.TypeName(params.At(0).Type()) == "context.Context") &&
		(results.Len() == 0 || results.Len() == 1 && code.IsError(results.At(0).Type()))
}

// proves reports whether e, which ends r, shows that the author takes r for something that must be released.
func (r *Resource) proves(e trace.Event) bool {
	act := r.Ends(e)
	switch {
	case !act.Has(known.Ends) || e.Call == nil:
		return false
	case r.Kind == Lock:
		return e.Deferred || e.How != "Stop" && !e.Conditional
	case e.Path != r.Path && !r.releasesPart(e):
		return false
	case e.Deferred:
		return true
	case e.Conditional:
		return false
	case act == known.Call:
		return r.isReleaseFunction()
	case act == known.Commit:
		return code.HasMethod(r.Type(), "Rollback")
	case e.How == "Stop":
		return code.TypeName(r.Type()) != "time.Timer"
	}
	return act != known.Remove && known.Certain[e.How]
}

// releasesPart reports whether e, which releases a part of the value, is meant to release all of it.
func (r *Resource) releasesPart(e trace.Event) bool {
	switch {
	case r.Kind == Temporary, r.isPromoted(e):
		return true
	case r.isDirect(e):
		return e.How == "Close" && e.Path.Depth() == 1
	}
	// A method may release what the value only acquires later, if ever.
	receiver, _ := code.Method(r.Info, e.Call)
	return !e.Conditional && e.Act != known.Call && (r.Holds != 0 || e.Deferred && receiver != e.Subject) && r.onlyFinishes(e)
}

// isReleaseFunction tells a returned function that releases from one that does the work: it gives nothing, unless
// that is an error and the function came with another value.
func (r *Resource) isReleaseFunction() bool {
	sig, ok := r.Type().Underlying().(*types.Signature)
	isCancel := strings.HasPrefix(code.TypeName(r.Type()), "context.Cancel")
	return isCancel || ok && isCleanUp(sig) && (sig.Results().Len() == 0 || r.Index > 0)
}

// relate adds the events on other values that end r too: the release of what it is built on, and, for a function
// that releases, the handing on of what came with it.
func (r *Resource) relate() {
	add := func(place code.Place, acts known.Act) {
		for _, e := range r.On(place) {
			if e.Act.Has(acts) && e.Path == "" && (!e.Wrapped || !acts.Has(known.Ends)) && e.Node() != r.Acquisition {
				r.related = append(r.related, e)
			}
		}
	}
	for _, arg := range r.Acquisition.Args {
		if place, ok := r.Origin(arg); ok && code.HasMethod(r.Info.TypeOf(arg), "Close") {
			r.below = append(r.below, place)
			add(place, known.Ends)
		}
	}
	outlives := known.Outlive[code.CalleeName(r.Info, r.Facts.Direct(r.Acquisition))]
	if owner, ok := r.Origin(r.owner()); ok && r.Holds == known.Rows && !outlives {
		add(owner, known.Ends) // rows end with their transaction, and a statement with its database
	}
	isDeferredCall := func(e trace.Event) bool { return e.Act == known.Call && e.Deferred && !e.Conditional }
	endsWithFunction := slices.ContainsFunc(r.Events, isDeferredCall)
	for _, v := range r.siblings() {
		switch {
		case !code.Is[*types.Signature](r.Type()):
		case code.Is[*types.Signature](v.Type()):
			add(code.Place{Root: v}, known.Call|known.Transfers) // one for a success, and one for a failure
		case trace.Follows(v.Type()) && !endsWithFunction:
			add(code.Place{Root: v}, known.Transfers)
		}
	}
}

// siblings lists the variables that get the other results of the acquisition.
func (r *Resource) siblings() (variables []*types.Var) {
	for _, a := range code.Assignments(code.Parent(r.at).Node()) {
		if v := code.Local(r.Info, a.Target); v != nil && a.Value == r.Acquisition && v != r.Place.Root {
			variables = append(variables, v)
		}
	}
	return variables
}

// isReleasedAtOnce spares the search where the release is deferred in the next statement, as that of a lock mostly is.
func (r *Resource) isReleasedAtOnce() bool {
	stmt, _ := code.Around[ast.Stmt](r.at)
	next, ok := stmt.NextSibling()
	if !ok {
		return false
	}
	deferred, ok := next.Node().(*ast.DeferStmt)
	i := slices.IndexFunc(r.Events, func(e trace.Event) bool { return ok && e.Node() == deferred.Call && r.proves(e) })
	if i >= 0 {
		r.Releases, r.Endings = r.Events[i:i+1], r.Events[i:i+1]
	}
	return i >= 0
}

// isLeftToEarlierCode reports whether a defer above the acquisition, or code that got hold of its place there, may
// release r.
func (r *Resource) isLeftToEarlierCode() bool {
	isEarlier := func(e trace.Event) bool {
		return e.Node().End() <= r.Acquisition.Pos() && !r.returnsBefore(e, r.Acquisition)
	}
	return slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		hasPlace := e.Captured || r.Place.Path != "" && r.Kind != Lock
		if unary, ok := e.Subject.(*ast.UnaryExpr); ok && code.Addressed(unary) != nil {
			hasPlace = true
		}
		return (e.Deferred || hasPlace && e.Act.Has(known.Transfers)) && r.Ends(e)&^known.Replace != 0 && isEarlier(e)
	}) || slices.ContainsFunc(r.related, func(e trace.Event) bool { return e.Deferred && isEarlier(e) })
}

// returnsBefore reports whether e lies in a branch that returns, and so does not lead to n.
func (r *Resource) returnsBefore(e trace.Event, n ast.Node) bool {
	returns := func(c inspector.Cursor) bool { return code.IsNode[*ast.ReturnStmt](code.Last(c.Node())) }
	return code.Any(code.Apart(e.At, n), returns)
}
