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
