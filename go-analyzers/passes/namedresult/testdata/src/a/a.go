package a

import (
	"errors"
	"io"

	h "lib"
)

var shared error

func try() error               { return nil }
func sink(...any)              {}
func run(f func() error) error { return f() }
func register(f func())        { go f() }

func inferred(box h.Box[int]) error {
	var err, other error
	defer h.Even(&err, 2)             // want `Even changes err after inferred has returned its value`
	defer h.Found("x", &err)          // want `Found changes err`
	defer h.Forward(&err)             // want `Forward changes err`
	defer h.Second(&other, &err)      // want `Second changes err`
	defer h.Relay(&err)()             // want `Relay changes err`
	defer h.Taking()(&err)            // want `Taking changes err`
	defer box.Set(&err)               // want `Set changes err`
	defer h.Box[int].Set(box, (&err)) // want `Set changes err`
	defer h.Keep(&err)
	defer h.Later(&err)
	return err
}

func localHelper() error {
	wrap := func(errp *error) { *errp = errors.Join(*errp, io.EOF) }
	err := try()
	defer wrap(&err) // want `wrap changes err`
	return err
}

func literalWithAPointer() error {
	err := try()
	defer func(errp *error) {
		*errp = errors.Join(*errp, io.EOF) // want `deferred code changes err`
	}(&err)
	return err
}

func literalInAVariable(c io.Closer) error {
	err := try()
	finish := func() {
		err = errors.Join(err, c.Close()) // want `deferred code changes err`
	}
	defer finish()
	return err
}

func gathersInALoop(closers []io.Closer) error {
	err := try()
	defer func() {
		for _, c := range closers {
			err = errors.Join(err, c.Close()) // want `deferred code changes err`
		}
	}()
	return err
}

func nestedDefer() error {
	err := try()
	defer func() {
		defer h.Alias(&err) // want `Alias changes err`
	}()
	return err
}

func anotherName() (result error) {
	err := try()
	defer h.Alias(&err) // want `Alias changes err`
	return err
}

func copyOfTheResult() (err error) {
	defer func(err error) {
		err = errors.Join(err, io.EOF) // want `changes its own err, which shadows that of copyOfTheResult`
	}(err)
	return try()
}

func ownVariableShadowsNothing(c io.Closer) {
	defer func() {
		cerr := c.Close()
		cerr = errors.Join(cerr, io.EOF)
	}()
}

type report struct{ err error }

func (r report) valueReceiver() error {
	defer h.Alias(&r.err) // want `Alias changes r.err`
	return nil
}

func fieldOfALocal(c io.Closer) report {
	var r report
	defer func() {
		r.err = c.Close() // want `deferred code changes r.err as fieldOfALocal ends`
	}()
	return r
}

func fieldOfALocalThatIsHandedOut(c io.Closer) (*report, error) {
	var r report
	defer func() { r.err = c.Close() }()
	return &r, nil
}

func outlivesTheFunction(errp *error, list []error) (err error) {
	defer h.Alias(&shared)
	defer h.Alias(errp)
	defer h.Alias(&list[0])
	defer func() { shared, *errp = io.EOF, io.EOF }()
	return nil
}

func relayedToTheResult() (result error) {
	var err error
	defer func() { result = err }()
	defer h.Alias(&err)
	err = try()
	return err
}

func readerRunsTooSoon() {
	var err error
	defer h.Alias(&err) // want `nothing reads it afterwards`
	defer func() { sink(err) }()
}

func helperLogsItself() {
	var err error
	defer h.RecoverAndLog(&err)
}

func returnedClosureReads() func() error {
	var err error
	defer h.Alias(&err)
	return func() error { return err }
}

func enclosingOverwrites() error {
	var err error
	err = run(func() error {
		defer h.Alias(&err) // want `of the enclosing function, which overwrites it`
		return nil
	})
	return err
}

func enclosingReadsLater(wait func()) error {
	var err error
	register(func() { defer h.Alias(&err) })
	err = try()
	wait()
	return err
}

func enclosingReturnsBare() (err error) {
	func() { defer h.Alias(&err) }()
	return
}

func goroutine(done chan struct{}) (err error) {
	go func() {
		defer close(done)
		defer h.Alias(&err)
	}()
	<-done
	return err
}

func callbackReadsNothingAfterwards() error {
	var err error
	defer h.Alias(&err) // want `Alias changes err`
	return run(func() error {
		err = try()
		return err
	})
}

func enclosingOverwritesNext() error {
	var err error
	run(func() error {
		defer h.Alias(&err) // want `of the enclosing function, which overwrites it`
		return nil
	})
	err = try()
	return err
}

func recoveredIntoAShadow() (err error) {
	defer func() {
		if err := recover(); err != nil {
			err = errors.New("panic") // want `changes its own err, which shadows`
		}
	}()
	return try()
}
