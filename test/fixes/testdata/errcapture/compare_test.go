// The test runs beside a package that `init --helpers errdefer` has written.
package compare

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"example.com/compare/errdefer"
	"github.com/efficientgo/core/errcapture"
)

var errWork, errRead, errClose = errors.New("work"), errors.New("read"), errors.New("close")

type body struct {
	io.Reader
	closeErr error
	closes   int
}

func (b *body) Close() error {
	b.closes++
	return b.closeErr
}

type helper func(errp *error, r io.ReadCloser)

var pairs = map[string][2]helper{
	"Do": {
		func(errp *error, r io.ReadCloser) { errdefer.Do(errp, r.Close, "step %d", 1) },
		func(errp *error, r io.ReadCloser) { errcapture.Do(errp, r.Close, "step %d", 1) },
	},
	"ExhaustClose": {
		func(errp *error, r io.ReadCloser) { errdefer.ExhaustClose(errp, r, "step %d", 1) },
		func(errp *error, r io.ReadCloser) { errcapture.ExhaustClose(errp, r, "step %d", 1) },
	},
}

// run gives the error, and what else can be seen: the bytes left unread and the calls of Close.
func run(h helper, err, readErr, closeErr error) (error, [2]int) {
	text := strings.NewReader("text")
	b := &body{Reader: text, closeErr: closeErr}
	if readErr != nil {
		b.Reader = iotest.ErrReader(readErr)
	}
	h(&err, b)
	return err, [2]int{text.Len(), b.closes}
}

func TestBothFindTheSameErrors(t *testing.T) {
	for name, pair := range pairs {
		for _, err := range []error{nil, errWork} {
			for _, readErr := range []error{nil, errRead} {
				for _, closeErr := range []error{nil, errClose, os.ErrClosed} {
					ours, ourEffects := run(pair[0], err, readErr, closeErr)
					theirs, theirEffects := run(pair[1], err, readErr, closeErr)
					same := (ours == nil) == (theirs == nil) && ourEffects == theirEffects
					for _, cause := range []error{errWork, errRead, errClose, os.ErrClosed} {
						same = same && errors.Is(ours, cause) == errors.Is(theirs, cause)
					}
					if !same {
						t.Errorf("%s(%v, %v, %v): %v against %v", name, err, readErr, closeErr, ours, theirs)
					}
				}
			}
		}
	}
}

func TestDifferences(t *testing.T) {
	for _, c := range []struct {
		helper                 string
		err, readErr, closeErr error
		want                   [2]string
	}{
		{"Do", nil, nil, errClose, [2]string{"step 1: close", "step 1: close"}},
		{"Do", errWork, nil, errClose, [2]string{"work\nstep 1: close", "2 errors: work; step 1: close"}},
		{"ExhaustClose", errWork, errRead, nil, [2]string{"work\nstep 1: read", "2 errors: read; work"}},
		{"ExhaustClose", nil, os.ErrClosed, os.ErrClosed, [2]string{"<nil>", os.ErrClosed.Error()}},
	} {
		for i, h := range pairs[c.helper] {
			if err, _ := run(h, c.err, c.readErr, c.closeErr); fmt.Sprint(err) != c.want[i] {
				t.Errorf("%s, side %d: got %q, want %q", c.helper, i, err, c.want[i])
			}
		}
	}
}

func TestOnlyOursLeavesALoneFailureAsItIs(t *testing.T) {
	for name, pair := range pairs {
		ours, _ := run(pair[0], errWork, nil, nil)
		theirs, _ := run(pair[1], errWork, nil, nil)
		if ours != errWork || theirs == errWork {
			t.Errorf("%s: %#v against %#v", name, ours, theirs)
		}
	}
}

func TestOnlyTheirsTakesANilPointer(t *testing.T) {
	pairs["Do"][1](nil, &body{closeErr: errClose})
	defer func() {
		if recover() == nil {
			t.Error("ours did not panic")
		}
	}()
	pairs["Do"][0](nil, &body{closeErr: errClose})
}
