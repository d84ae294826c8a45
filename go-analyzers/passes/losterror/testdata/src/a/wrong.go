package a

import (
	"context"
	"errors"
	"fmt"
	"io"
)

func wrap(err error, note string) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", note, err)
}

func wrapTwice(err error, note string) error { return wrap(wrap(err, note), note) }

func logAndReturn(err error) error {
	sink(err)
	return err
}

func builtAndDropped(c io.Closer) (err error) {
	defer func() {
		errors.Join(err, c.Close()) // want `Join only builds an error, and nothing receives it`
		wrap(err, "send")           // want `wrap only builds an error`
		logAndReturn(err)
		_ = wrap(err, "on purpose")
	}()
	defer wrap(try(), "early") // want `wrap only builds an error`
	return try()
}

func foldedIntoNil(c io.Closer) (err error) {
	defer func() {
		if cerr := c.Close(); cerr != nil {
			err = wrapTwice(err, cerr.Error()) // want `wrapTwice gives nil when err is nil, so cerr is lost`
		}
		if p := recover(); p != nil {
			err = wrap(err, fmt.Sprint(p)) // want `wrap gives nil when err is nil, so p is lost`
		}
	}()
	return try()
}

func foldedIntoAFailure(c io.Closer) (err error) {
	defer func() {
		if cerr := c.Close(); cerr != nil {
			if err == nil {
				err = cerr
				return
			}
			err = wrap(err, cerr.Error())
		}
	}()
	return try()
}

func wrapsTheResult(c io.Closer) (err error) {
	defer func() {
		if cerr := c.Close(); cerr != nil {
			err = fmt.Errorf("close: %w", err) // want `cerr has failed, but this wraps err in its place`
		}
	}()
	defer func() {
		if cerr := c.Close(); cerr != nil {
			err = errors.Join(err, cerr)
		}
	}()
	return try()
}

func handsOnNil(ctx context.Context) error {
	err := try()
	if err != nil {
		return err
	}
	if other := try(); other != nil && other != io.EOF {
		return err // want `other has failed, but this returns err, which is nil here`
	}
	switch other := try(); {
	case other != nil:
		return wrap(err, "second") // want `other has failed, but this wraps err, which is nil here`
	case ctx.Err() != nil:
		return err // want `ctx.Err\(\) has failed`
	}
	return err
}

func keepsTheFirstFailure() error {
	err := try()
	if other := try(); other != nil {
		return err
	}
	if other := try(); other != nil {
		err = nil
		return err
	}
	return nil
}

func disarmsAnEarlierDefer(c io.Closer) error {
	var err error
	defer func() {
		if err != nil {
			sink("undo")
		}
	}()
	defer func() {
		if err = c.Close(); err != nil { // want `this overwrites err before an earlier defer tests it`
			sink(err)
		}
	}()
	err = try()
	return err
}

func resetsAfterTheTest(c io.Closer) error {
	var err error
	defer func() {
		if err = c.Close(); err != nil {
			sink(err)
		}
	}()
	defer func() {
		if err != nil {
			sink("undo")
		}
	}()
	err = try()
	return err
}

type stepError struct{ cause error }

func (e *stepError) Error() string { return "step" }

func underAFurtherCondition() error {
	err := try()
	if err != nil {
		return err
	}
	if other := try(); other != nil {
		if other == io.EOF {
			return err
		}
		if other == io.ErrShortWrite {
			return fmt.Errorf("short: %w", err) // want `other has failed, but this wraps err`
		}
		return &stepError{cause: err} // want `other has failed, but this wraps err`
	}
	return wrap(err, "done")
}
