// Package shapes holds defects in awkward code. A line that ends in "withheld" must keep its finding and get no safe fix.
package shapes

import "fmt"

type step = func() error

type failure string

func (f failure) Error() string { return string(f) }

var errWork, errOther, errClose error = failure("work"), failure("other"), failure("close")

func wrap(errp *error, what string) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", what, *errp)
	}
}

type journal struct{ lines []string }

func (j *journal) note(args ...any) { j.lines = append(j.lines, fmt.Sprint(args...)) }

func (j *journal) report(what any, err error) { j.note(what, "=", err) }
