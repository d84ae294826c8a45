// Package resource finds what each function acquires, and what becomes of it on each path: a file, a connection, a
// transaction, a lock, a function that releases, or any other value that the function itself releases somewhere.
//
// Package trace says what each statement does to a value. This one puts those events in order.
package resource

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Analyzer finds the resources of every function and function literal. Its result is a [*Package].
var Analyzer = &analysis.Analyzer{
	Name:       "resource",
	Doc:        "follow what each function acquires up to its release",
	Requires:   []*analysis.Analyzer{flow.Analyzer, finding.Turns},
	ResultType: reflect.TypeFor[*Package](),
	Run:        run,
}

// A Package holds the resources of a package's functions.
type Package struct {
	All []*Resource // by function, and then in the order of the source

	pass     *analysis.Pass
	byFunc   map[*flow.Func][]*Resource
	unlocked map[string][]*flow.Func                     // see [Resource.OthersRelease]
	stored   map[string]bool                             // the locks whose release the package keeps as a function
	grouped  map[*trace.Event]map[ast.Node][]trace.Event // see byNode
}

// Of returns the resources of the package of pass, whose analyzer must require [Analyzer].
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(*Package) }

// In returns the resources that fn acquires.
func (p *Package) In(fn *flow.Func) []*Resource { return p.byFunc[fn] }

// A Kind says what sort of thing a resource is.
type Kind uint8

const (
	Value     Kind = iota // a result of a call
	Lock                  // what Lock, Acquire or Start takes of its receiver
	Temporary             // a file or a folder that is to be removed
)

// A Resource is one thing that one call acquires.
type Resource struct {
	*flow.Func
	summary.Holding
	Kind        Kind
	Acquisition *ast.CallExpr
	Place       code.Place // the zero Place for a value that is discarded
	Value       ast.Expr   // as the acquisition spells it; nil where it does not
	Index       int        // of the value among the results

	// Events lists all that the function does at that place, also to what it holds before or after this resource.
	Events []trace.Event

	// Releases lists the events that the acquisition leads to, and that show that the author means to release it.
	Releases []trace.Event

	// Endings lists the events at which the function stops holding it, those releases among them.
	Endings []trace.Event

	// Exits lists where the function leaves it held. It is empty where deferred code above may take care of it.
	Exits []Exit

	pkg     *Package
	at      inspector.Cursor // the acquisition
	how     string           // the method that releases a lock
	below   []code.Place     // what it is made from, and can be released too
	related []trace.Event    // on other places, which may end it too

	taken      *ast.CallExpr // the acquisition, or the later call that starts the value
	start      ast.Node      // the node from whose success on it is held
	known      paths.Known   // after that
	unreleased paths.Reached // from there up to the releases

	events, others map[ast.Node][]trace.Event // its Events, and the related ones
	ignoresDefers  bool
}

func run(pass *analysis.Pass) (any, error) {
	defer finding.TakeTurn(pass)()
	p := &Package{pass: pass, byFunc: map[*flow.Func][]*Resource{}, unlocked: map[string][]*flow.Func{}}
	p.stored, p.grouped = map[string]bool{}, map[*trace.Event]map[ast.Node][]trace.Event{}
	for _, fn := range flow.Of(pass).Funcs {
		resources := append(p.values(fn), p.locks(fn)...)
		slices.SortStableFunc(resources, func(a, b *Resource) int { return int(a.Acquisition.Pos() - b.Acquisition.Pos()) })
		p.byFunc[fn], p.All = resources, append(p.All, resources...)
	}
	for fn, resources := range p.byFunc {
		g := fn.Paths()
		for _, r := range resources {
			if !r.isReleasedAtOnce() && !r.isLeftToEarlierCode() {
				r.follow(g)
			}
		}
	}
	return p, nil
}

// values lists the results of calls that hold something, or that fn releases.
func (p *Package) values(fn *flow.Func) (resources []*Resource) {
	for n := range code.Own[ast.Node](fn.Body) {
		assignments := code.Assignments(n)
		if stmt, ok := n.(*ast.ExprStmt); ok {
			assignments = []code.Assignment{{Value: stmt.X}}
		}
		for _, a := range assignments {
			resources = append(resources, p.valuesIn(fn, a)...)
		}
	}
	return resources
}

func (p *Package) valuesIn(fn *flow.Func, a code.Assignment) (resources []*Resource) {
	call := code.Call(a.Value)
	if call == nil || fn.Info.Types[call.Fun].IsType() || fn.Info.Types[call.Fun].IsBuiltin() {
		return nil
	}
	t, isTemporary := code.ValueType(fn.Info, call, a.Index), known.Temporary[code.CalleeName(fn.Info, call)] && a.Index == 0
	r := Resource{Func: fn, pkg: p, Acquisition: call, Index: a.Index, Holding: fn.Facts.Holding(call, a.Index)}
	if r.Holds == 0 && !isTemporary && (!mayBeReleased(t) || a.Target == nil) {
		return nil
	}
	if a.Target != nil && !code.IsBlank(a.Target) {
		place, ok := code.PlaceOf(fn.Info, a.Target)
		if !ok || place.Root == nil || !fn.Owns(place.Root) || place.Path != "" && !fn.IsPrivate(place.Root) {
			return nil
		}
		r.Place, r.Value, r.Events = place, a.Target, fn.On(place)
	}
	does := func(acts known.Act) bool {
		return slices.ContainsFunc(r.Events, func(e trace.Event) bool { return e.Act.Has(acts) })
	}
	if !r.IsOwed() && !does(known.Ends) {
		return nil
	}
	r.at = r.CursorAt(call)
	if value := r; r.IsOwed() || does(known.Ends&^known.Remove) {
		value.relate()
		resources = append(resources, &value)
	}
	if isTemporary && does(known.Remove) {
		r.Kind, r.Holding = Temporary, summary.Holding{}
		resources = append(resources, &r)
	}
	return resources
}

// mayBeReleased is false of a list, whose elements come and go one by one.
func mayBeReleased(t types.Type) bool {
	return trace.CanEnd(t) || code.StructOf(t) != nil && trace.Follows(t)
}

// Variable returns the variable that is the value, or nil.
func (r *Resource) Variable() *types.Var {
	if r.Kind == Lock || r.Place.Path != "" {
		return nil
	}
	return r.Place.Root
}

// Type returns the type of the value, or nil for a lock.
func (r *Resource) Type() types.Type {
	if r.Kind == Lock {
		return nil
	}
	return code.ValueType(r.Info, r.Acquisition, r.Index)
}

// CanFail reports whether the acquisition has an error result.
func (r *Resource) CanFail() bool { return code.ReturnsError(r.Info, r.Acquisition) }
