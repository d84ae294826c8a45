package a

import (
	"errors"
	"io"
)

type transaction interface {
	Commit() error
	Rollback() error
}

type collector struct{ errs []error }

func (c *collector) add(err error) { c.errs = append(c.errs, err) }
func (c *collector) all() error    { return errors.Join(c.errs...) }

func try() error          { return nil }
func sink(...any)         {}
func refuse(string) error { return errors.New("refused") }

func inALoop(closers []io.Closer) (err error) {
	defer func() {
		for _, c := range closers {
			err = c.Close() // want `this overwrites err when inALoop has already failed`
		}
	}()
	return try()
}

func loggedAndStillLost(c io.Closer) (_ int, problem error) {
	defer func() {
		if problem != nil {
			sink(problem)
		}
		problem = c.Close() // want `this overwrites problem`
	}()
	return 0, try()
}

func throughAVariable(c io.Closer) (err error) {
	defer func() {
		cerr := c.Close()
		err = cerr // want `this overwrites err`
	}()
	return try()
}

func rollbackAfterEarlyReturn(tx transaction) (err error) {
	defer func() {
		if err == nil {
			err = tx.Commit()
			return
		}
		err = tx.Rollback() // want `this overwrites err`
	}()
	return try()
}

func rollbackInASwitch(tx transaction) (err error) {
	defer func() {
		switch p := recover(); {
		case p != nil:
			panic(p)
		case err != nil:
			err = tx.Rollback() // want `this overwrites err`
		default:
			err = tx.Commit()
		}
	}()
	return try()
}

func overwritesAnotherDefer(a, b io.Closer) (err error) {
	defer func() { err = a.Close() }() // want `this overwrites err`
	defer func() { err = b.Close() }()
	return nil
}

func overwritesItself(a, b io.Closer) (err error) {
	defer func() {
		err = a.Close()
		err = b.Close() // want `this overwrites err`
	}()
	return nil
}

func guards(c, other io.Closer, done bool) (err error) {
	defer func() {
		if err != nil {
			return
		}
		err = c.Close()
	}()
	defer func() {
		if done {
			return
		}
		err = c.Close()
	}()
	defer func() {
		if other != nil {
			err = c.Close()
		}
	}()
	defer func() {
		if err == nil || err == io.EOF {
			err = c.Close()
		}
	}()
	return try()
}

func derived(c io.Closer) (err error) {
	defer func() {
		first := err
		err = errors.Join(first, c.Close())
	}()
	defer func() {
		var all collector
		all.add(err)
		all.add(c.Close())
		err = all.all()
	}()
	translate := func() error { return errors.Unwrap(err) }
	defer func() { err = translate() }()
	return try()
}

func neverNil() (err error) {
	defer func() {
		if err != nil {
			err = refuse("hidden on purpose")
		}
	}()
	return try()
}

func bareReturnOfNil(c io.Closer) (err error) {
	if err = try(); err != nil {
		return
	}
	defer func() { err = c.Close() }()
	return
}

func wrongVariable(c io.Closer) (err error) {
	defer func() {
		cerr := c.Close() // want `cerr is used only when err is not nil, so a failure of Close alone goes unseen`
		if cerr != nil && err != nil {
			err = errors.Join(err, cerr)
		}
	}()
	return try()
}

func bothCasesHandled(c io.Closer) (err error) {
	defer func() {
		if cerr := c.Close(); err != nil {
			sink(cerr)
		} else {
			err = cerr
		}
	}()
	return try()
}

func closedOnSuccessToo(c io.Closer) (err error) {
	defer func() {
		if cerr := c.Close(); err != nil {
			err = errors.Join(err, cerr)
		}
	}()
	if err := try(); err != nil {
		return err
	}
	return c.Close()
}

func returned(c io.Closer) (err error) {
	defer func() (cerr error) {
		cerr = c.Close()
		return // want `this error is lost: defer discards`
	}()
	defer func() error {
		cerr := c.Close()
		if cerr == nil {
			return cerr
		}
		err = errors.Join(err, cerr)
		return err
	}()
	return nil
}
