package safety

import (
	"archive/zip"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/exec"
	"syscall"

	"example.com/safety/lib"
)

func plainFile(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // safe
	_, err = fmt.Fprintln(f, "text")
	return err
}

func die(err error) { log.Fatal(err) }

func exitsOnFailure(path string) error {
	f, err := os.Create(path)
	if err != nil {
		die(err)
	}
	defer f.Close() // safe
	_, err = f.WriteString("text")
	return err
}

func fileOrStdout(path string) (err error) {
	f := os.Stdout
	if path != "" {
		if f, err = os.Create(path); err != nil {
			return err
		}
		defer f.Close() // safe
	}
	_, err = f.WriteString("text")
	return err
}

func failureOnlyLogged(path string) error {
	f, err := os.Create(path)
	if err != nil {
		note(err)
	}
	defer f.Close() // because f may be nil
	f.WriteString("text")
	return nil
}

func oneFailureTolerated(path string) error {
	f, err := os.Create(path)
	if err != nil && !os.IsPermission(err) {
		return err
	}
	defer f.Close() // because f may be nil
	f.WriteString("text")
	return nil
}

func closedByDescriptor(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // because f may have been released
	f.WriteString("text")
	note(syscall.EINVAL, f.Fd())
	return nil
}

func closedUnderAnotherName() error {
	c, err := dial()
	other := c
	defer func() { err = errors.Join(err, other.Close()) }() // because other may have been released
	c.Close()
	return err
}

func closedByAMethod() error {
	c, err := dial()
	defer func() { err = errors.Join(err, c.Close()) }() // because c may have been released
	c.hangUp()
	return err
}

func closedInAnotherPackage() error {
	c, err := dial()
	defer func() { err = errors.Join(err, c.Close()) }() // because c may have been released
	defer lib.Finish(c)
	return err
}

func closedOnlyAfterwards() error {
	c, err := dial()
	defer lib.Finish(c)
	defer func() { err = errors.Join(err, c.Close()) }() // safe
	return err
}

func closedByAGoroutine(ch chan io.Closer) error {
	c, err := dial()
	defer func() { err = errors.Join(err, c.Close()) }() // because c may have been released
	ch <- c
	return err
}

func closedAsAParameter() error {
	c, err := dial()
	defer func(c io.Closer) { err = errors.Join(err, c.Close()) }(c) // because c may have been released
	c.Close()
	return err
}

func closedByItsWrapper(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }() // because f may have been released
	return lib.NewUpload(f).Close()
}

func closedByHTTP(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }() // because f may have been released
	_, err = http.NewRequest("PUT", "/", f)
	return err
}

func onlyRead(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }() // safe
	_, err = io.Copy(io.Discard, f)
	return err
}

func bodyOfAResponse(request *http.Request) error {
	resp, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, resp.Body.Close()) }() // safe
	_, err = io.ReadAll(resp.Body)
	return err
}

type session struct{ a, b *conn }

func (s *session) forgetA() { s.a.Close() }

func (s *session) fieldClosedByItsOwner() error {
	err := step()
	defer func() { err = errors.Join(err, s.a.Close()) }() // because s.a may have been released
	s.forgetA()
	return err
}

func (s *session) anotherFieldClosed() error {
	err := step()
	defer func() { err = errors.Join(err, s.b.Close()) }() // safe
	s.forgetA()
	return err
}

func deferredInEachTurn(w io.Writer, names []string) error {
	z := zip.NewWriter(w)
	for _, name := range names {
		defer z.Close() // because z may have been released
		z.Create(name)
	}
	return nil
}

type fault struct{}

func (*fault) Error() string { return "fault" }

func release() *fault { return nil }

func releaseAsError() error { return release() }

func typedNil() error {
	err := step()
	defer func() {
		if err == nil {
			err = release() // because a nil pointer
		}
	}()
	return err
}

func typedNilInAWrapper() error {
	err := step()
	defer func() {
		if e := releaseAsError(); e != nil && err == nil {
			err = e // because a nil pointer
		}
	}()
	return err
}

func typedButTested() error {
	err := step()
	defer func() {
		if e := release(); e != nil {
			err = e // because It is no Close or Flush
		}
	}()
	return err
}

func rollbackByAFunctionValue(commit, undo func() error) error {
	err := step()
	defer func() { err = errors.Join(err, undo()) }() // because It is no Close or Flush
	if err != nil {
		return err
	}
	return commit()
}

func rollbackOnlyOnFailure(t *tx) error {
	err := step()
	defer func() {
		if err != nil {
			err = errors.Join(err, t.Rollback()) // safe
		}
	}()
	err = t.Commit()
	return err
}

func rollbackThatExpectsIt(t *sql.Tx) error {
	err := step()
	defer func() {
		if e := t.Rollback(); e != nil && !errors.Is(e, sql.ErrTxDone) {
			err = e // because It is no Close or Flush
		}
	}()
	if err != nil {
		return err
	}
	return t.Commit()
}

func removedAfterAMove(f *os.File) error {
	name, err := f.Name(), step()
	defer func() { err = errors.Join(err, os.Remove(name)) }() // because It is no Close or Flush
	return lib.Move(f.Name(), "final")
}

func removesAFolder(dir string) error {
	err := os.Mkdir(dir, 0o700)
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }() // because It is no Close or Flush
	return err
}

func closedByItsCommand(cmd *exec.Cmd) error {
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.Close()) }() // because out may have been released
	return cmd.Wait()
}

func dialWithCleanup() (*conn, func()) {
	c := &conn{}
	return c, c.hangUp
}

func closedByItsCleanup() error {
	c, cleanup := dialWithCleanup()
	err := step()
	defer func() { err = errors.Join(err, c.Close()) }() // because c may have been released
	cleanup()
	return err
}

func syncsWhateverItGets(f *os.File) error {
	err := step()
	defer func() { err = errors.Join(err, f.Sync()) }() // because It is no Close or Flush
	return err
}

type output struct{ io.Reader }

func newOutput(r io.Reader) output { return output{r} }

func (o output) done() { o.Reader.(io.Closer).Close() }

func closedByItsHolder(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }() // because f may have been released
	newOutput(f).done()
	return nil
}

func recoveredByType(job func()) error {
	var err error
	defer func() {
		switch p := recover().(type) {
		case nil:
		default:
			err = fmt.Errorf("panic: %v", p) // safe
		}
	}()
	job()
	return err
}
