package cleanups

import (
	"log"
	"sync"
)

func startsOnSuccess(work func() error) (c *conn, err error) {
	c, _ = dial(true)
	defer func() {
		if err != nil {
			c.Close()
			return
		}
		c.start()
	}()
	if err := work(); err != nil {
		return nil, err
	}
	return c, nil
}

func notDeferred(mu *sync.Mutex, work func() error) error {
	mu.Lock()
	if err := work(); err != nil {
		return err
	}
	mu.Unlock()
	return nil
}

func handedToCaller(work func() error) (*conn, error) {
	c, err := dial(true)
	if err != nil {
		return nil, err
	}
	if c.starts > 0 {
		c.Close()
		return nil, errFailed
	}
	if err := work(); err != nil {
		return nil, err
	}
	return c, nil
}

func onlyLogs(work func()) error {
	defer func() {
		if recover() != nil {
			log.Print("panic")
		}
	}()
	work()
	return nil
}

func commits(t *tx, work func() error) (err error) {
	defer func() {
		if err != nil {
			t.Rollback()
			return
		}
		err = t.Commit()
	}()
	return work()
}

func cleared(work func() error) (c *conn, err error) {
	c, err = dial(true)
	if err != nil {
		return
	}
	defer func() {
		if err != nil {
			c.Close()
		}
	}()
	if err := work(); err != nil {
		return nil, err
	}
	return
}

func neverRuns(work func() error) (c *conn, err error) {
	defer func() {
		if err != nil && c != nil {
			c.Close()
		}
	}()
	if c, err = dial(true); err != nil {
		return nil, err
	}
	if err := work(); err != nil {
		return nil, err
	}
	return c, nil
}

func beforeTest() (err error) {
	c, err := dial(false)
	// Whatever happens,
	// close it.
	defer closeInto(c, &err) // and keep the error
	if err != nil {
		return err
	}
	return nil
}

func tooLate(mu *sync.Mutex, work func() error) error {
	mu.Lock()
	c, err := dial(true)
	if err != nil {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	defer mu.Unlock()
	defer c.Close()
	return nil
}
