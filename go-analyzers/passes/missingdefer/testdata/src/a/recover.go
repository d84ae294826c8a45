package a

import "fmt"

func rescue(errp *error) {
	if p := recover(); p != nil {
		*errp = fmt.Errorf("%v", p)
	}
}

func panicked() error {
	p := recover()
	if p == nil {
		return nil
	}
	return fmt.Errorf("%v", p)
}

func finishAndRescue(done func()) {
	recover()
	done()
}

func throughALiteral(work func()) (err error) {
	defer func() { rescue(&err) }()          // want `the recover in rescue never stops a panic`
	defer func() { err = panicked() }()      // want `the recover in panicked never stops a panic`
	defer func() { finishAndRescue(work) }() // want `the recover in finishAndRescue`
	work()
	return nil
}

func notDeferredAtAll(work func()) (err error) {
	rescue(&err) // want `rescue runs now, so its recover never stops a panic`
	work()
	return nil
}

func deferredDirectly(work func()) (err error) {
	defer rescue(&err)
	defer finishAndRescue(work)
	defer func() {
		if recover() != nil {
			finishAndRescue(work)
		}
	}()
	defer func() { defer rescue(&err); work() }()
	finishAndRescue(work)
	return nil
}

func inAGoroutine(work func()) {
	go func() {
		work()
		println(recover()) // want `this recover never stops a panic`
	}()
}

func AsAnOperand(work func()) {
	defer println(recover()) // want `this recover never stops a panic`
	work()
}

func Itself(work func()) {
	defer recover() // want `this recover never stops a panic`
	work()
}

func afterTheWork(work func()) {
	work()
	println(recover()) // want `this recover never stops a panic`
}

func MayBeDeferredElsewhere(work func()) {
	afterTheWork(work)
	println(recover())
}

type cleaner struct{}

func (cleaner) clean() { println(recover()) }

func handedOn(with func(func()), c interface{ clean() }) {
	with(func() { recover() })
	cleaner{}.clean()
	defer c.clean()
}
