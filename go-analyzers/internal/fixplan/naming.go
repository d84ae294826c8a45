package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
)

// A naming is what it takes for deferred code to reach the function's error result by a name.
type naming struct {
	Result  string
	Unnamed any // the list of results, where they have no names
	Renames renames

	// These are the declarations of a variable that becomes the result.
	Defines []token.Pos    // each a ":=" that becomes "="
	Erased  []finding.Span // what makes `var name type = value` more than an assignment
	Removed []ast.Node
}

func (n *naming) places() int { return len(n.Defines) + len(n.Renames) }

// renames gives identifiers other names.
type renames map[*ast.Ident]string

// set gives the identifiers a name, which may be the one that they have.
func (r renames) set(name string, ids ...*ast.Ident) {
	for _, id := range ids {
		if r[id] = name; id.Name == name {
			delete(r, id)
		}
	}
}

func (r renames) countIn(span analysis.Range) (count int) {
	for id := range r {
		if code.Within(id, span) {
			count++
		}
	}
	return count
}

// callResult starts a naming in which the error result is called name.
func (f *function) callResult(name string) *naming {
	n, results := &naming{Result: name, Renames: renames{}}, f.Flow.Type.Results
	if id, ok := f.Flow.ResultSyntax().(*ast.Ident); ok && f.ErrorResult.Name() != "" {
		n.Renames.set(name, id)
		n.Renames.set(name, f.Uses(f.ErrorResult)...)
	} else {
		_, index := code.ErrorResult(f.Flow.Signature)
		n.Unnamed = fields{"types": results.List, "error": index, "parens": results.Opening.IsValid()}
	}
	return n
}

// separateResult names the result so that code at the places reaches it, and merges no variable with it. The caller
// takes care of the variable dropped, which may be nil: it hides nothing afterwards.
func (f *function) separateResult(places []token.Pos, dropped types.Object) *naming {
	result, other := f.ErrorResult, f.FreshName("retErr", f.Node)
	if !scope.HasName(result) && f.IsFree("err", f.Node) {
		return f.callResult("err")
	} else if !scope.HasName(result) {
		return f.callResult(other)
	}
	// Either the result gets another name or the errors that hide it do, whichever is the smaller edit.
	n, taken := &naming{Result: result.Name(), Renames: renames{}}, []string(nil)
	for _, shadow := range f.shadows(result, places, dropped) {
		taken = append(taken, f.FreshName(f.nameAfterWriter(f.Mentions[shadow]), f.Node, taken...))
		n.Renames.set(taken[len(taken)-1], f.Mentions[shadow]...)
		// The symbol of a type switch has no declaration, and is many variables at once.
		canRename := f.Declaration(shadow) != nil && code.ImplementsError(shadow.Type())
		if !canRename || n.places() >= len(f.Mentions[result])+len(places) {
			return f.callResult(other)
		}
	}
	return n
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
func (f *function) reachResult(places []token.Pos, dropped types.Object) *naming {
	if v := f.Scope.Lookup("err"); v != nil && slices.Min(places) > v.Pos() && len(f.shadows(v, places, dropped)) == 0 {
		if n := f.errAsResult(); n != nil {
			return n
		}
	}
	return f.separateResult(places, dropped)
}

// mergeErr merges err with an unnamed result, if nothing can tell. After a recovered panic, the caller could.
func (f *function) mergeErr() *naming {
	v, ok := f.Scope.Lookup("err").(*types.Var)
	if !ok || scope.HasName(f.ErrorResult) || !code.IsError(v.Type()) || f.Recovers || len(f.DeferredUses(v)) > 0 {
		return nil
	}
	return f.merge(v)
}
