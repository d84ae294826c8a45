package shapes

import (
	"fmt"
	"io"
)

func overwriteOnOneLine(work step, c io.Closer) (err error) {
	defer func() { err = c.Close() }() // outside
	return work()
}

func overwriteWithAComment(work step, c io.Closer) (err error) {
	defer func() {
		// Above.
		err = c.Close() // beside
	}()
	return work()
}

func overwriteInACondition(work step, c io.Closer, j *journal) (err error) {
	defer func() {
		if err = c.Close(); err != nil {
			j.note(err)
			return
		}
		j.note("closed")
	}()
	return work()
}

func overwriteThenWrap(work step, c io.Closer) (err error) {
	defer func() {
		err = c.Close()
		if err != nil {
			err = fmt.Errorf("closing: %w", err)
		}
	}()
	return work()
}

func overwriteWithAnElse(work step, c io.Closer, j *journal) (err error) {
	defer func() {
		if err = c.Close(); err != nil {
			j.note("bad")
		} else {
			j.note("good")
		}
	}()
	return work()
}

func overwriteTwice(work step, a, b io.Closer) (err error) {
	defer func() {
		err = a.Close()
		err = b.Close()
	}()
	return work()
}

func overwriteAmongOthers(work step, count func() (int, error)) (n int, err error) {
	defer func() {
		n, err = count()
	}()
	return 0, work()
}

func overwriteWithTakenNames(work step, closeErr io.Closer, errors int) (err error) {
	defer func() {
		err = closeErr.Close()
	}()
	if errors > 0 {
		return errOther
	}
	return work()
}

func failedRollback(work, rollback, commit step) (err error) {
	defer func() {
		if err != nil {
			err = rollback()
			return
		}
		err = commit()
	}()
	return work()
}

func overwriteAndWrapTwice(work step, a, b io.Closer) error {
	err := work()
	defer func() {
		err = a.Close()
		wrap(&err, "a")
		err = b.Close()
		wrap(&err, "b")
	}()
	return err
}
