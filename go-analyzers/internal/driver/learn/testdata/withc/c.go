// Package withc has functions that depend on C only through other declarations.
package withc

// static int code(void) { return 1; }
import "C"

type status = C.int

func ask() status { return C.code() }
