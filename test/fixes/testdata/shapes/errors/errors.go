// Package errors has the standard package's name, and no Join.
package errors

import "fmt"

func Wrapf(errp *error, what string) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", what, *errp)
	}
}
