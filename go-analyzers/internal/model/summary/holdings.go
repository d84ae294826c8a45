package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Holding says what one result of a function holds.
type Holding struct {
	// Holds is set where the function is shown to acquire something, and to leave its release to the caller.
	Holds known.Holding `json:",omitzero"`
	Path  code.Path     `json:",omitzero"` // of the part that is to be released, such as the body of a response

	Plain  bool `json:",omitzero"` // it is the standard library's own value, only handed on
	Shared bool `json:",omitzero"` // the function looks it up, or keeps it too
}

// Holding returns what result i of call holds.
func (in *Facts) Holding(call *ast.CallExpr, i int) Holding {
	name, t := code.CalleeName(in.info, in.Direct(call)), code.ValueType(in.info, call, i)
	if acquirer, ok := known.Acquirers[name]; ok && acquirer.Result == i {
		return Holding{Holds: acquirer.Holds, Path: pathOf(acquirer.Holds), Plain: acquirer.Holds != known.Borrowed}
	}
	switch {
	case known.Archives[name] && i == 0:
		return Holding{Holds: known.File}
	case trace.IsSystemCall(name) && code.Is[*types.Basic](t):
		return Holding{Holds: known.Descriptor}
	case !mayHold(t):
		return Holding{}
	case in.effects(call.Fun) != nil:
		if holdings := in.Callee(call).Holdings; i < len(holdings) {
			return holdings[i]
		}
	// An interface in front of a database or an HTTP client keeps the contract of what it stands for.
	case code.TypeName(t) == "database/sql.Rows":
		return Holding{Holds: known.Rows}
	case code.TypeName(t) == "net/http.Response" && code.ShortName(in.Direct(call)) == "Do" && len(call.Args) == 1:
		return Holding{Holds: known.Body, Path: pathOf(known.Body)}
	}
	return Holding{}
}

// holdingOf returns what the value of a holds, where that comes from a call.
func (in *Facts) holdingOf(a code.Assignment) Holding {
	if call := code.Call(a.Value); call != nil {
		return in.Holding(call, a.Index)
	}
	return Holding{}
}

func pathOf(holds known.Holding) code.Path {
	if holds == known.Body {
		return ".Body"
	}
	return ""
}

func mayHold(t types.Type) bool { return trace.Follows(t) && !code.IsAny(t) && !trace.IsPlain(t) }

func (fn *function) holdings() []Holding {
	holdings := make([]Holding, fn.Signature.Results().Len())
	for i := range holdings {
		t := fn.Signature.Results().At(i).Type()
		if !mayHold(t) {
			continue
		}
		values := fn.returnedValues(i)
		if slices.ContainsFunc(values, fn.isShared) || fn.keepsResult(i) {
			holdings[i].Shared = true
		} else if holdings[i] = fn.acquiredFor(i); holdings[i].Plain {
			differs := func(value code.Assignment) bool { return fn.holdingOf(value) != holdings[i] }
			holdings[i].Plain = !slices.ContainsFunc(values, differs)
		}
	}
	// Beside a function that may release it, a value is not the caller's to release.
	for i := range holdings {
		for other := range fn.Signature.Results().Variables() {
			if other != fn.Signature.Results().At(i) && code.Is[*types.Signature](other.Type()) {
				holdings[i] = Holding{Shared: holdings[i].Shared}
			}
		}
	}
	return unlessZero(holdings)
}

// acquiredFor returns what the function acquires and leaves to its caller in result i.
func (fn *function) acquiredFor(i int) Holding {
	for _, ret := range fn.ReturnStmts {
		if len(ret.Results) == 0 {
			continue
		}
		if h := fn.holdingOf(code.Returned(ret, i)); h.Holds != 0 {
			return h
		}
	}
	canEnd := trace.CanEnd(fn.Signature.Results().At(i).Type())
	for n := range code.Own[ast.Node](fn.Body) {
		for _, a := range code.Assignments(n) {
			place, ok := code.PlaceOf(fn.info, a.Target)
			if !ok || code.Call(a.Value) == nil || place.Root == nil || place.Path != "" && !fn.IsPrivate(place.Root) {
				continue
			}
			h := fn.holdingOf(a)
			if h.Holds == 0 || h.Holds == known.Descriptor {
				continue
			}
			if inside, ok := fn.onlyReturns(place, h, i); ok && inside == "" {
				return h
			} else if ok && canEnd && h.Holds != known.Borrowed {
				return Holding{Holds: h.Holds}
			}
		}
	}
	return Holding{}
}

// onlyReturns reports whether the value at place goes into result i and nowhere else, and is released only in its stead.
func (fn *function) onlyReturns(place code.Place, h Holding, i int) (inside code.Path, ok bool) {
	events := fn.On(place)
	returns := map[ast.Node]bool{}
	for _, e := range events {
		if e.Act == known.Return && e.Result == i && !e.Plain && !e.Conditional && e.Path.Overlaps(h.Path) {
			returns[e.Node()], inside = true, e.Inside
			if e.Path != "" {
				inside = e.Path // a part of the value is a value of its own
			}
		}
	}
	return inside, len(returns) > 0 && !slices.ContainsFunc(events, func(e trace.Event) bool {
		if e.Act.Has(known.Ends) {
			return fn.goesOnTo(e, returns)
		}
		replaced := e.Act == known.Replace && e.Path != "" && e.Path == h.Path
		return e.Path.Overlaps(h.Path) && (replaced || e.Act.Has(known.Escape|known.Keep|known.Unknown|known.Drain))
	})
}

// goesOnTo reports whether one of the returns may follow a release.
func (fn *function) goesOnTo(release trace.Event, returns map[ast.Node]bool) bool {
	if release.Deferred {
		return !release.Conditional
	}
	for outer := range release.At.Enclosing() {
		switch last := code.Last(outer.Node()).(type) {
		case *ast.ReturnStmt, *ast.BranchStmt:
			return returns[last]
		}
	}
	return true
}

// isShared reports whether value is, or is part of, the receiver, a parameter or a global.
func (fn *function) isShared(value code.Assignment) bool {
	switch e := code.Unconvert(fn.info, value.Value).(type) {
	case *ast.TypeAssertExpr:
		return code.Call(e.X) != nil || fn.isShared(code.Assignment{Value: e.X})
	case *ast.CallExpr:
		return fn.Holding(e, value.Index).Shared
	case *ast.SelectorExpr:
		if sources := fn.Sources[code.Local(fn.info, e.X)]; len(sources) == 1 && fn.holdingOf(sources[0]).Holds != 0 {
			return false // resp.Body
		}
	case *ast.UnaryExpr:
		if code.Root(fn.info, e.X) != nil {
			return false
		}
	}
	_, isPlace := code.PlaceOf(fn.info, code.Unconvert(fn.info, value.Value))
	return isPlace
}

// keepsResult reports whether a variable that is returned as result i is also stored outside the function.
func (fn *function) keepsResult(i int) bool {
	returned := []*types.Var{fn.Signature.Results().At(i)}
	for _, ret := range fn.ReturnStmts {
		if len(ret.Results) == fn.Signature.Results().Len() {
			returned = append(returned, code.Local(fn.info, ret.Results[i]))
		}
	}
	isStored := func(e trace.Event) bool {
		isOwnAct := e.Call == nil || code.CalleeName(fn.info, e.Call) == "append"
		return e.Act == known.Escape && e.Path == "" && isOwnAct && !e.Captured && !e.Wrapped
	}
	isKept := func(v *types.Var) bool { return v != nil && slices.ContainsFunc(fn.Events(v), isStored) }
	return slices.ContainsFunc(returned, isKept)
}
