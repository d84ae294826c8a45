// You may use and change this package without attribution.

// Package errdefer has functions to defer that add to the error which a function returns.
//
// Each takes the address of a named result. The address of any other variable has no effect on the caller.
package errdefer

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// Wrap puts a message before *errp, unless that is nil. The new error unwraps to the old one.
//
//	defer errdefer.Wrap(&err, "load %s", name)
func Wrap(errp *error, format string, args ...any) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", fmt.Sprintf(format, args...), *errp)
	}
}

// Handlef is like [fmt.Errorf], and stores its result through the one *error in args, which it formats as the error
// that it points to. It does nothing if that error is nil. It panics unless args has exactly one *error.
//
//	defer errdefer.Handlef("load %s: %w", name, &err)
func Handlef(format string, args ...any) {
	var errp *error
	pointers := 0
	operands := make([]any, len(args))
	for i, arg := range args {
		operands[i] = arg
		if p, ok := arg.(*error); ok && p != nil {
			errp, operands[i] = p, *p
			pointers++
		}
	}
	if pointers != 1 {
		panic(fmt.Sprintf("errdefer.Handlef(%q): the arguments must have exactly one *error, and have %d", format, pointers))
	}
	if *errp != nil {
		*errp = fmt.Errorf(format, operands...)
	}
}

// Do runs f and adds its error, with a message before it, to *errp. [errors.Is] sees both errors, and *errp stays as
// it is if f succeeds. Do ignores [os.ErrClosed], so that an explicit Close may come first.
//
//	defer errdefer.Do(&err, f.Close, "close %s", name)
func Do(errp *error, f func() error, format string, args ...any) {
	err := f()
	if err == nil || errors.Is(err, os.ErrClosed) {
		return
	}
	Wrap(&err, format, args...)
	if *errp != nil {
		err = errors.Join(*errp, err)
	}
	*errp = err
}

// ExhaustClose reads r to its end, so that an HTTP connection can be used again, and then closes it. It adds the
// error of each step to *errp as [Do] does. It waits for as long as r has data, so it does not suit an endless stream.
//
//	defer errdefer.ExhaustClose(&err, resp.Body, "read %s", url)
func ExhaustClose(errp *error, r io.ReadCloser, format string, args ...any) {
	exhaust := func() error {
		_, err := io.Copy(io.Discard, r)
		return err
	}
	Do(errp, exhaust, format, args...)
	Do(errp, r.Close, format, args...)
}
