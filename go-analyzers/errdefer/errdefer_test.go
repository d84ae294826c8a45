package errdefer

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
)

var (
	errWork  = errors.New("work failed")
	errRead  = errors.New("read failed")
	errClose = errors.New("close failed")
)

// expect checks the text of err, and that it wraps each of the causes.
func expect(t *testing.T, err error, text string, causes ...error) {
	t.Helper()
	if got := fmt.Sprint(err); got != text {
		t.Errorf("got %q, want %q", got, text)
	}
	for _, cause := range causes {
		if !errors.Is(err, cause) {
			t.Errorf("%q does not wrap %q", err, cause)
		}
	}
}

func TestWrap(t *testing.T) {
	var err error
	Wrap(&err, "load")
	expect(t, err, "<nil>")

	err = errWork
	Wrap(&err, "load %s", "100%d")
	expect(t, err, "load 100%d: work failed")
	if errors.Unwrap(err) != errWork {
		t.Errorf("%q does not unwrap to the old error", err)
	}
}

func TestHandlef(t *testing.T) {
	var err error
	args := []any{&err, 7}
	Handlef("%w in step %d", args...)
	expect(t, err, "<nil>")

	err = errWork
	Handlef("%w in step %d", args...)
	expect(t, err, "work failed in step 7", errWork)
	if args[0] != &err {
		t.Error("the caller's arguments were changed")
	}
}

func TestHandlefNeedsOnePointer(t *testing.T) {
	var first, second error
	for _, args := range [][]any{{}, {errWork}, {(*error)(nil)}, {&first, &second}} {
		func() {
			defer func() {
				if r := recover(); !strings.Contains(fmt.Sprint(r), "exactly one *error") {
					t.Errorf("with %v, the panic is %v", args, r)
				}
			}()
			Handlef("%v", args...)
		}()
	}
}

func TestDo(t *testing.T) {
	do := func(err, fromF error) error {
		Do(&err, func() error { return fromF }, "close %s", "log")
		return err
	}
	expect(t, do(nil, nil), "<nil>")
	expect(t, do(nil, errClose), "close log: close failed", errClose)
	expect(t, do(errWork, errClose), "work failed\nclose log: close failed", errWork, errClose)
	if err := do(errWork, nil); err != errWork {
		t.Errorf("a lone failure became %#v", err)
	}
}

func TestDoAfterAnExplicitClose(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "file"))
	if err != nil {
		t.Fatal(err)
	}
	err = f.Close()
	Do(&err, f.Close, "close")
	expect(t, err, "<nil>")
}

type failingCloser struct{ io.Reader }

func (failingCloser) Close() error { return errClose }

func TestExhaustCloseKeepsEveryError(t *testing.T) {
	err := errWork
	ExhaustClose(&err, failingCloser{iotest.ErrReader(errRead)}, "body")
	expect(t, err, "work failed\nbody: read failed\nbody: close failed", errWork, errRead, errClose)
}

func TestExhaustCloseLetsAConnectionBeReused(t *testing.T) {
	const requests = 3
	connections := func(finish func(*error, io.ReadCloser)) int32 {
		var count int32
		server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = w.Write(make([]byte, 4<<20)) // far more than Close would read by itself
		}))
		server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
			if state == http.StateNew {
				atomic.AddInt32(&count, 1)
			}
		}
		server.Start()
		defer server.Close()
		for i := 0; i < requests; i++ {
			resp, err := server.Client().Get(server.URL)
			if err != nil {
				t.Fatal(err)
			}
			finish(&err, resp.Body)
			expect(t, err, "<nil>")
		}
		return atomic.LoadInt32(&count)
	}
	if n := connections(func(errp *error, r io.ReadCloser) { ExhaustClose(errp, r, "body") }); n != 1 {
		t.Errorf("with ExhaustClose, %d requests took %d connections", requests, n)
	}
	if n := connections(func(errp *error, r io.ReadCloser) { Do(errp, r.Close, "body") }); n != requests {
		t.Errorf("with Close alone, %d requests took %d connections", requests, n)
	}
}
