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

func Open(flags int, path string) (*os.File, error) { return os.OpenFile(path, flags|os.O_SYNC, 0o600) }

type Journal struct{ out *gzip.Writer }

func NewJournal(w io.Writer) *Journal { return &Journal{gzip.NewWriter(w)} }

func (j *Journal) Add(line []byte) error {
	_, err := j.out.Write(line)
	return err
}

func (j *Journal) Len() int      { return 0 }
func (j *Journal) Finish() error { return j.out.Close() }
func (j *Journal) Close() error  { return j.Finish() }

type kept struct{ io.Writer }

func (kept) Close() error { return nil }

func KeepOpen(w io.Writer) io.WriteCloser { return kept{w} }

func Pipe() io.WriteCloser {
	_, w := io.Pipe()
	return w
}
