package flow

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// A State is the set of things that an error may be, one for each kind of path to a point.
type State uint8

const (
	Nil     State = 1 << iota
	NonNil        //
	Unknown       // either: it came from elsewhere, and nothing has looked at it
	Opaque        // either, but the code may know which in a way that is not followed
)

// MayFail reports whether the error may be other than nil.
func (s State) MayFail() bool { return s&^Nil != 0 }

// propagate carries states and flags forward from version to version, until nothing changes.
func (fn *Func) propagate() {
	for _, v := range fn.order {
		if fn.IsResult(v.Var) {
			v.entry.State = Nil
		} else if !v.steps[0].Declares {
			v.entry.State = Unknown
		}
	}
	for changed := true; changed; {
		changed = false
		for _, blk := range fn.blocks {
			for _, join := range blk.joins {
				changed = fn.update(join) || changed
			}
			for _, step := range blk.steps {
				if step.Kind < Load {
					changed = fn.update(step) || changed
				}
			}
		}
	}
}

func (fn *Func) update(s *Step) (changed bool) {
	escaped := s.Kind == Escape || s.Kind == Lend
	volatile := s.Kind == Escape && s.Writes
	watched := s.Kind == Watch && s.Reads
	var state State
	for _, prev := range s.Prev {
		state |= prev.State
		if !s.Declares {
			escaped, volatile, watched = escaped || prev.Escaped, volatile || prev.volatile, watched || prev.watched
		}
	}
	if code.IsError(s.Var.Type()) {
		state = fn.transfer(s, state)
		if volatile && state&(Nil|Unknown) != 0 {
			state = state&NonNil | Opaque
		}
	}
	state |= s.State
	changed = state != s.State || escaped != s.Escaped || volatile != s.volatile || watched != s.watched
	s.State, s.Escaped, s.volatile, s.watched = state, escaped, volatile, watched
	return changed
}

// transfer returns the state of an error after s.
func (fn *Func) transfer(s *Step, before State) State {
	switch {
	case s.Kind == Assign && s.Value != nil:
		return fn.StateOf(s.Value)
	case s.Kind == Lend && s.Writes:
		return Opaque
	case s.Kind == Test && s.learned == Opaque && (before == 0 || before == Nil || before == NonNil):
		return before
	case s.Kind == Assign || s.Kind == Test:
		return s.learned
	}
	return before
}

// StateOf returns the state of the error that e, an expression of fn's own, yields.
func (fn *Func) StateOf(e ast.Expr) State {
	e = code.Unconvert(fn.Info, e)
	if read := fn.ReadAt(e); read != nil && code.IsError(read.Var.Type()) {
		return read.Prev[0].State
	}
	switch {
	case code.IsNil(fn.Info, e):
		return Nil
	case fn.Facts.NeverNil(e):
		return NonNil
	}
	return Unknown
}

// ReadAt returns the step in which the identifier e reads its variable, or nil.
func (fn *Func) ReadAt(e ast.Expr) *Step {
	if read := fn.reads[ast.Unparen(e)]; read != nil && read.Prev != nil {
		return read
	}
	return nil
}

// StateAt returns the state of the error variable v just before step.
func (fn *Func) StateAt(v *types.Var, step *Step) State {
	if version := fn.VersionAt(v, step); version != nil {
		return version.State
	}
	if fn.IsResult(v) {
		return Nil
	}
	return Unknown
}
