package a

import (
	"errors"
	"fmt"
	"log"
	"log/slog"
	"os"
	"runtime/debug"

	"lib"
)

type logger interface {
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

var errStop = errors.New("stop")

func logged(l logger, job func() error) (err error) {
	defer func() { // want `this recovers a panic and sets no error, so logged then returns success`
		p := recover()
		if p == nil {
			return
		}
		text := fmt.Sprint(p)
		l.Errorf("%s\n%s", text, debug.Stack())
		slog.Error("panic", slog.Any("value", p))
		fmt.Fprintln(os.Stderr, p)
	}()
	return job()
}

func unread(job func() error) error {
	onPanic := func() {
		if recover() != nil {
			debug.PrintStack()
		}
	}
	defer onPanic() // want `sets no error`
	return job()
}

func byHelper(job func() error) error {
	defer lib.Shield("job") // want `sets no error`
	return job()
}

func byPointer(job func() error) (err error) {
	defer lib.CatchErrors(&err) // want `sets no error`
	return job()
}

func onlyErrors(job func() error) (err error) {
	defer func() { // want `sets no error`
		if e, ok := recover().(error); ok {
			err = e
		}
	}()
	return job()
}

func noDefault(job func() error) (err error) {
	defer func() { // want `sets no error`
		switch p := recover().(type) {
		case error:
			err = p
		case string:
			err = errors.New(p)
		}
	}()
	return job()
}

func asserted(job func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			e, _ := p.(error)
			err = e // want `this leaves the error nil for some panics`
		}
	}()
	return job()
}

func assertedWithFallback(job func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			var ok bool
			if err, ok = p.(error); !ok {
				err = fmt.Errorf("%v", p)
			}
		}
	}()
	return job()
}

func keepsFirst(job func() error) (err error) {
	defer func() {
		if p := recover(); p != nil && err == nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	return job()
}

func ownSentinel(job func() error) (err error) {
	defer func() {
		switch p := recover(); p {
		case nil:
		case errStop:
			err = nil
		default:
			err = fmt.Errorf("%v", p)
		}
	}()
	return job()
}

func typeSwitch(job func() error) (err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case error:
			err = p
		default:
			err = fmt.Errorf("%v", p)
		}
	}()
	return job()
}

func bare(job func() error) error {
	defer func() { _ = recover(); log.Print("done") }()
	return job()
}

func panicsAgain(job func() error) error {
	defer func() {
		if p := recover(); p != nil && p != errStop {
			panic(p)
		}
	}()
	return job()
}

func exits(l logger, job func() error) error {
	defer func() {
		if p := recover(); p != nil {
			l.Fatalf("%v", p)
		}
	}()
	return job()
}

func setsAnotherResult(job func() error) (panicked bool, err error) {
	defer func() {
		if p := recover(); p != nil {
			log.Print(p)
			panicked = true
		}
	}()
	return false, job()
}

func sends(out chan any, job func() error) error {
	defer func() {
		if p := recover(); p != nil {
			out <- fmt.Sprint(p)
		}
	}()
	return job()
}

func handsOn(report func(any), job func() error) error {
	defer func() {
		if p := recover(); p != nil {
			report(p)
		}
	}()
	return job()
}

func caughtFirst(job func() error) (err error) {
	defer lib.Shield("job")
	defer lib.Catch(&err)
	return job()
}

func preset(job func()) (err error) {
	err = errStop
	defer lib.Shield("job")
	job()
	return nil
}

func noticed(job func()) (err error) {
	finished := false
	defer func() {
		if !finished {
			err = errStop
		}
	}()
	defer lib.Shield("job")
	job()
	finished = true
	return nil
}

func panicsAgainForSome(job func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			if _, ok := p.(interface{ RuntimeError() }); ok {
				panic(p)
			}
			err, _ = p.(error) // want `leaves the error nil for some panics`
		}
	}()
	return job()
}

func setInInnerLiteral(job func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			func() { err = fmt.Errorf("%v", p) }()
		}
	}()
	return job()
}
