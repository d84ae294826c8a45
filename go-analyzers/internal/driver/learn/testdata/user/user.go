// Package user names two types with a method Len, and calls one.
package user

import "bytes"

var (
	reader bytes.Reader
	size   = func() int { return new(bytes.Buffer).Len() }
)
