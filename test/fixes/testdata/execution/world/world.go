// Package world gives generated functions operations that can be told to fail or to panic, and records what they do.
package world

import (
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

	Events    []string         // what must never change
	Decisions map[int][]string // what each piece of deferred code has done because of the error
	Saw       map[int]bool     // whether that has taken the function to have failed
	Raised    []*Failure
	Recovered any // the panic that deferred code has logged
	Panicked  bool
	Harm      []string // what no correct program does
	Leaks     int      // the leases and locks that are still held at the end
	Expected  []string // what a corrected function's error must mention, if it fails
	Uncured   []string // what a corrected function does not do

	Kept []func()
	held int
}

func (w *World) Log(args ...any) { w.Events = append(w.Events, fmt.Sprint(args...)) }

// Outcome is the outcome of a site, with no trace.
func (w *World) Outcome(site int, optional bool) error {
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

func (w *World) Count(site int) (int, error) { return site, w.Step(site) }

func (w *World) Flip(site int) bool { return w.Choose(site, 2) == 1 }

// Watch says that deferred code is there to learn of the function's failure.
func (w *World) Watch(id int) { w.Saw[id] = false }

// Decide records what deferred code does because the function has failed, or has not.
func (w *World) Decide(id int, failed bool, what ...any) {
	w.Saw[id] = w.Saw[id] || failed
	w.Decisions[id] = append(w.Decisions[id], fmt.Sprint(failed, what))
}

// Report is a deferred call that takes the error, and other operands whose values must stay.
func (w *World) Report(id int, err error, operands ...any) {
	w.Log(operands...)
	w.Decide(id, err != nil, err)
}

// Expect says that a failure must come with a text once the function is correct.
func (w *World) Expect(text string) { w.Expected = append(w.Expected, text) }

func (w *World) Hold() int { w.held++; return w.held }

// Release must get all that is held.
func (w *World) Release(id int, held []int, err error) {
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
	if err := s.w.Outcome(s.site, false); err != nil {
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
	w               *World
	site            int
	done, committed bool
}

func (w *World) Begin(site int) *Tx { return &Tx{w: w, site: site} }

func (tx *Tx) Exec(site int) error { return tx.w.Step(site) }

func (tx *Tx) Commit() error {
	if tx.done {
		return ErrDone
	}
	tx.done = true
	err := tx.w.Outcome(tx.site, false)
	tx.committed = err == nil
	return err
}

func (tx *Tx) Rollback() error {
	if tx.done {
		return ErrDone
	}
	tx.done = true
	return nil
}

// Destroy undoes the work, even once it is committed.
func (tx *Tx) Destroy() {
	if tx.committed {
		tx.w.Harm = append(tx.w.Harm, "an undo runs after its commit")
	}
}

// A Guard learns of the outcome.
type Guard interface{ Finish(id int, err error) }

type recovering struct{ w *World }

func (w *World) Guard() Guard { return recovering{w} }

func (r recovering) Finish(id int, err error) {
	r.w.Recovered = recover()
	r.w.Decide(id, err != nil)
}
