package resource

import (
	"go/ast"
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// An Exit is a return, or a jump out of the loop's body that has acquired it, at which a resource is still held.
type Exit struct {
	At    inspector.Cursor // the body itself for the end of the function
	Stmt  ast.Stmt
	Fails bool // it tells the caller of a failure, or that there is nothing

	// Undecided says that the search comes here past a release which may have run: see [Resource.mayHaveRun].
	Undecided bool
}

// follow finds where the paths from a successful acquisition stop holding r, and where they leave it held.
func (r *Resource) follow(g *paths.Graph) {
	if !r.begin(g) || len(r.endingsAt(r.start)) > 0 {
		return // no path takes it, or the statement that does also ends it
	}
	// A release that follows a hand-over, as after the callee's failure, shows the author's mind too.
	isLast := func(e trace.Event) bool { return r.proves(e) || r.Ends(e) == known.Replace }
	r.unreleased = g.From(r.start, r.known, paths.Search{Stop: func(n ast.Node) bool {
		return n == r.start || slices.ContainsFunc(r.endingsAt(n), isLast)
	}})
	nodes := r.unreleased.Nodes()
	for _, n := range nodes {
		for _, e := range r.endingsAt(n) {
			if r.Endings = append(r.Endings, e); r.proves(e) {
				r.Releases = append(r.Releases, e)
			}
		}
	}
	// What lies behind a jump that loses the resource is innocent.
	lost := map[ast.Node]bool{}
	for _, n := range nodes {
		if jump, ok := n.(*ast.BranchStmt); ok && r.leavesIteration(g, jump) {
			lost[n] = !slices.ContainsFunc(r.search(g, n, r.unreleased[n], nil).Nodes(), r.isEndedAt)
		}
	}
	isExit := func(n ast.Node) bool {
		_, returns := n.(*ast.ReturnStmt)
		return (returns || lost[n]) && len(r.endingsAt(n)) == 0
	}
	if !slices.ContainsFunc(nodes, isExit) {
		return
	}
	reached := r.search(g, r.start, r.known, func(n ast.Node) bool { return lost[n] })
	for _, n := range reached.Nodes() {
		if !isExit(n) {
			continue
		}
		ret, isReturn := n.(*ast.ReturnStmt)
		exit := Exit{At: r.CursorAt(n), Stmt: n.(ast.Stmt), Fails: isReturn && r.Fails(g, ret, reached[n])}
		if !r.dependsOnStatus(exit.At, reached[n]) && !r.followsLoopOfReleases(exit.At) {
			exit.Undecided = r.mayHaveRun(exit.Stmt)
			if r.Exits = append(r.Exits, exit); len(r.Exits) == maxExits {
				break
			}
		}
	}
}

// maxExits bounds the exits that are listed for one resource.
const maxExits = 32

// begin works out where r starts to be held, and what is known there. It reports whether any path gets that far.
func (r *Resource) begin(g *paths.Graph) bool {
	at := r.at
	if r.Kind == Value && r.Holds == 0 {
		at = r.startedBy()
	}
	r.taken, r.start = at.Node().(*ast.CallExpr), g.NodeAt(at)
	before, reached := g.Before(r.start)
	if !reached {
		return false
	}
	before, _ = g.Evaluating(at, before, paths.Search{})
	r.known = r.assuming(g, true, g.After(r.start, before))
	r.events, r.others = r.pkg.byNode(g, r.Events), r.pkg.byNode(g, r.related)
	return true
}

// byNode groups events. A function may acquire one place a thousand times, and those resources share the answer.
func (p *Package) byNode(g *paths.Graph, events []trace.Event) map[ast.Node][]trace.Event {
	if len(events) == 0 {
		return nil
	}
	if p.grouped[&events[0]] == nil {
		grouped := map[ast.Node][]trace.Event{}
		for _, e := range events {
			grouped[g.NodeAt(e.At)] = append(grouped[g.NodeAt(e.At)], e)
		}
		p.grouped[&events[0]] = grouped
	}
	return p.grouped[&events[0]]
}

// endingsAt lists the events of the node n at which the function stops holding r.
func (r *Resource) endingsAt(n ast.Node) []trace.Event {
	leavesHeld := func(e trace.Event) bool { return r.Ends(e) == 0 || r.endsWhenDone(e) }
	endings := slices.DeleteFunc(slices.Clone(r.events[n]), leavesHeld)
	for _, e := range r.others[n] {
		e.Effect = trace.Effect{Act: known.Unknown, Path: r.Path, How: e.How}
		endings = append(endings, e)
	}
	return slices.DeleteFunc(endings, func(e trace.Event) bool {
		isLater := n != r.start || e.Node().Pos() > r.taken.Pos() || code.Within(r.taken, e.Node()) && e.Node() != r.taken
		return !isLater || e.Deferred && r.ignoresDefers
	})
}

// startedBy returns the first call of a method such as Start or Connect, before which the value holds nothing. It is
// the acquisition if there is none.
func (r *Resource) startedBy() inspector.Cursor {
	closes := slices.ContainsFunc(r.Events, func(e trace.Event) bool { return e.Path == "" && e.How == "Close" })
	for _, e := range r.Events {
		isLater := e.Node().Pos() > r.Acquisition.End() && e.Call == e.Node() && !e.Deferred
		if e.Act.Has(known.Start|known.Acquire) && e.Path == "" && isLater && !(isMutex(e) && closes) {
			return e.At
		}
	}
	return r.at
}

// assuming adds to facts that the call which takes r has succeeded, or else that it has failed.
func (r *Resource) assuming(g *paths.Graph, succeeded bool, facts paths.Known) paths.Known {
	yes, no := paths.NonZero, paths.Zero
	if !succeeded {
		yes, no = no, yes
	}
	outcomes := []ast.Expr{r.taken}
	for _, a := range code.Assignments(r.start) {
		if a.Value == r.taken && !code.IsBlank(a.Target) {
			outcomes = append(outcomes, a.Target)
		}
	}
	for _, e := range outcomes {
		switch t := r.Info.TypeOf(e); {
		case code.IsError(t), code.ImplementsError(t) && e != r.Value:
			facts = g.With(facts, e, no)
		case code.IsBool(t) && (r.Kind == Lock || !code.ReturnsError(r.Info, r.taken)):
			facts = g.With(facts, e, yes)
		}
	}
	if r.Value != nil && succeeded {
		facts = g.With(facts, r.Value, yes)
	}
	return facts
}

// search follows the paths from a node for as long as r is held, and stop, which may be nil, does not hold.
func (r *Resource) search(g *paths.Graph, from ast.Node, facts paths.Known, stop func(ast.Node) bool) paths.Reached {
	return g.From(from, facts, paths.Search{
		Stop:  func(n ast.Node) bool { return r.isLeftAt(n) || stop != nil && stop(n) },
		Avoid: r.showsNotHeld,
	})
}

func (r *Resource) isLeftAt(n ast.Node) bool { return n == r.start || len(r.endingsAt(n)) > 0 }

func (r *Resource) isEndedAt(n ast.Node) bool {
	return slices.ContainsFunc(r.endingsAt(n), func(e trace.Event) bool { return r.Ends(e) != known.Replace })
}

// endsWhenDone reports whether e is that of a method such as Next, which releases the value when it returns false.
func (r *Resource) endsWhenDone(e trace.Event) bool {
	if e.Call == nil || e.Call != e.Node() || r.Kind != Value || !code.IsBool(r.Info.TypeOf(e.Call)) || e.Wrapped {
		return false
	}
	isRows := e.How == "Next" && code.HasMethod(r.Type(), "Scan")
	return isRows || e.Act.Has(known.Ends) && known.Methods[code.ShortName(e.Call)] == 0
}

// showsNotHeld reports whether an outcome of a condition means that r is not held: what is released is nil or no
// body, its rows have run out, or its descriptor is not valid.
func (r *Resource) showsNotHeld(cond ast.Node, truth bool) bool {
	switch cond := cond.(type) {
	case *ast.Ident:
		call := code.Call(r.ValueOf(cond))
		return call != nil && r.showsNotHeld(call, truth)
	case *ast.CallExpr:
		return !truth && slices.ContainsFunc(r.Events, func(e trace.Event) bool { return e.Call == cond && r.endsWhenDone(e) })
	case *ast.BinaryExpr:
		if x, isNil := code.NilTest(r.Info, cond, truth); x != nil {
			place, ok := r.Origin(x)
			isReleased := func(e trace.Event) bool { return e.Subject != nil && r.SamePlace(e.Subject, x) }
			isOwn := ok && place == code.Place{Root: r.Place.Root, Path: r.Place.Path + r.Path}
			return isNil && (isOwn || slices.ContainsFunc(slices.Concat(r.related, r.Releases), isReleased))
		}
		if code.Name(code.Object(r.Info, cond.Y)) == "net/http.NoBody" {
			return r.Holds == known.Body && truth == (cond.Op == token.EQL)
		}
		limit := r.Info.Types[cond.Y].Value
		isDescriptor := r.Holds == known.Descriptor && r.Value != nil && code.Same(r.Info, cond.X, r.Value)
		if isDescriptor && limit != nil && limit.Kind() == constant.Int {
			const anyValid = 3
			return constant.Compare(constant.MakeInt64(anyValid), cond.Op, limit) != truth
		}
	}
	return false
}

// leavesIteration reports whether jump leaves the body of a loop in which r is acquired.
func (r *Resource) leavesIteration(g *paths.Graph, jump *ast.BranchStmt) bool {
	switch loop := g.BlockOf(jump).Succs[0].Stmt.(type) {
	case *ast.ForStmt:
		return code.Within(r.start, loop.Body)
	case *ast.RangeStmt:
		return code.Within(r.start, loop.Body)
	}
	return false
}

// after follows the paths from an event, up to the nodes for which stop holds.
func (r *Resource) after(g *paths.Graph, e trace.Event, stop func(ast.Node) bool) paths.Reached {
	node := g.NodeAt(e.At)
	before, _ := g.Before(node)
	return g.From(node, g.After(node, before), paths.Search{Stop: stop})
}

// nodesOf returns the test for the nodes that have an event of r which passes the test.
func (r *Resource) nodesOf(g *paths.Graph, test func(trace.Event) bool) func(ast.Node) bool {
	events := r.pkg.byNode(g, r.Events)
	return func(n ast.Node) bool { return slices.ContainsFunc(events[n], test) }
}
