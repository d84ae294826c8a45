// Package world gives generated functions operations that can be told to fail or to panic, and records what they do.
package world

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// A Failure is what an operation gives when it is told to fail.
type Failure struct {
	Site     int
	Optional bool // the function means to go on after it
}

func (f *Failure) Error() string { return fmt.Sprint("failure ", f.Site) }

// ErrDone is the routine error of ending something twice.
var ErrDone = errors.New("already done")

// A World is the record of one run.
type World struct {
	// Choose gives the outcome of the operation at a site, the same one each time.
	Choose func(site, outcomes int) int
	Dir    string

	Trace     []Event
	Saw       map[int]bool // whether each piece of deferred code has taken the function to have failed
	Raised    []*Failure
	Recovered any // the panic that deferred code has logged
	Panicked  bool
	Harm      []string // what no correct program does
	Leaks     int      // the leases and locks that are still held at the end
	Expected  []string // what a corrected function's error must mention, if it fails
	Uncured   []string // what a corrected function does not do

	Context context.Context // ends with the run
	Kept    []func()

	held      int
	doing     Kind
	published bool
	read      map[int]bool
}

// An Event is one operation that has run.
type Event struct {
	Kind Kind
	Text string
}

// A Kind says which fixes may change an event.
type Kind int

const (
	Work    Kind = iota // none
	Plain               // a release by the standard library, which a safe fix may add to a run that fails
	Release             // another release, which a suggestion may add
	Own                 // the call that a finding is about, which a suggestion may move or give other operands
	Told                // what such a call does with the error that it is handed, which follows the result
)

func (w *World) Note(kind Kind, args ...any) {
	w.Trace = append(w.Trace, Event{kind, fmt.Sprint(args...)})
}

func (w *World) Log(args ...any) { w.Note(w.doing, args...) }

// Tell starts the work of a call that is handed the error. The function that it returns ends that.
func (w *World) Tell() func() {
	w.doing = Told
	return func() { w.doing = Work }
}

// Outcome is the outcome of a site, with no trace.
func (w *World) Outcome(site int, optional bool) error { return unseen(w, site, optional) }

// unseen keeps the analysis from looking into the failures.
var unseen = (*World).outcome

func (w *World) outcome(site int, optional bool) error {
	switch w.Choose(site, 3) {
	case 1:
		failure := &Failure{site, optional}
		w.Raised = append(w.Raised, failure)
		return failure
	case 2:
		w.Panicked = true
		panic(site)
	}
	return nil
}

// Step is an operation whose failure must reach the caller.
func (w *World) Step(site int) error {
	w.Log("step ", site)
	return w.Outcome(site, false)
}

// Try is one whose failure the function means to overcome.
func (w *World) Try(site int) error {
	w.Log("try ", site)
	return w.Outcome(site, true)
}

// Refuse is the failure of a function that declines to do its work.
func (w *World) Refuse(site int) error {
	failure := &Failure{Site: site}
	w.Raised = append(w.Raised, failure)
	return fmt.Errorf("refused: %w", failure)
}

// Next gives one piece, and then io.EOF.
func (w *World) Next(site int) error {
	if w.read[site] {
		return io.EOF
	}
	w.read = map[int]bool{site: true}
	return w.Step(site)
}

// Announce tells others that the data is complete.
func (w *World) Announce(site int) error {
	w.published = true
	return w.Step(site)
}

func (w *World) Count(site int) (int, error) { return site, w.Step(site) }

func (w *World) Flip(site int) bool { return w.Choose(site, 2) == 1 }

// Watch says that deferred code is there to learn of the function's failure.
func (w *World) Watch(id int) { w.Saw[id] = false }

// Decide records what deferred code does because the function has failed, or has not.
func (w *World) Decide(id int, failed bool, what ...any) {
	w.Saw[id] = w.Saw[id] || failed
	w.Log("decide ", id, failed, what)
}

// Report is a deferred call that takes the error, and other operands whose values must stay.
func (w *World) Report(id int, err error, operands ...any) {
	defer w.Tell()()
	w.Note(Own, operands...)
	w.Decide(id, err != nil)
}

// Expect says that a failure must come with a text once the function is correct.
func (w *World) Expect(text string) { w.Expected = append(w.Expected, text) }

func (w *World) Hold() int { w.held++; return w.held }

// Release must get all that is held.
func (w *World) Release(id int, held []int, err error) {
	defer w.Tell()()
	w.Decide(id, err != nil)
	if err != nil && len(held) != w.held {
		w.Uncured = append(w.Uncured, "not all that was held is released")
	}
}

func (w *World) Keep(f func()) { w.Kept = append(w.Kept, f) }

func (w *World) Path(site int) string { return filepath.Join(w.Dir, fmt.Sprint(site)) }

// Name gives a path at which a file can be made, or one at which it cannot.
func (w *World) Name(site int) string {
	if w.Flip(site) {
		return filepath.Join(w.Dir, "absent", "file")
	}
	return w.Path(site)
}

type sink struct {
	w      *World
	site   int
	closed bool

	optional, refuses bool
}

// Pager is a Sink whose failure the function means to overcome.
func (w *World) Pager(site int) io.Writer { return &sink{w: w, site: site, optional: true} }

// Reply is a Sink that takes no data once Empty has been called, as the reply 304 does.
func (w *World) Reply(site int) (reply io.Writer, empty func()) {
	s := &sink{w: w, site: site}
	return s, func() { s.refuses = true }
}

// Sink is a writer that fails if it is told to.
func (w *World) Sink(site int) io.Writer { return &sink{w: w, site: site} }

// Pipe is a Sink that takes nothing once it is closed.
func (w *World) Pipe(site int) io.WriteCloser { return &sink{w: w, site: site} }

func (s *sink) Write(data []byte) (int, error) {
	s.w.Log("write ", s.site, " ", len(data))
	if s.closed {
		s.w.Uncured = append(s.w.Uncured, "data is written after the close")
		return 0, os.ErrClosed
	}
	if s.refuses {
		return 0, ErrDone
	}
	if err := s.w.Outcome(s.site, s.optional); err != nil {
		if s.w.published {
			s.w.Uncured = append(s.w.Uncured, "the failure comes after the data is published")
		}
		return 0, err
	}
	return len(data), nil
}

func (s *sink) Close() error { s.closed = true; return nil }

// A Conn can be closed once.
type Conn struct {
	w      *World
	site   int
	closed bool
}

func (w *World) Dial(site int) *Conn { return &Conn{w: w, site: site} }

func (c *Conn) Read([]byte) (int, error) { return 0, io.EOF }

func (c *Conn) Close() error {
	if c == nil || c.closed {
		return ErrDone
	}
	c.closed = true
	return c.w.Step(c.site)
}

// Stop returns a concrete type, whose nil makes an error that is not.
func (c *Conn) Stop() *Failure {
	if c == nil {
		return nil
	}
	failure, _ := c.w.Step(c.site).(*Failure)
	return failure
}

// Send closes its body if it can, as net/http does.
func Send(body io.Reader) {
	if closer, ok := body.(io.Closer); ok {
		closer.Close()
	}
}

// Drain only reads.
func Drain(body io.Reader) { body.Read(nil) }

// A Tx can be committed or rolled back once.
type Tx struct {
	w    *World
	site int
	done bool
}

func (w *World) Begin(site int) *Tx { return &Tx{w: w, site: site} }

func (tx *Tx) Exec(site int) error { return tx.w.Step(site) }

func (tx *Tx) Commit() error {
	if tx.done {
		return ErrDone
	}
	tx.done = true
	return tx.w.Step(tx.site)
}

func (tx *Tx) Rollback() error {
	if tx.done {
		return ErrDone
	}
	tx.done = true
	tx.w.Note(Release, "roll back ", tx.site)
	return nil
}

// Destroy undoes the work, even once it is committed.
func (tx *Tx) Destroy() { tx.w.Log("destroy ", tx.site) }

// A Guard learns of the outcome.
type Guard interface{ Finish(id int, err error) }

type recovering struct{ w *World }

func (w *World) Guard() Guard { return recovering{w} }

func (r recovering) Finish(id int, err error) {
	defer r.w.Tell()()
	r.w.Recovered = recover()
	r.w.Decide(id, err != nil)
}
