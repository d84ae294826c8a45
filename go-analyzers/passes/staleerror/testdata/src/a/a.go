package a

import (
	"errors"
	"io"
)

var errEmpty = errors.New("empty")

func try() error           { return nil }
func count() (int, error)  { return 0, nil }
func sink(...any)          {}
func label(error) string   { return "" }
func temporary(error) bool { return false }
func observe(errp *error)  { sink(*errp) }

func watch(errp *error) func() { return func() { observe(errp) } }

func nested() (problem error) {
	defer sink("done", label(problem)) // want `defer evaluates problem now, while it is nil`
	return try()
}

func inAGoroutine(w *io.PipeWriter) {
	go func() {
		var err error
		defer w.CloseWithError(err) // want `CloseWithError never sees a failure`
		err = try()
	}()
}

func neverSetLater() {
	var err error
	defer sink(err)
}

func mayBeSetByThen(first bool) (err error) {
	if first {
		err = try()
	}
	defer sink(err)
	return err
}

func setByAClosure() (err error) {
	func() { err = try() }()
	defer sink(err)
	return err
}

func neverAssigned() error {
	var err error
	defer watch(&err)() // want `deferred code reads err, but neverAssigned can return a failure while err is nil`
	return try()
}

func newError() error {
	n, err := count()
	if err != nil {
		return err
	}
	defer func() { sink(err) }() // want `deferred code reads err`
	if n == 0 {
		return errEmpty
	}
	return nil
}

func uncheckedSoFar() error {
	err := try()
	defer observe(&err) // want `deferred code reads err`
	if err := try(); err != nil {
		return err
	}
	return err
}

func otherNamesLeaveOnlyShadows() error {
	err := try()
	if err != nil {
		return err
	}
	defer observe(&err) // want `deferred code reads err`
	if stepErr := try(); stepErr != nil {
		return stepErr
	}
	if err := try(); err != nil {
		return err
	}
	return nil
}

func failuresThatFollowFromIt() error {
	var err error
	defer observe(&err)
	err = try()
	failed := err != nil
	switch {
	case errors.Is(err, io.EOF):
		return try()
	case temporary(err):
		return try()
	case failed:
		return errEmpty
	}
	return err
}

func returnsBeforeTheDefer(skip bool) error {
	var err error
	if skip {
		return try()
	}
	defer observe(&err)
	err = try()
	return err
}

func returnsInAnotherBranch(watched bool) error {
	var err error
	if watched {
		defer observe(&err)
		err = try()
		return err
	}
	return try()
}

func closeOfTheCleanedValue(c, other io.Closer) error {
	var err error
	defer func() {
		if err != nil {
			c.Close()
		}
	}()
	defer func() { // want `deferred code reads err`
		if err != nil {
			other.Close()
		}
	}()
	if err = try(); err != nil {
		return err
	}
	return c.Close()
}

func readsTheResultToo() (result error) {
	var err error
	defer func() { sink(err, result) }()
	if err = try(); err != nil {
		return err
	}
	return try()
}

func scratchSpace(c io.Closer) error {
	err := try()
	if err != nil {
		return err
	}
	defer func() {
		err = c.Close()
		sink(err)
	}()
	return try()
}

func parameter(cause error) error {
	defer observe(&cause)
	return try()
}

func foldedIntoItsOwnError(c io.Closer) error {
	err := try()
	if err != nil {
		return err
	}
	defer func() {
		if err = errors.Join(err, c.Close()); err != nil {
			sink("close failed", err)
		}
	}()
	return try()
}
