package a

import "fmt"

func droppedAboveStaleTest(first, second func() error, pair func() (int, error)) error {
	err := first()
	if err != nil {
		return err
	}
	second() // want `the error of second is dropped, and the test behind it reads err, which is nil here`
	if err != nil {
		return err
	}
	n, _ := pair() // want `the error of pair is dropped`
	if err != nil {
		return err
	}
	fmt.Println(n)
	if err != nil {
		return err
	}
	_ = second()
	if err != nil {
		return err
	}
	return nil
}

func testMeantForTheFirst(first, second func() error) error {
	err := first()
	if second(); err != nil {
		return err
	}
	return nil
}

func knownFailureTestedAgain(work, undo func() error) error {
	if err := work(); err != nil {
		undoErr := undo() // want `undoErr is never tested`
		if err != nil {
			fmt.Println(undoErr)
		}
		return err
	}
	return nil
}

func bareAfterAnother(check func() error) (n int, err error) {
	if refusal := check(); refusal != nil {
		return // want `refusal has failed, but this returns err, which is nil here`
	}
	if refusal := check(); refusal != nil {
		fmt.Println(refusal)
		return
	}
	if refusal := check(); refusal != nil {
		return // a refusal is ignored
	}
	return 1, nil
}

func failureShadowed(work func() error, record func() (int, error)) error {
	if err := work(); err != nil {
		id, err := record()
		if err != nil {
			return err
		}
		fmt.Println(id)
		return err // want `returns another err, which shadows it and is nil here`
	}
	return nil
}

func failureFoldedIn(work func() error, combine func(error) error) error {
	if err := work(); err != nil {
		err := combine(err)
		if err != nil {
			return err
		}
		return err
	}
	return nil
}

func savedAndRestored(work, finish func() error) (err error) {
	defer func() {
		first := err
		err = finish()
		if first != nil {
			err = first
		}
	}()
	return work()
}

func wrongErrorAfterTheSuccess(first, second func() error) error {
	err := first()
	if err != nil {
		return err
	}
	e := second()
	if e == nil {
		return nil
	}
	return err // want `e has failed, but this returns err`
}

func gatheredBeside(work, finish func() error, join func(...error) error) (err error) {
	var failures []error
	defer func() { err = join(append(failures, finish())...) }()
	if e := work(); e != nil {
		failures = append(failures, e)
		return e
	}
	return nil
}

func store(errp *error, finish func() error) { *errp = finish() }

func overwrittenInAHelper(work, finish func() error) (err error) {
	defer store(&err, finish) // want `store overwrites err`
	return work()
}
