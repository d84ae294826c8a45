package a

func undo() {}

func nilForGood() error {
	_, err := count()
	if err != nil {
		return errEmpty
	}
	defer func() { // want `deferred code reads err`
		if err != nil {
			undo()
		}
	}()
	if stepErr := try(); stepErr != nil {
		return stepErr
	}
	return nil
}

func nilForGoodBesideTheResult() (result error) {
	err := try()
	if err != nil {
		return err
	}
	defer func() { // want `deferred code reads err`
		if err != nil {
			sink(result)
		}
	}()
	return try()
}

func nilForGoodAndNothingFails() error {
	err := try()
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			undo()
		}
	}()
	return nil
}

func anErrorThatIsOnlyLoggedIsNoPhase(full bool) error {
	if warmErr := try(); warmErr != nil {
		sink(warmErr)
	}
	err := try()
	defer observe(&err) // want `deferred code reads err`
	if err != nil {
		return err
	}
	if full {
		return errEmpty
	}
	return nil
}

func betweenTwoWrites() error {
	var err error
	defer observe(&err) // want `deferred code reads err`
	if err = try(); err != nil {
		return err
	}
	if stepErr := try(); stepErr != nil {
		return stepErr
	}
	err = try()
	return err
}

func afterItsPhase() error {
	var stageErr error
	defer observe(&stageErr)
	if stageErr = try(); stageErr != nil {
		return stageErr
	}
	if err := try(); err != nil {
		return err
	}
	return errEmpty
}

type transaction interface {
	Commit() error
	Rollback() error
}

func failedCommitLeavesMore(tx transaction) error {
	var err error
	defer func() { // want `deferred code reads err`
		if err != nil {
			tx.Rollback()
			undo()
		}
	}()
	if err = try(); err != nil {
		return err
	}
	return tx.Commit()
}

func failedCommitLeavesOnlyMessages(tx transaction) error {
	var err error
	defer func() {
		undo()
		if err != nil {
			sink("rolling back")
			if rerr := tx.Rollback(); rerr != nil {
				sink(rerr)
			}
		}
	}()
	if err = try(); err != nil {
		return err
	}
	return tx.Commit()
}

func afterTheCommit(tx transaction) error {
	var err error
	defer func() {
		if err != nil {
			tx.Rollback()
			undo()
		}
	}()
	if err = tx.Commit(); err != nil {
		return err
	}
	return try()
}
