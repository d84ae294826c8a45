package a

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
)

type link struct{ conn net.Conn }

func (l *link) intoField(addr string) (err error) {
	l.conn, err = net.Dial("tcp", addr)
	defer func() { l.conn.Close() }() // want `l.conn is nil if Dial fails, and the defer comes before the test of err`
	if err != nil {
		return err
	}
	return nil
}

func (l *link) fieldIsTested(addr string) (err error) {
	l.conn, err = net.Dial("tcp", addr)
	defer func() {
		if l.conn != nil {
			l.conn.Close()
		}
	}()
	if err != nil {
		return err
	}
	return nil
}

type bucket interface{ Get() (io.ReadCloser, error) }

func fromInterface(b bucket) error {
	r, err := b.Get()
	defer r.Close() // want `r is nil if Get fails, and nothing tests err, so this panics`
	return err
}

type ticket struct{ id int }

func draw(n int) (*ticket, error) {
	if n == 0 {
		return nil, errors.New("none left")
	}
	return &ticket{n}, nil
}

func label(prefix int, t *ticket) (int, int) { return t.id, prefix }

func handedToOneThatDereferences(n int) error {
	t, err := draw(n)
	defer label(0, t) // want `t is nil if draw fails`
	if err != nil {
		return err
	}
	return nil
}

func asParent(derive func() (context.Context, error), flush func(context.Context)) error {
	ctx, err := derive()
	defer func() { flush(context.WithoutCancel(ctx)) }() // want `ctx is nil if derive fails`
	if err != nil {
		return err
	}
	return nil
}

func testedThoughNilIsAccepted(path string) (f *os.File, err error) {
	f, _ = os.Create(path)
	defer func() {
		if err != nil && f != nil {
			f.Close() // want `this never cleans up f`
		}
	}()
	if err := f.Sync(); err != nil {
		return nil, err
	}
	return f, nil
}

func endsWithoutAReturn(done func()) { defer done() }

func finish(ok bool) {
	if ok {
		os.Exit(0)
	} else {
		os.Exit(1)
	}
}

func everyBranchExits(b bucket) {
	r, err := b.Get()
	if err != nil {
		finish(false)
	}
	defer r.Close()
}

func closeAfterSuccess(c io.Closer, err error) {
	if err == nil {
		c.Close()
	}
}

func usedOnlyOnSuccess(b bucket) error {
	r, err := b.Get()
	defer closeAfterSuccess(r, err)
	if err != nil {
		return err
	}
	return nil
}

func (l *link) fieldIsReplaced(addr string, fallback net.Conn) (err error) {
	l.conn, err = net.Dial("tcp", addr)
	defer func() { l.conn.Close() }()
	if err != nil {
		l.conn = fallback
		return err
	}
	return nil
}

func (l *link) isUp() bool { return l.conn != nil }

func (l *link) fieldIsTestedByAMethod(addr string) (err error) {
	l.conn, err = net.Dial("tcp", addr)
	if l.isUp() {
		defer l.conn.Close()
	}
	if err != nil {
		return err
	}
	return nil
}

func fieldOfSharedLocal(addr string, keep func(*link)) (err error) {
	var l link
	keep(&l)
	l.conn, err = net.Dial("tcp", addr)
	defer func() { l.conn.Close() }() // want `l.conn is nil if Dial fails`
	if err != nil {
		return errors.Join(err, io.EOF)
	}
	return nil
}
