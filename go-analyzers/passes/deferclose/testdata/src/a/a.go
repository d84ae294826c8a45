package a

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"strings"

	"lib"
)

func throughOtherPackages(path string) error {
	f, err := lib.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // want `the error of f.Close is dropped, so throughOtherPackages reports success`
	return lib.Fill(f)
}

func syncedByTheCallee(path string) error {
	f, _ := os.Create(path)
	defer f.Close()
	return lib.FillAndSync(f)
}

func onlyLocked(path string) error {
	f, _ := os.Create(path)
	defer f.Close()
	lib.Lock(f)
	return nil
}

func flagsInAVariable(path string, add bool) error {
	flags := os.O_CREATE
	if add {
		flags |= os.O_WRONLY
	}
	f, _ := os.OpenFile(path, flags, 0o600)
	defer func(out *os.File) {
		out.Close() // want `the error of out.Close is dropped`
	}(f)
	return lib.Fill(f)
}

func openedAfterTheDefer(path string) (err error) {
	var f *os.File
	defer func() {
		if f != nil {
			f.Close() // want `the error of f.Close is dropped`
		}
	}()
	f, _ = os.Create(path)
	return lib.Fill(f)
}

func checkedOnlyAfterAFailure(path string) error {
	f, _ := os.Create(path)
	defer f.Close() // want `the error of f.Close is dropped`
	if err := lib.Fill(f); err != nil {
		return f.Close()
	}
	f.Sync()
	return nil
}

func closedOnlyAfterAFailure(path string) (err error) {
	f, _ := os.Create(path)
	defer func() {
		if err != nil {
			f.Close()
		}
	}()
	return lib.Fill(f)
}

func logged(path string) error {
	f, _ := os.Create(path)
	defer func() {
		if err := f.Close(); err != nil {
			println(err)
		}
	}()
	return lib.Fill(f)
}

func handedToAnOwner(path string, send func(io.WriteCloser) error) error {
	f, _ := os.Create(path)
	defer f.Close()
	return send(f)
}

func notOpenedHere(f *os.File) error {
	defer f.Close()
	return lib.Fill(f)
}

func nullDevice() error {
	f, _ := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	defer f.Close()
	return lib.Fill(f)
}

func removedByName(dir string) error {
	f, _ := os.CreateTemp(dir, "")
	name := f.Name()
	defer func() {
		f.Close()
		os.Remove(name)
	}()
	w := bufio.NewWriter(f)
	defer w.Flush()
	return w.WriteByte(0)
}

func anotherFileIsRemoved(dir string) error {
	lock := filepath.Join(dir, "lock")
	defer os.Remove(lock)
	f, _ := os.Create(filepath.Join(dir, "data"))
	defer f.Close() // want `the error of f.Close is dropped`
	return lib.Fill(f)
}

func encoders(w io.Writer) error {
	encoded := base64.NewEncoder(base64.StdEncoding, w)
	defer encoded.Close() // want `the error of encoded.Close is dropped`
	packed := lib.Compress(encoded)
	defer packed.Close() // want `the error of packed.Close is dropped`
	rows := csv.NewWriter(packed)
	defer rows.Flush() // want `the error of rows.Flush is dropped`
	return rows.Write(nil)
}

func csvChecked(w io.Writer) error {
	rows := csv.NewWriter(w)
	defer rows.Flush()
	rows.Write(nil)
	rows.Flush()
	return rows.Error()
}

func endsInMemory(text *strings.Builder) error {
	var sink io.Writer = text
	inner := bufio.NewWriter(sink)
	defer inner.Flush()
	outer := lib.Compress(inner)
	defer outer.Close()
	hashed := gzip.NewWriter(sha256.New())
	defer hashed.Close()
	_, err := io.MultiWriter(outer, hashed).Write(nil)
	return err
}

func takenEvenThoughChecked() (_ string, err error) {
	buf := new(bytes.Buffer)
	zw := gzip.NewWriter(buf)
	defer func() {
		err = zw.Close() // want `zw.Close runs only at the return, after the content of buf was taken`
	}()
	zw.Write(nil)
	return buf.String(), nil
}

func closedBeforeItIsTaken() []byte {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf)
	defer zw.Close()
	zw.Write(nil)
	zw.Close()
	return buf.Bytes()
}

func deflateMayEndWithFlush() []byte {
	var buf bytes.Buffer
	zw, _ := flate.NewWriter(&buf, 1)
	defer zw.Close()
	zw.Write(nil)
	zw.Flush()
	return buf.Bytes()
}

func bufferIsReadLater() io.Reader {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf)
	defer zw.Close()
	zw.Write(nil)
	return &buf
}

func createdBecauseOfAFailure(path string) error {
	if _, err := os.Stat(path); err != nil {
		f, _ := os.Create(path)
		defer f.Close()
		lib.Fill(f)
		return f.Close()
	}
	return nil
}
