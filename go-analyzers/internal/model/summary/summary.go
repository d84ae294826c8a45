// Package summary infers what a function does that matters around a defer, and carries it across packages as a fact.
//
// Above all it finds helpers: functions that reach an error through a pointer.
package summary

import (
	"encoding/json"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Summary is what callers need to know about a function.
type Summary struct {
	Params       []Param // nil where none is of interest
	Recovers     bool    // it calls recover itself
	OnlyRecovers bool    // and does nothing unless that returns a value
	NeverReturns bool
	Stub         bool          // it only panics, as it may on this platform alone
	NeverNil     bool          // its only result is an error that is never nil
	OnlyBuilds   bool          // it makes an error out of its arguments, and has no other effect
	NeverFails   bool          // it is a Close that returns only nil
	Flushes      bool          // it is a method that completes a writer which its receiver holds
	Format       *Format       // how it hands a format to package fmt
	Opens        *known.Opener // the writer that it opens and returns
	Swallows     bool          // it makes an error of an error, and may give nil for a failure
	NilOnFailure Results       // those that are nil beside some failure
	NilOnSuccess Results       // those that hold a resource, and may be nil though it succeeds
	AcceptsNil   bool          // its receiver is a pointer that may be nil
	LosesPanic   bool          // it recovers, and can leave the error nil with no sign but a log
	KeepsChain   bool          // errors.Is finds its argument in the error that it makes
	TypedNil     bool          // its error may hold a nil pointer
	Forgives     bool          // it is handed a writer, and may succeed after a failure that it has seen
	Sentinel     string        // an error that it may return, and that callers may compare with ==
	Renames      bool          // it puts a file in its place

	Effects  trace.Effects `json:",omitzero"` // on the values that it is given
	Holdings []Holding     `json:",omitzero"` // one for each result; nil where none says anything

	Returns *Summary // the function that it returns, where that is known
	Undoes  bool     // the function that it returns only undoes the call
}

// A fact is a Summary as JSON. Package gob would describe all of that type anew for each function.
type fact struct{ JSON []byte }

func (*fact) AFact()           {}
func (f *fact) String() string { return string(f.JSON) }

func newFact(s *Summary) *fact {
	data, err := json.Marshal(s)
	if err != nil {
		panic(err)
	}
	return &fact{data}
}

func (f *fact) summary() *Summary {
	s := new(Summary)
	if err := json.Unmarshal(f.JSON, s); err != nil {
		panic(err)
	}
	return s
}

// Param returns what is known about parameter i. s may be nil.
func (s *Summary) Param(i int) Param {
	if s == nil || i < 0 || i >= len(s.Params) {
		return Param{}
	}
	return s.Params[i]
}

// A Param says what a function does with one parameter.
type Param struct {
	Now    Effect // on the error that it points to, during the call
	Later  Effect // the same, in the function that is returned
	Write  finding.Place
	Change Change // to that error, now or later

	Dereferenced bool // it panics if this is nil
	OnlyNoted    bool // it is an any, which is logged, counted or stored, and not raised or sent
	CommitsIfNil bool // it is or points to an error, and Commit is called if that is nil
	OnlyCalled   bool // it is a function, which is called and not kept
	NilForNil    bool // it is an error, and where it is nil so is the result
	WrapsNil     bool // it points to an error that is wrapped with no test
}

// An Effect is a set of things done with a pointer to an error.
type Effect uint16

const (
	Followed Effect = 1 << iota // inference saw the pointer: without this, anything may happen to it
	Reads
	Writes
	Reports  // the error goes somewhere other than back through the pointer, such as to a log
	Keeps    // the pointer may outlive the call
	Returned // the pointer is the function's result
	Always   // the function has effects even when the error is nil
	Picked   // the pointer is found among arguments of type any
	Single   // of several pointers that are found so, only one is written

)

// Has reports whether e holds any of flags.
func (e Effect) Has(flags Effect) bool { return e&flags != 0 }

// A Format says that a function calls fmt.Sprintf(Prefix+format+Suffix, before..., args..., after...),
// where args is its variadic parameter.
type Format struct {
	Param          int // the index of format
	Prefix, Suffix string
	Before, After  int  // how many operands it adds
	Wraps          bool // it uses fmt.Errorf, which knows %w
	Optional       bool // without arguments, the format may be taken as plain text
}
