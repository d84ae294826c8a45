package a

import (
	"bytes"
	"io"
	"os"
)

func inATest(path string) error {
	f, _ := os.Create(path)
	defer f.Close()
	_, err := f.Write(nil)
	return err
}

func contentTakenInATest(limit func(io.Writer) io.WriteCloser) string {
	var buffer bytes.Buffer
	w := limit(&buffer)
	defer w.Close()
	w.Write(nil)
	return buffer.String()
}
