package resource

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// locks lists what fn takes by one method of a pair, itself or through a callee.
func (p *Package) locks(fn *flow.Func) (resources []*Resource) {
	var strays []trace.Event // releases of what fn does not take, which may be one of its locks under another name
	for _, root := range fn.LockRoots() {
		events := fn.On(code.Place{Root: root})
		isOwnName := func(e trace.Event) bool {
			place, ok := fn.Origin(e.Subject)
			return !ok || place.Root == root
		}
		first := map[trace.Effect]known.Act{}
		for _, e := range events {
			lock := trace.Effect{Path: e.Path, How: e.How}
			if e.Captured && e.Act.Has(known.Escape) && isMutex(e) && root != nil {
				p.stored[lockName(code.Place{Root: root, Path: e.Path})] = true
			}
			if !trace.IsPaired(e.Effect) {
				continue
			}
			if first[lock] == 0 {
				first[lock] = e.Act
			}
			isTaken := func(e trace.Event) bool { return takes(lock)(e) && isOwnName(e) }
			if e.Act == known.Release && isOwnName(e) && !slices.ContainsFunc(events, isTaken) {
				strays = append(strays, e)
			}
			place := code.Place{Root: root, Path: e.Path}
			switch call, _ := e.Node().(*ast.CallExpr); {
			case first[lock] == known.Release:
				// The lock is the caller's, and the function is to return with it.
				p.unlocked[lockName(place)] = append(p.unlocked[lockName(place)], fn)
			case e.Act == known.Acquire && !e.Deferred && !e.Conditional && !startsOwnValue(fn, place, e) && !isPassedOn(e.At):
				r := &Resource{
					Func: fn, Kind: Lock, Acquisition: call, Place: place, Value: e.Subject, Events: events,
					pkg: p, at: e.At, how: e.How,
				}
				if isMutex(e) {
					r.Holds, r.Plain = known.Lock, strings.HasPrefix(code.CalleeName(fn.Info, call), "sync.")
				}
				resources = append(resources, r)
			}
		}
	}
	for _, r := range resources {
		r.related = slices.DeleteFunc(slices.Clone(strays), func(e trace.Event) bool {
			isLocker := isMutex(e) && code.TypeName(fn.Info.TypeOf(e.Subject)) == "sync.Locker" // as of RLocker
			return e.How != r.how && !isLocker
		})
	}
	return resources
}

// isPassedOn reports whether the outcome of the call at c goes where a search does not follow it, as in failed(s.Acquire()).
func isPassedOn(c inspector.Cursor) bool {
	switch code.Parent(c).Node().(type) {
	case *ast.CallExpr, *ast.CompositeLit, *ast.KeyValueExpr, *ast.SendStmt:
		return c.ParentEdgeKind() != edge.CallExpr_Fun
	}
	return false
}

func takes(lock trace.Effect) func(trace.Event) bool {
	return func(e trace.Event) bool { return e.Act == known.Acquire && e.Path == lock.Path && e.How == lock.How }
}

func isMutex(e trace.Event) bool { return e.How == "Unlock" || e.How == "RUnlock" }

// startsOwnValue reports whether e starts a value that a call has returned. That value's own resource starts there.
func startsOwnValue(fn *flow.Func, place code.Place, e trace.Event) bool {
	return !isMutex(e) && place.Root != nil && slices.ContainsFunc(fn.StepsOf(place.Root), func(step *flow.Step) bool {
		return step.Kind == flow.Assign && code.Call(step.Value) != nil
	})
}

// lockName is equal for the places that may be one lock in different functions.
func lockName(place code.Place) string {
	if place.Path == "" {
		return place.Root.Type().String()
	}
	return string(place.Path[strings.LastIndexByte(string(place.Path), '.')+1:])
}

// OthersRelease reports whether some function of the package releases this lock without having taken it.
func (r *Resource) OthersRelease() bool { return len(r.pkg.unlocked[lockName(r.Place)]) > 0 }

// CallerReleases reports whether one that does so calls the function.
func (r *Resource) CallerReleases() bool {
	releases := func(m flow.Mention) bool { return slices.Contains(r.pkg.unlocked[lockName(r.Place)], m.In) }
	return slices.ContainsFunc(r.Callers(), releases)
}

// endsLock says what e does to a lock: Release, Unknown, Replace, or nothing.
func (r *Resource) endsLock(e trace.Event) known.Act {
	_, isAround := r.Place.Path.Below(e.Path)
	isSame := e.Path == r.Place.Path
	switch {
	case e.How == r.how && e.Act.Has(known.Release) && isSame:
		return known.Release
	case e.How == r.how && e.Act.Has(known.Release|known.Unknown) && e.Path.Overlaps(r.Place.Path):
		return known.Unknown
	case e.How == r.how && e.Act == known.Acquire && isSame, e.Act == known.Replace && isAround && e.Call == nil:
		return known.Replace
	case e.Act == known.Call && r.pkg.stored[lockName(r.Place)]:
		return known.Unknown // the function in this field may be its Unlock
	case e.Captured && !(isSame && (e.Act.Has(known.Escape) || e.Act == known.Return && !e.Plain)):
		return 0
	case e.Act.Has(known.Transfers) && (isSame || isAround && e.Call == nil && !e.Wrapped && !e.Plain && !e.IsVague()):
		return known.Escape
	case isSame && e.Act.Has(known.Ends|known.Unknown) && !trace.IsPaired(e.Effect) && e.How != "Unlock" && e.How != "RUnlock":
		return known.Unknown // its Close, say
	}
	return 0
}

// OnlyLocks reports whether call does nothing but take or release a lock, as far as is known.
func (r *Resource) OnlyLocks(call *ast.CallExpr) bool {
	return !slices.ContainsFunc(r.Actions(call), func(a trace.Action) bool {
		return !a.Act.Has(known.Use|known.Start) && !trace.IsPaired(a.Effect)
	})
}

// IsTakenIn reports whether the lock is taken again somewhere in n.
func (r *Resource) IsTakenIn(n ast.Node) bool {
	return slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		return e.Act == known.Acquire && e.Path == r.Place.Path && code.Within(e.Node(), n)
	})
}

// Protects reports whether e is plain data beside the lock: another field of its struct, another of its package's
// variables, or another variable that the function literal captures.
func (r *Resource) Protects(e ast.Expr) bool {
	place, ok := r.Origin(e)
	t := r.Info.TypeOf(e)
	isShareable := code.Is[*types.Chan](t) || trace.CanEnd(t) || strings.HasPrefix(code.TypeName(t), "sync")
	if !ok || place.Overlaps(r.Place) || isShareable {
		return false
	}
	if r.Place.Path == "" && !r.Owns(r.Place.Root) {
		v := place.Root
		isFixed := v != nil && v.Kind() == types.ParamVar && code.Is[*types.Basic](v.Type()) && !r.Writes(v)
		return place.Root != nil && !r.Owns(place.Root) && !isFixed
	}
	owner := r.Place.Path[:max(0, strings.LastIndexByte(string(r.Place.Path), '.'))]
	_, isBeside := place.Path.Below(owner)
	return isBeside && place.Root == r.Place.Root && (place.Root != nil || !code.IsError(t))
}

// ReleasedBeforeDefer returns a release of the lock after which the function may return without taking it again,
// although it has deferred a release too.
func (r *Resource) ReleasedBeforeDefer() (trace.Event, bool) {
	deferred := r.Releases[0]
	isEarly := func(e trace.Event) bool {
		return r.endsLock(e) == known.Release && !e.Deferred && !e.Conditional && e.Node().Pos() > deferred.Node().End()
	}
	isOneOfMany := strings.Contains(string(r.Place.Path), string(code.Element))
	if !deferred.Deferred || deferred.Conditional || isOneOfMany || !slices.ContainsFunc(r.Events, isEarly) {
		return trace.Event{}, false
	}
	g := r.Paths()
	changes := r.nodesOf(g, func(e trace.Event) bool {
		// Whatever is handed the lock may take it.
		return r.endsLock(e)&^known.Release != 0 || e.Act.Has(known.Escape|known.Unknown) && e.Call != nil
	})
	held := r.after(g, deferred, changes)
	for _, e := range r.Events {
		node := g.NodeAt(e.At)
		if facts, isHeld := held[node]; isHeld && isEarly(e) && !changes(node) {
			reached := g.From(node, facts, paths.Search{Stop: changes})
			reached[node] = facts
			for ret := range reached.Returns() {
				if !changes(ret) && !r.mayBeTakenAgain(e, ret) {
					return e, true
				}
			}
		}
	}
	return trace.Event{}, false
}

// mayBeTakenAgain reports whether the lock is taken between a release and a return, under a condition that the search
// may have misjudged.
func (r *Resource) mayBeTakenAgain(release trace.Event, ret ast.Node) bool {
	return slices.ContainsFunc(r.Events, func(e trace.Event) bool {
		isBetween := release.Node().Pos() < e.Node().Pos() && e.Node().Pos() < ret.Pos()
		return e.Act == known.Acquire && e.How == r.how && e.Path == r.Place.Path && isBetween && !r.returnsBefore(e, ret)
	})
}
