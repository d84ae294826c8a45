package passes_test

import (
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/passes"
)

// Each line with a finding ends in its marks: "minor" or "major", after "strict" where it needs strictClose.
const marked = `package m

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
)

func closeInto(c io.Closer, errp *error) { *errp = errors.Join(*errp, c.Close()) }

func stores(next func() int, work func() error, handle func(error) error) {
	n := next() // minor
	n = next()
	println(n)
	err := work() // major
	err = work()
	err = handle(err) // minor
	err = work()
	err = fmt.Errorf("work: %w", err) // major
	var all []error
	all = append(all, work()) // major
}

func closes(path string, resp *http.Response, rows *sql.Rows, c io.Closer) error {
	in, err := os.Open(path)
	out, err2 := os.Create(path)
	defer closeInto(in, &err) // minor
	defer closeInto(out, &err) // major
	defer closeInto(c, &err) // major
	defer func() { err = errors.Join(err, resp.Body.Close()) }() // minor
	defer func() { err = errors.Join(err, rows.Err(), rows.Close()) }() // major
	defer func() {
		if cerr := rows.Close(); cerr != nil {
			err = fmt.Errorf("close: %w", cerr) // minor
		}
	}()
	return errors.Join(err, err2)
}

func byUse(open func() (io.ReadWriteCloser, error), take func(io.ReadWriter)) error {
	read, _ := open()
	var err error
	defer closeInto(read, &err) // minor
	io.ReadAll(read)
	both, _ := open()
	defer closeInto(both, &err) // major
	take(both)
	return err
}

type tally struct{ n int }

func newTally() *tally { return &tally{} }
func (t *tally) Close() { t.n = 0 }

func holdsNothing(work func() error) error {
	t := newTally()
	if err := work(); err != nil {
		return err // minor
	}
	t.Close()
	return nil
}

func drained(url string) error {
	resp, _ := http.Get(url)
	if _, err := io.ReadAll(resp.Body); err != nil {
		return err // minor
	}
	return resp.Body.Close()
}

func drainedOnOnePath(url string, wanted bool, work func() error) error {
	resp, _ := http.Get(url)
	if wanted {
		io.ReadAll(resp.Body)
	}
	if err := work(); err != nil {
		return err // major
	}
	return resp.Body.Close()
}

func endsTheProgram(work func() error) error {
	dir, _ := os.MkdirTemp("", "")
	if err := work(); err != nil {
		return err // major
	}
	defer os.RemoveAll(dir)
	f, _ := os.Open("")
	if err := work(); err != nil {
		return err // minor
	}
	defer f.Close() // strict minor
	return nil
}

func exits() {
	if err := endsTheProgram(nil); err != nil {
		os.Exit(1)
	}
}

func iterates(it interface{ Next() bool; Close() error }) error {
	var err error
	defer closeInto(it, &err) // major
	for it.Next() {
	}
	return err
}

func overwritesAFailure(r io.ReadCloser, work func() error) (err error) {
	defer func() { err = r.Close() }() // major
	return work()
}

func strict(path string) (err error) {
	in, _ := os.Open(path)
	defer in.Close() // strict minor
	defer func() {
		if cerr := in.Close(); cerr != nil {
			println(cerr)
		}
	}()
	out, _ := os.Create(path)
	defer func() {
		if cerr := out.Close(); cerr != nil { // strict major
			println(cerr)
		}
	}()
	defer func() {
		if cerr := out.Close(); cerr != nil {
			println(cerr)
			err = errors.Join(err, cerr)
		}
	}()
	_, err = io.Copy(out, in)
	return err
}
`

func TestMinorAndStrict(t *testing.T) {
	got := map[int]string{}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"m.go": marked}))
	for _, act := range checktest.Run(t, pkgs, passes.All...).Roots {
		if act.Analyzer.Name == "missingwrap" {
			continue
		}
		for _, f := range act.Result.([]finding.Finding) {
			marks := map[bool]string{true: "strict "}[f.Strict] + map[bool]string{true: "minor", false: "major"}[f.Minor]
			got[act.Package.Fset.Position(f.Pos).Line] = marks
		}
	}
	for i, line := range strings.Split(marked, "\n") {
		if _, want, _ := strings.Cut(line, " // "); got[i+1] != want {
			t.Errorf("got %q for %s", got[i+1], strings.TrimSpace(line))
		}
	}
}
