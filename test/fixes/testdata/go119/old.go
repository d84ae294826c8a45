// Package old has no errors.Join, and loop variables that all turns share.
package old

import (
	"bufio"
	"fmt"
	"io"
)

func overwritten(work, finish func() error) (err error) {
	defer func() { err = finish() }()
	return work()
}

func shadowed(work, finish func() error) (err error) {
	defer func() {
		if err := finish(); err != nil {
			err = fmt.Errorf("finish: %w", err)
		}
	}()
	return work()
}

func flushed(w io.Writer, work func() error) error {
	out := bufio.NewWriter(w)
	defer out.Flush()
	fmt.Fprint(out, "text")
	return work()
}

var reported []any

func report(label string, err error) { reported = append(reported, label, err) }

func loopVariable(labels []string, work func() error) (err error) {
	for _, label := range labels {
		defer report(label, err)
	}
	return work()
}
