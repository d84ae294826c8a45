package shapes

// A test must fail before the fixes and pass after them. One whose name starts with TestKept must pass both times.

import (
	"fmt"
	"strings"
	"testing"
)

func ok() error    { return nil }
func fails() error { return errWork }
func other() error { return errOther }

type closer struct{ err error }

func (c closer) Close() error { return c.err }

var closes, failsToClose = closer{}, closer{errClose}

// expect compares the values, written with | between them, and + between joined errors.
func expect(t *testing.T, want string, got ...any) {
	t.Helper()
	parts := make([]string, len(got))
	for i, value := range got {
		parts[i] = strings.ReplaceAll(fmt.Sprint(value), "\n", "+")
	}
	if text := strings.Join(parts, "|"); text != want {
		t.Errorf("got %q, want %q", text, want)
	}
}

func all(values ...any) []any { return values }
