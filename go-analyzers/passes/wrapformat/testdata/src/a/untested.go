package a

import (
	"errors"
	"fmt"
)

func always(errp *error) { *errp = fmt.Errorf("always: %w", *errp) }

func inALiteral(run func() error) (err error) {
	defer func() {
		err = fmt.Errorf("run: %w", err) // want `this wraps err even when it is nil, so inALiteral fails every time`
	}()
	return run()
}

func inAHelper(run func() error) (err error) {
	defer always(&err) // want `this wraps err even when it is nil`
	return run()
}

func neverSucceeds() (err error) {
	defer always(&err)
	return errors.New("unsupported")
}

func testedFirst(run func() error) (err error) {
	defer func() {
		if err == nil {
			return
		}
		err = fmt.Errorf("run: %w", err)
	}()
	defer func() { err = errors.Join(err, run()) }()
	return run()
}

func quoted(n int, r rune, b byte, s []int) (err error) {
	defer wrap(&err, "%q", n) // want `formats n, of type int, with %q`
	defer wrap(&err, "%q", s) // want `formats s, of type \[\]int, with %q`
	defer wrap(&err, "%q %q %q", r, b, 'x')
	return
}
