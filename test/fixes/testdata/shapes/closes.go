package shapes

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"io"
	"os"
)

func layered(w io.Writer, text string) (int, error) {
	buffer := bufio.NewWriter(w)
	defer buffer.Flush() // beside
	zw := gzip.NewWriter(buffer)
	defer zw.Close()
	n, err := io.WriteString(zw, text)
	return n, err
}

func flushInALiteral(w io.Writer, text string) error {
	out := bufio.NewWriter(w)
	defer func() { out.Flush() }()
	_, err := out.WriteString(text)
	return err
}

func closedEarlyOnOnePath(path string, giveUp bool) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if giveUp {
		f.Close()
		return nil
	}
	_, err = f.WriteString("text")
	return err
}

func closedTwiceAndMinds(w io.Writer, giveUp bool) error {
	zw := zip.NewWriter(w)
	defer zw.Close() // withheld
	if giveUp {
		zw.Close()
		return nil
	}
	_, err := zw.Create("entry")
	return err
}

func receiverAssignedAgain(first, second io.Writer) error {
	out := bufio.NewWriter(first)
	defer out.Flush()
	out.WriteString("one")
	out = bufio.NewWriter(second)
	defer out.Flush()
	_, err := out.WriteString("two")
	return err
}

func resultHiddenAtTheDefer(w io.Writer, check step) (err error) {
	if err := check(); err == nil {
		out := bufio.NewWriter(w)
		defer out.Flush()
		_, err = out.WriteString("text")
		return err
	}
	return
}

func flushInALoop(writers []io.Writer) error {
	for _, w := range writers {
		out := bufio.NewWriter(w)
		defer out.Flush()
		if _, err := out.WriteString("text"); err != nil {
			return err
		}
	}
	return nil
}

func swallowsAPanic(w io.Writer, work step) error {
	defer func() { _ = recover() }()
	out := bufio.NewWriter(w)
	defer out.Flush()
	err := work()
	out.WriteString("text")
	if err != nil {
		panic("ignored")
	}
	return nil
}

func closedOnlyWhereNothingIsDeferred(w io.Writer, check step) error {
	zw := zip.NewWriter(w)
	if err := check(); err != nil {
		zw.Close()
		return err
	}
	defer zw.Close()
	_, err := zw.Create("entry")
	return err
}
