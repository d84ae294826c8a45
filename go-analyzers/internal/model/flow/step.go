package flow

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Kind says what happens in a step.
type Kind uint8

// Each kind from Entry to Join begins a new version of its variable.
const (
	Entry  Kind = iota // the value that the variable has when the function starts
	Assign             // the whole variable is given a value
	Update             // a field or an element of it is
	Lend               // its address goes to a helper that does not keep it
	Escape             // its address, or a literal that captures it, goes where it cannot be followed
	Watch              // a deferred call gets its address or captures it
	Test               // a branch learns something about an error
	Join               // branches meet

	Load     // the variable is read
	Register // a defer statement takes effect
	Return
	Abort    // an explicit panic, or a call that never returns
	MayPanic // an operation that can panic by accident
)

// A Step is one thing that a function does.
type Step struct {
	Kind Kind
	Var  *types.Var

	// Node is the identifier that is read or assigned, the field that is updated, the &x or the literal that is
	// handed over, or else the statement. A return statement reads or assigns each named result itself.
	Node ast.Node
	Stmt ast.Stmt // the innermost statement around it

	// Branch is the innermost if statement's body, else branch or case around it, or nil.
	Branch ast.Node

	Value    ast.Expr // what Assign or Update stores; nil where no expression says so
	Index    int      // which of Value's values is meant
	Declares bool     // this Assign brings the variable into being

	// Reads and Writes say what is done to the variable; for Lend, Escape and Watch, by those who receive it.
	Reads, Writes bool

	// Prev holds the version that the step finds in place, or one for each way into a Join.
	Prev []*Step

	// The rest describes the version that the step begins.
	State       State // for an error
	Escaped     bool  // code that cannot be followed may read the variable by now
	Read        bool  // something reads this value on a path with no accidental panic
	ReadInPanic bool  // something reads it after an accidental panic

	volatile bool  // code that cannot be followed may write the variable by now
	watched  bool  // a deferred call that reads the variable may be registered by now
	learned  State // by a Test, or by an Assign that has no Value
	block    *block
	time     int // grows along every path without a loop; 0 for a step that cannot be reached
}

// A block is a run of steps that is entered only at its top.
type block struct {
	steps        []*Step
	joins        []*Step
	preds, succs []*block

	reached  bool
	index    int // in reverse postorder
	earliest int // the lowest index that can be reached from here

	idom         *block
	children     []*block
	frontier     []*block
	enter, leave int // the times of its subtree in the dominator tree
}

// Origins returns the steps that may have stored the value which s holds or reads.
func (s *Step) Origins() []*Step { return Origins(s) }

// Origins returns the [Step.Origins] of all of steps, each once.
func Origins(steps ...*Step) (origins []*Step) {
	for version := range code.Reachable((*Step).passesOn, steps...) {
		if version.Kind == Assign || version.Kind == Entry {
			origins = append(origins, version)
		}
	}
	return origins
}

// passesOn returns the versions whose value s leaves in place.
func (s *Step) passesOn() []*Step {
	if s.Kind == Assign {
		return nil
	}
	return s.Prev
}

// Replaces reports whether s may find the value that earlier has stored still in place.
func (s *Step) Replaces(earlier *Step) bool {
	back := func(version *Step) []*Step {
		if version.block.index < earlier.block.earliest {
			return nil
		}
		return version.passesOn()
	}
	return code.Any(code.Reachable(back, s.Prev...), func(version *Step) bool { return version == earlier })
}
