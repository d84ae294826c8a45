package a

import (
	"archive/tar"
	"bufio"
	"compress/gzip"
	"database/sql"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"lib"
)

func flagsOfTheCaller(path string) error {
	out, _ := lib.Open(os.O_WRONLY, path)
	defer out.Close() // want `the error of out.Close is dropped`
	in, _ := lib.Open(os.O_RDONLY, path)
	defer in.Close()
	lib.Fill(in)
	return lib.Fill(out)
}

func kernelFile(name string) error {
	path := filepath.Join("/sys", "fs", name)
	f, _ := lib.Open(os.O_WRONLY, path)
	defer f.Close()
	return lib.Fill(f)
}

func closeFlushes(w io.Writer) error {
	j := lib.NewJournal(w)
	defer j.Close() // want `the error of j.Close is dropped`
	unused := lib.NewJournal(w)
	defer unused.Close()
	println(unused.Len())
	finished := lib.NewJournal(w)
	defer finished.Close()
	finished.Add(nil)
	return errors.Join(j.Add(nil), finished.Finish())
}

func writeOnly(create func() io.WriteCloser, cmd *exec.Cmd) error {
	object := create()
	defer object.Close() // want `the error of object.Close is dropped`
	stdin, _ := cmd.StdinPipe()
	defer stdin.Close()
	pipe, kept := lib.Pipe(), lib.KeepOpen(os.Stdout)
	defer pipe.Close()
	defer kept.Close()
	_, err := io.MultiWriter(object, stdin, pipe, kept).Write(nil)
	return err
}

func syncIsDropped(path string) error {
	f, _ := os.Create(path)
	defer func() { _ = f.Close() }()
	defer f.Sync() // want `the error of f.Sync is dropped`
	return lib.Fill(f)
}

func removedOnlyOnFailure(path string) error {
	f, _ := os.Create(path)
	done := false
	defer func() {
		if !done {
			os.Remove(path)
		}
	}()
	defer f.Close() // want `the error of f.Close is dropped`
	err := lib.Fill(f)
	done = true
	return err
}

func removedUnlessKept(path string, keep bool) error {
	f, _ := os.Create(path)
	defer func() {
		if !keep {
			os.Remove(path)
		}
	}()
	defer f.Close()
	return lib.Fill(f)
}

func renamedBeforeItIsRemoved(path string) error {
	f, _ := os.CreateTemp("", "")
	defer os.Remove(f.Name())
	defer f.Close() // want `the error of f.Close is dropped`
	lib.Fill(f)
	return os.Rename(f.Name(), path)
}

func handedOverOnAnotherPath(path string, send func(io.WriteCloser) error) error {
	f, _ := os.Create(path)
	defer f.Close() // want `the error of f.Close is dropped`
	if send != nil {
		return send(f)
	}
	return lib.Fill(f)
}

func handedOverAfterTheWrite(path string, send func(io.WriteCloser) error) error {
	f, _ := os.Create(path)
	defer f.Close()
	if err := lib.Fill(f); err != nil {
		return err
	}
	return send(f)
}

func fileIsClosedFirst(path string) error {
	f, _ := os.Create(path)
	zw := gzip.NewWriter(f)
	defer zw.Close() // want `zw.Close runs after f.Close, which ends what it writes to`
	zw.Write(nil)
	return f.Close()
}

func wrongOrderInALiteral(w io.Writer) {
	zw := gzip.NewWriter(w)
	tw := tar.NewWriter(zw)
	defer func() {
		zw.Close()
		tw.Close() // want `tw.Close runs after zw.Close`
	}()
	tw.Write(nil)
}

func bufferIsFlushedFirst(w io.Writer) {
	buf := bufio.NewWriter(w)
	zw := gzip.NewWriter(buf)
	defer zw.Close() // want `zw.Close runs after buf.Flush`
	defer buf.Flush()
	zw.Write(nil)
}

func flushedAgainAfterwards(w io.Writer) {
	buf := bufio.NewWriter(w)
	defer buf.Flush()
	zw := gzip.NewWriter(buf)
	defer zw.Close()
	zw.Write(nil)
	buf.Flush()
}

func closedFirstOnlyOnFailure(f *os.File) error {
	w := bufio.NewWriter(f)
	defer func() { _ = w.Flush() }()
	if _, err := w.Write(nil); err != nil {
		f.Close()
		return err
	}
	return nil
}

func commitIsDropped(tx *sql.Tx, work func(*sql.Tx) error) (err error) {
	defer func() {
		if err == nil {
			tx.Commit() // want `the error of tx.Commit is dropped, so commitIsDropped reports success when nothing was committed`
		}
	}()
	return work(tx)
}

func queryThatWrites(tx *sql.Tx) (id int, err error) {
	defer tx.Commit() // want `the error of tx.Commit is dropped`
	return id, tx.QueryRow("INSERT INTO t DEFAULT VALUES RETURNING id").Scan(&id)
}

func onlyQueries(tx *sql.Tx) (n int, err error) {
	defer tx.Commit()
	return n, tx.QueryRow("SELECT 1").Scan(&n)
}

func readOnly(db *sql.DB, work func(*sql.Tx) error) error {
	tx, _ := db.BeginTx(nil, &sql.TxOptions{ReadOnly: true})
	defer tx.Commit()
	return work(tx)
}

type spool struct {
	file *os.File
	buf  *bufio.Writer
}

func (s *spool) line(text string) { s.buf.WriteString(text) }

func (s *spool) Close() error {
	s.buf.Flush()
	return s.file.Close()
}

func builtInPlace(f *os.File) error {
	s := &spool{f, bufio.NewWriter(f)}
	defer s.Close() // want `the error of s.Close is dropped`
	s.line("x")
	return nil
}

type pooledUpload struct{ sink io.WriteCloser }

var finishedUploads []*pooledUpload

func newPooledUpload() *pooledUpload { return &pooledUpload{} }

func (u *pooledUpload) Write(p []byte) (int, error) { return u.sink.Write(p) }

func (u *pooledUpload) Close() error {
	finishedUploads = append(finishedUploads, u)
	return u.sink.Close()
}

func closeKeepsTheWriter(data []byte) error {
	upload := newPooledUpload()
	defer upload.Close() // want `the error of upload.Close is dropped`
	_, err := upload.Write(data)
	return err
}
