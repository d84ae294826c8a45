package cleanups

import "errors"

var errFailed = errors.New("failed")

func fail() error { return errFailed }

// A conn counts how often it is closed.
type conn struct{ closes, starts int }

var latest *conn

func dial(ok bool) (*conn, error) {
	if !ok {
		return nil, errFailed
	}
	return remember(&conn{}), nil
}

var remember = func(c *conn) *conn { latest = c; return c }

func (c *conn) Close() error { c.closes++; return nil }
func (c *conn) start()       { c.starts++ }

func closeInto(c *conn, errp *error) {
	if err := c.Close(); *errp == nil {
		*errp = err
	}
}

type tx struct{ outcome string }

func (t *tx) Commit() error   { t.outcome = "committed"; return nil }
func (t *tx) Rollback() error { t.outcome = "rolled back"; return nil }
