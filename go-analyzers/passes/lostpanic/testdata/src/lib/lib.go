package lib

import (
	"database/sql"
	"fmt"
	"log"
)

func Shield(what string) {
	if p := recover(); p != nil {
		Note(p)
	}
}

func Note(p any) { log.Printf("panic: %v", p) }

func Catch(errp *error) {
	if p := recover(); p != nil {
		*errp = fmt.Errorf("panic: %v", p)
	}
}

func CatchErrors(errp *error) {
	if p := recover(); p != nil {
		*errp, _ = p.(error)
	}
}

func Finish(tx *sql.Tx, err error) error {
	if err != nil {
		tx.Rollback()
		return err
	}
	return tx.Commit()
}

func Settle(tx *sql.Tx, errp *error) { *errp = Finish(tx, *errp) }

func SettleSafely(tx *sql.Tx, errp *error) {
	if p := recover(); p != nil {
		tx.Rollback()
		panic(p)
	}
	Settle(tx, errp)
}
