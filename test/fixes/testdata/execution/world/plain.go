package world

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net/http"
	"sync"
)

// The values in this file are the standard library's own, on top of a transport and a driver that use no socket.

// Get makes a request.
func (w *World) Get(site int) (*http.Response, error) {
	client := &http.Client{Transport: transport{w, site}}
	return client.Get("http://world.invalid/")
}

type transport struct {
	w    *World
	site int
}

func (t transport) RoundTrip(*http.Request) (*http.Response, error) {
	if err := t.w.Step(t.site); err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: http.StatusOK, Body: t.w.newPlain()}, nil
}

// plain is a body or a transaction.
type plain struct {
	w        *World
	released bool
}

func (w *World) newPlain() *plain {
	p := &plain{w: w}
	w.Keep(func() {
		if !p.released {
			w.Leaks++
		}
	})
	return p
}

func (p *plain) Read([]byte) (int, error) {
	if p.released {
		p.w.Harm = append(p.w.Harm, "a value is used after its release")
	}
	return 0, io.EOF
}

func (p *plain) Close() error {
	if p.released {
		p.w.Harm = append(p.w.Harm, "a value is released twice")
	}
	p.released = true
	p.w.Note(Plain, "close")
	return nil
}

func (p *plain) Commit() error {
	p.released = true
	p.w.Log("commit")
	return nil
}

func (p *plain) Rollback() error {
	if p.w.Context.Err() != nil {
		return nil // package sql cleans up after the run
	}
	return p.Close()
}

// Why is a failure that reads the body.
func (w *World) Why(site int, resp *http.Response) error {
	resp.Body.Read(nil)
	return w.Refuse(site)
}

// AdoptBody takes a body over, and closes it after the function has returned.
func (w *World) AdoptBody(body io.Closer) { w.Keep(func() { body.Close() }) }

var database = sql.OpenDB(connection{})

// BeginSQL starts a transaction.
func (w *World) BeginSQL(site int) (*sql.Tx, error) {
	if err := w.Step(site); err != nil {
		return nil, err
	}
	return database.BeginTx(context.WithValue(w.Context, connection{}, w), nil)
}

type connection struct{}

func (c connection) Connect(context.Context) (driver.Conn, error) { return c, nil }
func (connection) Driver() driver.Driver                          { return nil }
func (connection) Prepare(string) (driver.Stmt, error)            { return nil, errors.ErrUnsupported }
func (connection) Begin() (driver.Tx, error)                      { return nil, errors.ErrUnsupported }
func (connection) Close() error                                   { return nil }

func (c connection) BeginTx(ctx context.Context, _ driver.TxOptions) (driver.Tx, error) {
	return ctx.Value(c).(*World).newPlain(), nil
}

// SyncMutex gives a lock whose state at the end of the run is noted.
func (w *World) SyncMutex() *sync.Mutex {
	mu := new(sync.Mutex)
	w.Keep(func() {
		if mu.TryLock() {
			w.Note(Plain, "unlocked")
		} else {
			w.Leaks++
		}
	})
	return mu
}

// Locking is a step that takes the lock itself.
func (w *World) Locking(site int, try func() bool, unlock func()) error {
	if !try() {
		w.Harm = append(w.Harm, "the function hangs")
		return nil
	}
	defer unlock()
	return w.Step(site)
}
