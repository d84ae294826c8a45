// Package trace lists what a function does to a value: under its own name, through copies, fields, wrappers, method
// values and function literals, and in callees. It is the one answer to "does this release it?" and "does it escape?".
//
// It ignores the order of statements. Package summary carries its events to callers, and package resource puts them
// in order.
package trace

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// An Effect is one thing that is done to a value, or to a part of it.
type Effect struct {
	Act  known.Act `json:",omitzero"`
	Path code.Path `json:",omitzero"` // of the part
	How  string    `json:",omitzero"` // the method that does it in the end; for Acquire, the one that undoes it

	// These describe the way from the call that has the effect to the code that makes it.
	Conditional bool `json:",omitzero"` // it may not happen
	OnFailure   bool `json:",omitzero"` // it happens only after a failure
	Dropped     bool `json:",omitzero"` // nothing receives its error
	Wrapped     bool `json:",omitzero"` // it is done to something that is built on the value; for a returned function, it streams

	// These describe a Return.
	Result int       `json:",omitzero"`
	Inside code.Path `json:",omitzero"` // where the value lies in that result
	Plain  bool      `json:",omitzero"` // the result gives no way to release it
}

// An Event is an effect at a place in the function's own body, outside its function literals.
type Event struct {
	Effect
	At       inspector.Cursor // the call, the return statement, or else the expression
	Deferred bool             // At is the call of a defer statement
	Call     *ast.CallExpr    // that has the effect, perhaps in a literal; nil where no call does
	Subject  ast.Expr         // the value, as that code spells it
	Captured bool             // a function literal or a method value takes it along
}

// Node returns the node at which e happens.
func (e Event) Node() ast.Node { return e.At.Node() }

// Checked reports whether the error of e reaches code that may act on it, where nothing else has failed.
func (e Effect) Checked() bool { return !e.Dropped && !e.OnFailure }

// IsVague reports whether it is not known where in the result of a Return the value lies.
func (e Effect) IsVague() bool { return strings.HasSuffix(string(e.Inside), string(somewhere)) }

// Effects is what a function does to the values that it is given.
type Effects struct {
	Receiver []Effect   `json:",omitzero"`
	Params   [][]Effect `json:",omitzero"`
	Globals  []Effect   `json:",omitzero"` // on locks that it is not given
	Reach    Reach      `json:",omitzero"`
}

// Param returns the effects on parameter i.
func (e *Effects) Param(i int) []Effect {
	if i < len(e.Params) {
		return e.Params[i]
	}
	return nil
}

// A Reach says how far the effects of a function go.
type Reach uint8

const (
	Anywhere Reach = iota //
	Receiver              // it acquires and releases nothing, and changes only the fields of its receiver
	Nowhere               // not even those
)

// A Package is what the traces of one package share.
type Package struct {
	Info *types.Info
	Pkg  *types.Package

	// Effects returns those of the function that fun evaluates to, or nil if its body cannot be seen.
	Effects func(fun ast.Expr) *Effects

	// Direct returns a call as it would be written without a variable for its function.
	Direct func(*ast.CallExpr) *ast.CallExpr

	// Close returns those of the Close method of t, or nil.
	Close func(t types.Type) *Effects

	// Thorough asks every callee for its locks. Otherwise only those that a short function calls as statements are asked.
	Thorough bool

	// Indexed holds earlier traces, whose index of the syntax a new one shares. Any may be deleted.
	Indexed map[*ast.BlockStmt]*Func

	follows map[types.Type]bool
}

// A Func traces the values of one function.
type Func struct {
	*Package
	Signature   *types.Signature
	Body        *ast.BlockStmt
	Cursor      inspector.Cursor // at the body
	Sources     code.Sources
	ReturnStmts []*ast.ReturnStmt // its own

	mentions map[*types.Var][]inspector.Cursor // those of the packages' variables are under nil
	bare     []inspector.Cursor                // the bare returns, those of literals too
	recover  *ast.CallExpr

	events  map[*types.Var][]Event
	guards  map[ast.Node]Effect           // see GuardsAt
	cursors map[ast.Node]inspector.Cursor // see CursorAt
	stored  code.Ingredients              // see Ingredients
}

// New returns the trace of the function that has the given signature and body.
func (p *Package) New(sig *types.Signature, body *ast.BlockStmt) *Func {
	if earlier := p.Indexed[body]; earlier != nil {
		f := *earlier
		f.Package, f.events = p, map[*types.Var][]Event{}
		return &f
	}
	f := &Func{
		Package: p, Signature: sig, Body: body, Cursor: code.Cursor(body), Sources: code.Sources{},
		mentions: map[*types.Var][]inspector.Cursor{}, events: map[*types.Var][]Event{}, guards: map[ast.Node]Effect{},
	}
	for c := range f.Cursor.Preorder((*ast.Ident)(nil), (*ast.ReturnStmt)(nil), (*ast.AssignStmt)(nil), (*ast.ValueSpec)(nil)) {
		switch n := c.Node().(type) {
		case *ast.ReturnStmt:
			if len(n.Results) == 0 {
				f.bare = append(f.bare, c)
			}
			if !code.InLiteral(c) {
				f.ReturnStmts = append(f.ReturnStmts, n)
			}
		case *ast.Ident:
			if n.Name == "recover" && f.recover == nil && !code.InLiteral(c) {
				if call, ok := code.Parent(c).Node().(*ast.CallExpr); ok && code.IsRecover(p.Info, call) {
					f.recover = call
				}
			}
			if v, _ := p.Info.ObjectOf(n).(*types.Var); v != nil && code.IsGlobal(v) {
				f.mentions[nil] = append(f.mentions[nil], c)
			} else if v != nil && !v.IsField() {
				f.mentions[v] = append(f.mentions[v], c)
			}
		default:
			for _, a := range code.Assignments(n) {
				if v := code.Local(p.Info, a.Target); v != nil && a.Value != nil {
					f.Sources[v] = append(f.Sources[v], a)
				}
			}
		}
	}
	p.Indexed[body] = f
	return f
}

// Events lists what happens to a local variable and its parts, in the order of the source. For nil it lists what
// happens to the locks in the packages' variables.
func (f *Func) Events(root *types.Var) []Event {
	events, ok := f.events[root]
	if !ok {
		w := &walk{Func: f, root: root, seen: map[*types.Var][]view{}, taken: map[takenLock]*Event{}}
		w.followed, w.stores = map[effectAt]bool{}, map[ast.Expr]bool{}
		if root == nil {
			w.globals()
		} else {
			w.variable(root, view{})
		}
		w.keepTaken()
		slices.SortStableFunc(w.events, func(a, b Event) int { return cmp.Compare(a.Node().Pos(), b.Node().Pos()) })
		events, f.events[root] = w.events, w.events
	}
	return events
}

// On lists what happens to the value at a place, with paths that start there.
func (f *Func) On(place code.Place) []Event {
	all := f.Events(place.Root)
	if place.Path == "" {
		return all
	}
	var events []Event
	for _, e := range all {
		if rest, ok := e.Path.Below(place.Path); ok {
			e.Path = rest
		} else if rest, ok := place.Path.Below(e.Path); ok {
			e.Effect = onContainer(e.Effect, view{inside: rest})
		} else {
			continue
		}
		events = append(events, e)
	}
	return events
}
