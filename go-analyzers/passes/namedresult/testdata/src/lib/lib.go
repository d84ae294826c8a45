package lib

import "errors"

type Failure = error

var last *error

func Even(errp *error, n int) {
	if n > 0 {
		Odd(errp, n-1)
	}
}

func Odd(errp *error, n int) {
	Even(errp, n-1)
	Alias(errp)
}

func Alias(p *Failure) {
	q := p
	*q = errors.Join(*q, errors.New("alias"))
}

func find(args []any) *error {
	for i := range args {
		if p, ok := args[i].(*error); ok {
			return p
		}
	}
	return nil
}

func Found(args ...any)         { *find(args) = errors.New("found") }
func Forward(args ...any)       { Found(args...) }
func Second(read, write *error) { *write = *read }
func Keep(errp *error)          { last = errp }

func Later(errp *error) func() { return func() { Alias(errp) } }
func Relay(errp *error) func() { return Later(errp) }
func Taking() func(*error)     { return Alias }

type Box[T any] struct{}

func (Box[T]) Set(errp *error) { *errp = nil }

func RecoverAndLog(errp *error) {
	if recover() != nil {
		*errp = errors.New("panic")
	}
	println(*errp)
}
