package a

import (
	"errors"
	"fmt"
	"sync"
)

func try() error { return nil }

func wrap(errp *error, what string) {
	message := fmt.Sprint("in ", what)
	if errp == nil || *errp == nil {
		return
	}
	*errp = errors.Join(errors.New(message), *errp)
}

func forward(errp *error) { wrap(errp, "forward") }

func logFailure(errp *error) {
	if err := *errp; err != nil {
		fmt.Println(err)
	}
}

func finish(errp *error) {
	wrap(errp, "finish")
	fmt.Println("finished")
}

func track(errp *error) func() { return func() { forward(errp) } }
func begin() func(*error)      { return forward }

func atOnce() (err error) {
	forward(&err) // want `forward runs now, while err is nil, and does nothing`
	return try()
}

func afterItsCheck() (err error) {
	if err = try(); err != nil {
		wrap(&err, "known")
		return err
	}
	logFailure(&err) // want `logFailure runs now`
	return try()
}

func bothCallsAtOnce() (err error) {
	track(&err)() // want `track runs now`
	return try()
}

func doesMore() (err error) {
	finish(&err)
	return nil
}

func inADeferredLiteral() (err error) {
	defer func() { forward(&err) }()
	return try()
}

func mayBeSetInALoop() (err error) {
	for range 2 {
		forward(&err)
		err = try()
	}
	return err
}

func noResult() {
	var err error
	logFailure(&err) // want `logFailure runs now`
	err = try()
}

type guarded struct{ mu sync.Mutex }

func (g *guarded) lock() func() {
	g.mu.Lock()
	return g.mu.Unlock
}

type tracer interface {
	Start(name string) func()
	Swap(func()) func()
}

var level int

func setLevel(next int) (restore func()) {
	previous := level
	level = next
	return func() { level = previous }
}

func forgotten(g *guarded, t tracer) (err error) {
	defer track(&err)  // want `track runs only at the return, and the function that it returns is never called`
	defer begin()      // want `begin runs only at the return`
	defer g.lock()     // want `lock runs only at the return`
	defer t.Start("x") // want `Start runs only at the return`
	defer g.lock()()
	defer t.Swap(t.Swap(nil))
	defer setLevel(level)
	return nil
}

func (g *guarded) setLevel(next int) func() {
	g.mu.Lock()
	defer g.mu.Unlock()
	previous := level
	level = next
	return func() { g.setLevel(previous) }
}

func (g *guarded) hold() func() {
	g.mu.Lock()
	return func() { g.mu.Unlock() }
}

func setters(g *guarded) {
	defer g.setLevel(level)
	defer g.hold() // want `hold runs only at the return`
}
