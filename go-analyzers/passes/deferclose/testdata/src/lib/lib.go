package lib

import (
	"compress/gzip"
	"io"
	"os"
)

func Create(path string) (f *os.File, err error) {
	f, err = os.Create(path)
	return
}

func Compress(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }

func Fill(f *os.File) error {
	_, err := f.WriteString("x")
	return err
}

func FillAndSync(f *os.File) error {
	if err := Fill(f); err != nil {
		return err
	}
	return f.Sync()
}

func Lock(f *os.File) uintptr { return f.Fd() }
