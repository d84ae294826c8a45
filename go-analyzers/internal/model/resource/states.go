package resource

import (
	"go/ast"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// A State is the set of things that may have become of a resource, one for each kind of path to a point.
type State uint8

const (
	None State = 1 << iota // it was not acquired: the call has failed, or was not made
	Held
	Released
	Committed
	Transferred
	Unknown
)

func stateAfter(act known.Act) State {
	switch {
	case act.Has(known.Commit):
		return Committed
	case act.Has(known.Ends):
		return Released
	case act.Has(known.Transfers):
		return Transferred
	}
	return Unknown
}

// Before returns the states that r may have just before the statement or condition around n, which is in the
// function's own body. Deferred calls have not run by then.
func (r *Resource) Before(n ast.Node) (states State) {
	own := *r // the search above is spared for some resources
	g := r.Paths()
	if !own.begin(g) {
		return Unknown
	}
	if ret, ok := n.(*ast.ReturnStmt); !ok || g.BlockOf(ret) == nil {
		n = g.NodeAt(r.CursorAt(n))
	}
	own.ignoresDefers = true
	anew := own.untilAcquired()
	note := func(state State, reached paths.Reached) {
		if _, ok := reached[n]; ok {
			states |= state
		}
	}
	note(None, g.FromEntry(nil, anew))
	if before, _ := g.Before(own.start); r.canMiss() {
		note(None, g.From(own.start, own.assuming(g, false, g.After(own.start, before)), anew))
	}
	held := own.search(g, own.start, own.known, nil)
	note(Held, held)
	for _, node := range held.Nodes() {
		var after State
		for _, e := range own.endingsAt(node) {
			if after |= stateAfter(r.Ends(e)); e.Conditional {
				after |= Unknown
			}
		}
		if after != 0 {
			note(after, g.From(node, g.After(node, held[node]), anew))
		}
	}
	if g.Exhausted() || r.isLeftToEarlierCode() {
		states |= Unknown
	}
	return states
}

// canMiss reports whether the acquisition can come back with nothing.
func (r *Resource) canMiss() bool {
	return r.CanFail() || r.Kind == Lock && code.Signature(r.Info, r.Acquisition).Results().Len() > 0
}

// OnlyFailuresRelease reports whether the function releases r only where it then fails. Its successes hand r on.
func (r *Resource) OnlyFailuresRelease() (only, loops bool) {
	g := r.Paths()
	for _, e := range r.Releases {
		node, released := g.NodeAt(e.At), paths.Reached{}
		if !e.Conditional {
			released = g.From(node, g.After(node, r.unreleased[node]), r.untilAcquired())
		}
		_, isAcquiredAgain := released[r.start]
		released[node], loops = r.unreleased[node], loops || isAcquiredAgain
		for ret, facts := range released.Returns() {
			if !r.Fails(g, ret, facts) {
				return false, false
			}
		}
	}
	return true, loops
}

// untilAcquired follows paths up to the next run of the acquisition.
func (r *Resource) untilAcquired() paths.Search {
	return paths.Search{Stop: func(n ast.Node) bool { return n == r.start }}
}
