package a

import (
	"bufio"
	"compress/gzip"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"lib"
)

func step() error { return nil }

func late(path string) (err error) {
	f, err := os.Open(path)
	if err != nil {
		return
	}
	if _, err = lib.Size(f); err != nil {
		return // want `this return comes before the defer, so f stays open`
	}
	if err = step(); err != nil {
		return
	}
	defer lib.Shut(f)
	return step()
}

func body(url string) error {
	resp, err := http.Get(url)
	if err != nil || resp.StatusCode != 200 {
		return fmt.Errorf("get: %v", err) // want `resp.Body stays open`
	}
	defer func() { _ = resp.Body.Close() }()
	return nil
}

func decoded(url string, v any) error {
	resp, err := http.Get(url)
	if err != nil {
		return err
	}
	if err := json.NewDecoder(resp.Body).Decode(v); err != nil {
		return err // want `skips the release that another path does, so resp.Body stays open`
	}
	return resp.Body.Close()
}

func copied(path string, from io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if _, err := io.Copy(w, from); err != nil {
		return err // want `f stays open`
	}
	if err := f.Close(); err != nil {
		return err
	}
	return step()
}

func written(path string, from io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	fmt.Fprintln(f, "head")
	io.WriteString(f, "more")
	json.NewEncoder(f).Encode(1)
	if _, err := io.Copy(f, from); err != nil {
		return err // want `f stays open`
	}
	return f.Close()
}

func cancelled(ctx context.Context, done chan error) error {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	select {
	case <-ctx.Done():
		return ctx.Err() // want `cancel is never called`
	case <-done:
	}
	cancel()
	return nil
}

func leased(n int) error {
	_, release, err := lib.Lease[int]()
	if err != nil {
		return err
	}
	switch n {
	case 0:
		release()
		return nil
	case 1:
		return errors.New("one") // want `release is never called`
	}
	defer release()
	return step()
}

func inVariable(path string) error {
	s, err := lib.Open(path)
	if err != nil {
		return err
	}
	cleanup := func() { s.Close() }
	if err := s.Send(); err != nil {
		cleanup()
		return err
	}
	if err := s.Send(); err != nil {
		return err // want `s stays open`
	}
	defer cleanup()
	return s.Send()
}

func transaction(db *sql.DB) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if _, err := tx.Exec(""); err != nil {
		return err // want `tx is neither committed nor rolled back`
	}
	return tx.Commit()
}

func rows(db *sql.DB) error {
	rows, err := db.Query("")
	if err != nil {
		return err
	}
	for rows.Next() {
		if err := rows.Scan(); err != nil {
			return err // want `rows stays open`
		}
	}
	return rows.Close()
}

func rowsToTheEnd(db *sql.DB) error {
	rows, err := db.Query("")
	if err != nil {
		return err
	}
	for rows.Next() {
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return rows.Close()
}

func oneFailureForgets(addr string) (net.Conn, error) {
	c, err := net.Dial("tcp", addr)
	if err != nil {
		return nil, err
	}
	if err := step(); err != nil {
		c.Close()
		return nil, err
	}
	if err := c.SetDeadline(time.Now()); err != nil {
		return nil, err // want `c stays open`
	}
	return c, nil
}

func inLoop(paths []string) error {
	for _, path := range paths {
		f, err := os.Open(path)
		if errors.Is(err, os.ErrNotExist) {
			return nil
		} else if err != nil {
			continue
		}
		if err := step(); err != nil {
			return err // want `f stays open`
		}
		f.Close()
	}
	return nil
}

func temporary() error {
	dir, err := os.MkdirTemp("", "")
	if err != nil {
		return err
	}
	if err := os.Chdir(dir); err != nil {
		return err // want `dir is never removed`
	}
	defer os.RemoveAll(dir)
	return step()
}

func started() error {
	s := lib.NewServer()
	if err := step(); err != nil {
		return err
	}
	if err := s.Start(); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `s.Stop is never called`
	}
	defer s.Stop()
	return step()
}

func connected() error {
	s := lib.New()
	if err := s.Connect(); err != nil {
		return err
	}
	defer s.Close()
	return s.Send()
}

func statuses(get func() (io.Closer, bool), open func() (io.Closer, error), transient func(error) bool) error {
	c, ok := get()
	if !ok {
		return nil
	}
	defer c.Close()

	d, err := open()
	if transient(err) {
		return nil
	}
	switch err.(type) {
	case *os.PathError:
		return nil
	}
	if wrapped := errors.Join(err); wrapped != nil {
		return wrapped
	}
	if d == nil {
		return nil
	}
	defer d.Close()
	return nil
}

type holder struct {
	f *os.File
	r io.Reader
}

func handedOn(h *holder, n int, take func(*os.File) error, files chan *os.File) (io.Reader, error) {
	f, err := os.Open("")
	if err != nil {
		return nil, err
	}
	r := bufio.NewReader(f)
	switch n {
	case 0:
		return f, nil
	case 1:
		return r, nil
	case 2:
		h.f = f
		return nil, nil
	case 3:
		return nil, take(f)
	case 4:
		files <- f
		return nil, nil
	case 5:
		go func() { io.ReadAll(f) }()
		return nil, nil
	case 6:
		h.r = io.LimitReader(f, 1)
		return nil, nil
	case 7:
		lib.Shut(f)
		return nil, nil
	case 8:
		f = nil
		return nil, nil
	case 9:
		log.Fatal("no")
		return nil, nil
	case 10:
		return gzip.NewReader(f)
	}
	return nil, f.Close()
}

func namedResult() (s *lib.Session, err error) {
	if s, err = lib.Open(""); err != nil {
		return
	}
	if s.Stale() {
		s.Disconnect()
		return nil, errors.New("stale")
	}
	if err = step(); err != nil {
		s.Close()
	}
	return
}

func onlyBuffers(w io.Writer) error {
	z := gzip.NewWriter(w)
	report := lib.NewReport()
	if _, err := z.Write(nil); err != nil {
		return err
	}
	defer report.Close()
	return z.Close()
}

func borrowed(r *lib.Registry) error {
	s, err := r.Find("")
	if err != nil {
		return err
	}
	if !s.Stale() {
		return errors.New("in use")
	}
	return s.Close()
}

func sameCondition(path string, own bool) error {
	f := os.Stdin
	if own {
		var err error
		if f, err = os.Open(path); err != nil {
			return err
		}
	}
	err := step()
	if own {
		f.Close()
	}
	return err
}

func earlierDefer() (err error) {
	var f *os.File
	defer func() {
		if f != nil {
			f.Close()
		}
	}()
	if f, err = os.Open(""); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err
	}
	return f.Close()
}

func undoneOnlyOnFailure(book func() (func(), error), cached bool) (err error) {
	undo, err := book()
	if err != nil {
		return err
	}
	if cached {
		return nil
	}
	defer func() {
		if err != nil {
			undo()
		}
	}()
	return step()
}

func notARelease(lookup func() (func() error, error)) error {
	handle, err := lookup()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err
	}
	return handle()
}

func contextGoesOn(parent context.Context, start func(context.Context) error) (context.Context, error) {
	ctx, cancel := context.WithCancel(parent)
	if err := start(ctx); err != nil {
		cancel()
		return nil, err
	}
	return ctx, nil
}

func endsWithTheDatabase() error {
	db, _ := sql.Open("", "")
	defer db.Close()
	tx, _ := db.Begin()
	if err := step(); err != nil {
		return err
	}
	return tx.Commit()
}
