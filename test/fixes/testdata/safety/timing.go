package safety

import (
	"bufio"
	"compress/gzip"
	"database/sql"
	"fmt"
	"os"
	"sync"
	"syscall"
	"time"
)

func report(err error, rest ...any) { note(err, rest) }

func unresolved(done func(error)) (err error) {
	defer done(err) // because done would start to see
	return step()
}

func reporter() func(error) { return func(err error) { report(err) } }

func catcher() func(error) { return func(err error) { report(err, recover()) } }

func resolvedThroughAVariable() (err error) {
	done := reporter()
	defer done(err) // because done would start to see
	return step()
}

func recoversThroughAVariable() (err error) {
	done := catcher()
	defer done(err) // none
	return step()
}

func countGrows(items []string) (err error) {
	n := 0
	defer report(err, n) // because n as it is at the return
	for range items {
		n++
	}
	return step()
}

func makesAValue() (err error) {
	defer fmt.Errorf("failed: %w", err) // none
	return step()
}

func timed() func(*error) {
	start := time.Now()
	return func(errp *error) { report(*errp, time.Since(start)) }
}

func takesTheAddress() error {
	defer timed() // because timed would run at once
	return step()
}

func locked(mu *sync.Mutex) func() {
	mu.Lock()
	return func() { mu.Unlock() }
}

func locksAtOnce(mu *sync.Mutex) {
	defer locked(mu) // because would run at once
	note()
}

func typeOfThePlatform(path string) (err error) {
	fd, _ := syscall.Open(path, 0, 0)
	defer report(err, fd) // because report would start to see
	fd, _ = syscall.Open(path, 1, 0)
	note(fd)
	return step()
}

func closedInTheWrongOrder(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	z := gzip.NewWriter(f)
	defer z.Close() // none
	defer f.Close() // none
	_, err = z.Write(nil)
	return err
}

func closedInTheRightOrder(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // safe
	b := bufio.NewWriter(f)
	defer b.Flush() // safe
	z := gzip.NewWriter(b)
	defer z.Close() // safe
	_, err = z.Write(nil)
	return err
}

func closedBelowUnderAnotherName(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	z := gzip.NewWriter(f)
	defer z.Close() // none
	z.Write(nil)
	other := f
	return other.Close()
}

type counter struct {
	mu sync.Mutex
	n  int
}

func (c *counter) add() {
	c.mu.Lock()
	c.n++
	c.mu.Unlock()
}

func (c *counter) addTwiceUnprotected() {
	c.mu.Lock()
	c.mu.Unlock() // none
	c.n++
	c.add()
}

func keptOnlyBesideAFailure(w *gzip.Writer) (err error) {
	defer func() {
		closeErr := w.Close()
		if err == nil {
			return
		}
		err = closeErr // none
	}()
	return step()
}

func flushedByAnEarlierDefer(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	defer w.Flush()
	if err := step(); err != nil {
		return err // none
	}
	w.Flush()
	return f.Close()
}

func commitUnless(tx *sql.Tx, failure error) error {
	if failure != nil {
		return tx.Rollback()
	}
	return tx.Commit()
}

func endedByAHelper(db *sql.DB) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // safe
	}
	return commitUnless(tx, nil)
}
