package a

import (
	"database/sql"
	"log"

	"lib"
)

func inSwitch(tx *sql.Tx, work func() error) (err error) {
	defer func() {
		switch err {
		case nil:
			err = tx.Commit() // want `err is also nil during a panic, so this then commits`
		default:
			tx.Rollback()
		}
	}()
	return work()
}

func byValue(tx *sql.Tx, work func() error) (err error) {
	defer func() { err = lib.Finish(tx, err) }() // want `also nil during a panic`
	return work()
}

func byAddress(tx *sql.Tx, work func() error) (err error) {
	defer lib.Settle(tx, &err) // want `also nil during a panic`
	return work()
}

func byParameter(tx *sql.Tx, work func() error) (err error) {
	defer func(errp *error) {
		if *errp == nil && tx != nil {
			*errp = tx.Commit() // want `also nil during a panic`
		}
	}(&err)
	return work()
}

func recoveredTooLate(tx *sql.Tx, work func() error) (err error) {
	defer lib.Catch(&err)
	defer lib.Settle(tx, &err) // want `also nil during a panic`
	return work()
}

func recoveredFirst(tx *sql.Tx, work func() error) (err error) {
	defer lib.Settle(tx, &err)
	defer lib.Catch(&err)
	return work()
}

func recoveredInHelper(tx *sql.Tx, work func() error) (err error) {
	defer lib.SettleSafely(tx, &err)
	return work()
}

func withFlag(tx *sql.Tx, work func() error) (err error) {
	panicked := true
	defer func() {
		if panicked || err != nil {
			tx.Rollback()
			return
		}
		err = tx.Commit()
	}()
	err = work()
	panicked = false
	return err
}

func nothingCalled(tx *sql.Tx) (err error) {
	_, err = tx.Exec("")
	defer lib.Settle(tx, &err)
	return err
}

func commitsAnyway(tx *sql.Tx, work func() error) (err error) {
	defer func() {
		if err != nil {
			log.Print(err)
		}
		tx.Commit()
	}()
	return work()
}

func finisher(tx *sql.Tx, errp *error) func() {
	return func() {
		if *errp == nil {
			*errp = tx.Commit()
		}
	}
}

func byReturnedFunction(tx *sql.Tx, work func() error) (err error) {
	defer finisher(tx, &err)() // want `also nil during a panic`
	return work()
}
