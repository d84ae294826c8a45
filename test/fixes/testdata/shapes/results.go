package shapes

import (
	"fmt"
	"io"
	"strings"
	"sync"
)

func declaredWithAnOldVariable(n int, count func() (int, error)) (int, error) {
	n, err := count()
	defer wrap(&err, "old")
	return n, err
}

func declaredWithAType(work step) error {
	var err error = work() // the comment stays
	defer wrap(&err, "typed")
	return err
}

func declaredInAGroup(work step) (int, error) {
	var (
		n   = 3
		err error
	)
	defer wrap(&err, "group")
	return n, work()
}

func declaredWithAComment(work step) error {
	// Above.
	var err error // beside

	defer wrap(&err, "comment")
	return work()
}

func declaredInAPair(work step) error {
	var first, err error
	defer wrap(&err, "pair")
	if first = work(); first != nil {
		return first
	}
	return err
}

func parameter(err error, work step) error {
	defer wrap(&err, "parameter")
	if err != nil {
		return err
	}
	return work()
}

func everyNameTaken(err error, retErr string) error {
	defer wrap(&err, retErr)
	return err
}

func blankResults(work step, early bool) (_ int, _ error) {
	err := work()
	defer wrap(&err, "blank")
	if early {
		return
	}
	return 1, err
}

func outerOfTheSameName(err error, work step) error {
	return func() error {
		if err != nil {
			return err
		}
		err := work()
		defer wrap(&err, "inner")
		return err
	}()
}

func shadowInABlock(open func() (*strings.Reader, error), work step) (size int, err error) {
	if open != nil {
		r, err := open()
		defer wrap(&err, "block")
		if err != nil {
			return 0, err
		}
		size, err := r.Seek(0, io.SeekEnd)
		if err != nil {
			return 0, err
		}
		return int(size), work()
	}
	return 0, nil
}

func shadowWhileTheResultIsLive(first, second step, j *journal) (err error) {
	err = first()
	if second != nil {
		err := second()
		defer wrap(&err, "live")
		j.note(err)
	}
	return
}

func shadowHidesItsOwnOperand(r io.Reader, wrapReader func(io.Reader) (io.Reader, error)) (n int, err error) {
	if r != nil {
		r, err := wrapReader(r)
		defer wrap(&err, "operand")
		if err != nil {
			return 0, err
		}
		return r.Read(make([]byte, 8))
	}
	return 0, nil
}

func shadowInTheHeadOfAnIf(count func() (int, error)) (int, error) {
	if n, err := count(); n > 0 {
		defer wrap(&err, "head")
		return n, err
	}
	return 0, nil
}

func twoShadows(first, second step) (err error) {
	if err := first(); second != nil {
		if err := second(); err != nil {
			defer wrap(&err, "deep")
			return err
		}
		return err
	}
	return nil
}

func resultOfAnotherName(work step) (failed error) {
	var err error
	defer wrap(&err, "renamed")
	return work()
}

func inALoop(steps []step) error {
	for i, work := range steps {
		err := work()
		if err != nil {
			defer wrap(&err, fmt.Sprint("step ", i))
			return err
		}
	}
	return nil
}

func withGoto(work step, j *journal) error {
	tries := 0
again:
	var err error
	j.note(err)
	if err = work(); err != nil && tries < 1 {
		tries++
		goto again
	}
	defer wrap(&err, "goto")
	return err
}

func setByAGoroutine(work step) error {
	var err error
	var wg sync.WaitGroup
	wg.Add(1)
	go func() { defer wg.Done(); err = work() }()
	defer wrap(&err, "goroutine")
	wg.Wait()
	return err
}

func setByACallback(keep func(func() error), work step) error {
	err := work()
	keep(func() error { return err })
	defer wrap(&err, "callback") // withheld
	if err == nil {
		return errOther
	}
	return err
}

func awaitedByAGoroutine(work step, seen chan<- error) error {
	done := make(chan struct{})
	err := work()
	go func() { <-done; seen <- err }()
	defer close(done)
	defer wrap(&err, "awaited") // withheld
	return err
}

func oneLine(work step) error { err := work(); defer wrap(&err, "line"); return err }

func twoVariables(first, second step) error {
	a := first()
	defer wrap(&a, "a")
	b := second()
	defer wrap(&b, "b")
	if a != nil {
		return a
	}
	return b
}

func generic[T any](next func() (T, error)) (T, error) {
	v, err := next()
	defer wrap(&err, "generic")
	return v, err
}

func twoErrorResults(work step) (error, error) {
	err := work()
	defer wrap(&err, "which") // withheld
	return err, nil
}

func wouldOverwriteTheResult(work step, c io.Closer) error {
	var err error
	defer func() { err = c.Close() }()
	err = work()
	return err
}

func wrapsWhatItOverwrote(work step, c io.Closer) error {
	err := work()
	defer func() {
		if err = c.Close(); err != nil {
			err = fmt.Errorf("closing: %w", err)
		}
	}()
	return err
}

func alsoScratchSpace(work step, c io.Closer, j *journal) error {
	err := work()
	defer wrap(&err, "scratch")
	defer func() {
		if err = c.Close(); err != nil {
			j.note(err)
		}
	}()
	return err
}

func guardedAlready(work step, c io.Closer) error {
	err := work()
	defer func() {
		if cerr := c.Close(); err == nil {
			err = cerr
		}
	}()
	return err
}

func shadowInTheLiteral(work step, c io.Closer) (err error) {
	defer func() {
		if err := c.Close(); err != nil {
			err = fmt.Errorf("closing: %w", err)
		}
	}()
	return work()
}

func shadowInTheLiteralAndNoName(work step, c io.Closer) error {
	err := work()
	defer func() {
		err := c.Close()
		wrap(&err, "closing")
	}()
	return err
}

func shadowOfAnotherType(job func()) (err error) {
	defer func() {
		if err := recover(); err != nil {
			err = fmt.Errorf("panic: %v", err)
		}
	}()
	job()
	return nil
}

func bypassedRollback(first, second step, j *journal) error {
	err := first()
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			j.note("rollback")
		}
	}()
	if err := second(); err != nil {
		return fmt.Errorf("second: %w", err)
	}
	return nil
}

func rollsBackAndReturnsNil(first, second, third step, j *journal) error {
	err := first()
	if err != nil {
		return err
	}
	defer func() { // withheld
		if err != nil {
			j.note("rollback")
		}
	}()
	if err = second(); err != nil {
		return nil
	}
	if err := third(); err != nil {
		return err
	}
	return nil
}

type transaction struct{ done bool }

func (tx *transaction) Commit() error { return tx.Close() }

func (tx *transaction) Rollback() error { return tx.Close() }

func (tx *transaction) Close() error {
	if tx.done {
		return errClose
	}
	tx.done = true
	return nil
}

func rollbackFailsAfterEveryCommit(tx *transaction, work step) error {
	err := work()
	defer func() {
		if e := tx.Rollback(); e != nil {
			err = e // withheld
		}
	}()
	if err != nil {
		return err
	}
	return tx.Commit()
}

func closeInto(errp *error, c io.Closer) {
	if err := c.Close(); *errp == nil {
		*errp = err
	}
}

func secondCloseFails(tx *transaction, work step) error {
	err := work()
	defer closeInto(&err, tx) // withheld
	if err != nil {
		return err
	}
	return tx.Close()
}
