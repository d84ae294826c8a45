package cleanups

import "sync"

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
