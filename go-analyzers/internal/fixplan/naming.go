package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
)

// A Naming is what it takes for deferred code to reach the function's error result by a name.
type Naming struct {
	Result  string   `json:"result"`
	Unnamed *Unnamed `json:"unnamed,omitempty"`
	Renames []Rename `json:"renames"`

	// These are the declarations of a variable that becomes the result.
	Defines []Offset `json:"defines"` // each a ":=" that becomes "="
	Vars    []Var    `json:"vars"`
	Removed []Range  `json:"removed"`
}

// Unnamed is a list of results that have no names.
type Unnamed struct {
	Types  []Range `json:"types"`
	Error  int     `json:"error"` // an index in Types
	Parens bool    `json:"parens"`
}

// A Rename gives identifiers another name.
type Rename struct {
	To string  `json:"to"`
	At []Range `json:"at"`
}

// A Var is `var name type = value`, which must become an assignment.
type Var struct {
	Keyword Range `json:"keyword"` // up to the name
	Type    Range `json:"type"`    // from the name's end; empty if there is none
}

func (n *Naming) rename(to string, ids []*ast.Ident) {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id *ast.Ident) bool { return id.Name == to })
	if len(ids) > 0 {
		n.Renames = append(n.Renames, Rename{to, rangesOf(ids)})
	}
}

func (n *Naming) places() int {
	places := len(n.Defines)
	for _, r := range n.Renames {
		places += len(r.At)
	}
	return places
}

// callResult starts a naming in which the error result is called name.
func (f *function) callResult(name string) *Naming {
	n := &Naming{Result: name}
	result, index := f.ErrorResult()
	if result.Name() == "" {
		n.Unnamed = &Unnamed{Error: index, Parens: f.Flow.Type.Results.Opening.IsValid()}
		for _, field := range f.Flow.Type.Results.List {
			n.Unnamed.Types = append(n.Unnamed.Types, rangeOf(field.Type))
		}
	} else if result.Name() == "_" {
		n.Renames = []Rename{{name, []Range{between(result.Pos(), result.Pos()+1)}}}
	} else {
		n.rename(name, f.Mentions[result])
	}
	return n
}

// separateResult names the result so that code at the places reaches it, and merges no variable with it. The caller
// takes care of the variable dropped, which may be nil: it hides nothing afterwards.
func (f *function) separateResult(places []token.Pos, dropped types.Object) *Naming {
	result, _ := f.ErrorResult()
	if !scope.HasName(result) {
		return f.callResult(f.freshResultName())
	}
	shadows := f.shadows(result, places, dropped)
	cost := 0
	for _, shadow := range shadows {
		cost += len(f.Mentions[shadow])
		if _, ok := shadow.(*types.Var); !ok || f.Declaration(shadow) == nil {
			cost += len(f.Mentions[result]) // the symbol of a type switch is many variables at once
		}
	}
	if len(f.Mentions[result])+len(places) <= cost {
		return f.callResult(f.FreshName("retErr", f.Node))
	}
	n, taken := &Naming{Result: result.Name()}, []string(nil)
	for _, shadow := range shadows {
		if f.Declaration(shadow) == nil {
			return f.callResult(f.FreshName("retErr", f.Node))
		}
		taken = append(taken, f.FreshName(f.otherName(shadow), f.Node, taken...))
		n.rename(taken[len(taken)-1], f.Mentions[shadow])
	}
	return n
}

func (f *function) freshResultName() string {
	if f.IsFree("err", f.Node) {
		return "err"
	}
	return f.FreshName("retErr", f.Node)
}

// otherName suggests a new name for a local, after where its value comes from.
func (f *function) otherName(v types.Object) string {
	if code.IsError(v.Type()) {
		return f.nameAfterWriter(f.Mentions[v])
	}
	return "inner"
}

// shadows lists the variables that hide v at one of the places.
func (f *function) shadows(v types.Object, places []token.Pos, except types.Object) (shadows []types.Object) {
	for _, pos := range places {
		for obj := f.Lookup(v.Name(), pos); obj != v && obj != nil; _, obj = obj.Parent().Parent().LookupParent(v.Name(), pos) {
			if obj != except && !slices.Contains(shadows, obj) {
				shadows = append(shadows, obj)
			}
		}
	}
	return shadows
}

// reachResult names the result for new code at the places. Where it can, it makes the function's own err the result,
// which is how a person would write it.
func (f *function) reachResult(places []token.Pos, dropped types.Object) *Naming {
	if v := f.Scope.Lookup("err"); v != nil && slices.Min(places) > v.Pos() && len(f.shadows(v, places, dropped)) == 0 {
		if n := f.errAsResult(); n != nil {
			return n
		}
	}
	return f.separateResult(places, dropped)
}

// mergeErr merges err with an unnamed result, if nothing can tell. After a recovered panic, the caller could.
func (f *function) mergeErr() *Naming {
	result, _ := f.ErrorResult()
	v, ok := f.Scope.Lookup("err").(*types.Var)
	if !ok || scope.HasName(result) || !code.IsError(v.Type()) || f.Recovers || f.AnyUse(v, func(u scope.Use) bool { return u.Deferred }) {
		return nil
	}
	return f.merge(v)
}
