package a

import (
	"errors"
	"sync"
)

var errCrashed = errors.New("crashed")

type wrapped struct{ cause error }

func (wrapped) Error() string { return "wrapped" }

func annotate(errp *error) {
	if *errp != nil {
		*errp = wrapped{*errp}
	}
}

func later(errp *error) func() { return func() { annotate(errp) } }
func rescue()                  { recover() }
func indirect()                { rescue() }
func rescuer() func()          { return func() { recover() } }
func plain() func()            { return func() {} }

func lockHidesNothing(mu sync.Locker) (n int) {
	defer mu.Unlock()
	n = 1 // want `n is overwritten`
	sink()
	return 2
}

func onlyTheCalleeItselfRecovers() (n int) {
	defer indirect()
	defer plain()()
	defer func() { func() { recover() }() }()
	n = 1 // want `n is overwritten`
	sink()
	return 2
}

func returnedLiteralRecovers() (n int) {
	defer rescuer()()
	n = 1
	sink()
	return 2
}

func everyKindOfPanic(p *point, xs []int, x any, d int) (stage int) {
	defer rescue()
	stage = 1
	_ = p.x
	stage = 2
	_ = xs[0]
	stage = 3
	_ = x.(int)
	stage = 4
	_ = 1 / d
	stage = 5 // want `stage is overwritten`
	_ = d/2 + len(xs)
	return 0
}

func localsDoNotSurviveARecovery() {
	defer rescue()
	n := 1 // want `n is overwritten`
	sink()
	n = 2
	sink(n)
}

func argumentIsReadAtOnce() {
	n := 1
	defer sink(n)
	n = 2 // want `n is never read`
}

func literalOnlyWrites() {
	n := 0
	sink(n)
	defer func() { n = 1 }()
	n = 2 // want `n is never read`
}

func literalInAVariable() (err error) {
	finish := func() { sink(err) }
	defer finish()
	err = try() // want `err is overwritten`
	return try()
}

func secondCall() (err error) {
	defer later(&err)()
	err = try() // want `err is overwritten`
	return try()
}

func localErrorReadAtTheReturn() {
	var err error
	defer func() { sink(err) }()
	err = try() // want `err is overwritten`
	err = try()
}

func eachIterationKeepsItsOwn() {
	for i := 0; ; i = 1 {
		n := i
		defer func() { sink(n, i) }()
		if try() != nil {
			return
		}
		n, i = 2, 2
	}
}

func markers(risky bool) (err error) {
	defer annotate(&err)
	err = errCrashed
	sink()
	err = wrapped{errCrashed}
	sink()
	if risky {
		err = errCrashed // want `err is overwritten`
		sink()
	}
	cause := try()
	err = wrapped{cause} // want `err is overwritten`
	sink()
	return nil
}

func markerBesideItsDefer(risky bool) {
	if risky {
		outcome := errCrashed
		defer func() { sink(outcome) }()
		outcome = try()
	}
}

func markerInABranchUnderRecover(risky bool) (err error) {
	defer rescue()
	if risky {
		err = errCrashed
		sink()
	}
	return nil
}

func ownExit() (err error) {
	defer func() { sink(err) }()
	if err = try(); err != nil {
		err = wrapped{err}
		never("stop")
	}
	return nil
}
