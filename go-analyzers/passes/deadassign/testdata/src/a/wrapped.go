package a

import "fmt"

func addContext(errp *error) {
	if *errp != nil {
		*errp = fmt.Errorf("context: %w", *errp)
	}
}

func undoOnFailure(errp *error, undo func() error) {
	if *errp != nil {
		*errp = undo()
	}
}

func onlyALostHelperReads(work func() error) error {
	var err error
	defer addContext(&err)
	err = work() // want `the error assigned to err is read only by a deferred helper whose result is lost`
	return nil
}

func aReturnReadsToo(work func() error) error {
	var err error
	defer addContext(&err)
	err = work()
	return err
}

func theHelperActsOnIt(work, undo func() error) error {
	var err error
	defer undoOnFailure(&err, undo)
	err = work()
	return nil
}
