package old

import (
	"fmt"
	"io"
	"testing"
)

func ok() error     { return nil }
func first() error  { return io.EOF }
func second() error { return io.ErrShortWrite }

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func expect(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := fmt.Sprintf("%v", got); text != want {
		t.Errorf("got %q, want %q", text, want)
	}
}

func TestTheFirstErrorIsKept(t *testing.T) {
	expect(t, "[EOF EOF short write]", overwritten(first, ok), overwritten(first, second), overwritten(ok, second))
	expect(t, "[EOF finish: short write]", shadowed(first, second), shadowed(ok, second))
	expect(t, "[EOF short write]", flushed(fullDisk{}, first), flushed(fullDisk{}, ok))
}

func TestLoopVariable(t *testing.T) {
	_ = loopVariable([]string{"a", "b"}, first)
	expect(t, "[b EOF a EOF]", reported...)
}
