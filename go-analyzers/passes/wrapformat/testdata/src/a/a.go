package a

import (
	"fmt"
	"io"
	"time"
)

func message(format string, args ...any) string { return fmt.Sprintf("["+format+"]", args...) }

func wrap(errp *error, format string, args ...any) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", message(format, args...), *errp)
	}
}

func suffixed(errp *error, format string, args ...any) {
	if *errp == nil {
		return
	}
	args = append(args, *errp)
	*errp = fmt.Errorf(format+": %w", args...)
}

func appended(errp *error, format string, args ...any) {
	if *errp != nil {
		*errp = fmt.Errorf(format, append(args, *errp)...)
	}
}

func optional(errp *error, format string, args ...any) {
	if len(args) > 0 {
		format := fmt.Sprintf(format, args...)
		*errp = fmt.Errorf("%s: %w", format, *errp)
	}
}

func rewritten(errp *error, format string, args ...any) {
	format = "%v " + format
	*errp = fmt.Errorf(format, args...)
}

func handle(format string, args ...any) {
	var target *error
	for i, arg := range args {
		if p, ok := arg.(*error); ok {
			target, args[i] = p, *p
		}
	}
	*target = fmt.Errorf(format, args...)
}

func each(args ...any) {
	for _, arg := range args {
		if p, ok := arg.(*error); ok {
			*p = nil
		}
	}
}

type pair struct{ a, b int }

type custom struct{}

func (custom) Format(fmt.State, rune) {}

const prefix = "load "

func counts(s string, n int) (err error) {
	defer wrap(&err, prefix+"%s %d", s) // want `the format of wrap needs 2 arguments but gets 1`
	defer wrap(&err, "load", s)         // want `needs 0 arguments but gets 1`
	defer wrap(&err, "%*d", n)          // want `needs 2 arguments but gets 1`
	defer wrap(&err, "%[3]s", s, s)     // want `needs 3 arguments but gets 2`
	defer wrap(&err, "%z", s)           // want `the unknown verb "%z"`
	defer wrap(&err, "%[2]s", n, s, s)
	defer wrap(&err, "%+6.2f %#x %%", 1.5, n)
	defer suffixed(&err, "%s", s)
	defer suffixed(&err, "%s %s", s) // want `needs 2 arguments but gets 1`
	defer appended(&err, "%s: %w", s)
	defer optional(&err, "100%")
	defer rewritten(&err, "%s", s, s)
	message("%s")
	return
}

func types[T any](s string, d time.Duration, v any, t T) (err error) {
	defer wrap(&err, "%s", 1)          // want `formats 1, of type int, with %s`
	defer wrap(&err, "%d", []string{}) // want `with %d`
	defer wrap(&err, "%t", s)          // want `with %t`
	defer wrap(&err, "%s", &pair{})    // want `with %s`
	defer wrap(&err, "%w", io.EOF)     // want `does not know %w`
	defer suffixed(&err, "%w", s)      // want `with %w`
	defer suffixed(&err, "%w", io.EOF)
	defer wrap(&err, "%s %d %x %q %s", d, d, s, []byte(s), io.EOF)
	defer wrap(&err, "%d %d %d %d %p", v, t, pair{}, custom{}, &s)
	return
}

func picked(s string, v any) (err, other error) {
	defer handle("%s: %w", s, &err)
	defer handle("%s: %w", s, v)
	defer handle("%s: %w", s, err)      // want `handle cannot change the error, since it gets err and not &err`
	defer handle("%s", s)               // want `no argument is its address`
	defer handle("%w %w", &err, &other) // want `but gets the addresses of 2`
	defer handle("%s: %d", s, &err)     // want `with %d`
	defer each(&err, &other)
	defer each(s)
	defer each(err) // want `each cannot change the error, since it gets err and not &err`
	return
}
