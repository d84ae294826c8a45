package lib

import (
	"errors"
	"io"
	"os"
)

type Upload struct{ body io.Reader }

func NewUpload(body io.Reader) *Upload { return &Upload{body} }

func (u *Upload) Close() error {
	if closer, ok := u.body.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

func Finish(c io.Closer) { c.Close() }

func Move(from, to string) error { return nil }

func Install(f *os.File, path string) error { return os.Rename(f.Name(), path) }

func Greet(w io.Writer) error {
	if _, err := io.WriteString(w, "hello"); !errors.Is(err, io.ErrClosedPipe) {
		return err
	}
	return nil
}

var ErrAbsent = errors.New("absent")

func Find() error { return ErrAbsent }
