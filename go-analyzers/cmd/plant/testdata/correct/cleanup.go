package correct

import (
	"errors"
	"fmt"
	"sync"
)

type transaction struct{ open bool }

func begin(ok bool) (*transaction, error) {
	if !ok {
		return nil, errors.New("busy")
	}
	return &transaction{open: true}, nil
}

func (tx *transaction) Commit() error { tx.open = false; return nil }
func (tx *transaction) Rollback()     { tx.open = false }

func committed(work func() error) error {
	tx, err := begin(true)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := work(); err != nil {
		return err
	}
	return tx.Commit()
}

func prepared(work func() error) (_ *transaction, err error) {
	tx := &transaction{open: true}
	defer func() {
		if err != nil {
			tx.Rollback()
		}
	}()
	if err = work(); err != nil {
		return nil, err
	}
	return tx, nil
}

func locked(mu *sync.Mutex, work func() error) error {
	mu.Lock()
	if err := work(); err != nil {
		mu.Unlock()
		return err
	}
	mu.Unlock()
	return nil
}

func recovered(work func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	return work()
}
