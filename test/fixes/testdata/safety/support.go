// Package safety holds defects with the verdict that each fix must get, at the end of the finding's line: "safe",
// "none", or "because" and a part of the suggestion's reason.
package safety

import (
	"errors"
	"fmt"
)

var errEmpty, ErrMissing = errors.New("empty"), errors.New("missing")

func step() error { return nil }

func note(...any) {}

func wrap(errp *error) {
	if *errp != nil {
		*errp = fmt.Errorf("wrapped: %w", *errp)
	}
}

type tx struct{ done bool }

func (t *tx) Exec(string) error { return step() }
func (t *tx) Commit() error     { t.done = true; return step() }
func (t *tx) Seal() error       { t.done = true; return step() }
func (t *tx) Rollback() error   { return step() }

type conn struct{ closed bool }

func (c *conn) Close() error { c.closed = true; return step() }
func (c *conn) hangUp()      { c.Close() }

func dial() (*conn, error) { return &conn{}, step() }
