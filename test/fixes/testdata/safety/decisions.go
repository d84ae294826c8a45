package safety

import (
	"errors"
	"fmt"
	"os"
)

func swallowedOnlyBeforeTheDefer(t *tx) error {
	err := step()
	if err != nil {
		return nil
	}
	defer func() { // because t.Rollback depends on err, and may start or stop running at the return on line 20
		if err != nil {
			t.Rollback()
		}
	}()
	if err := t.Exec("insert"); err != nil {
		return err
	}
	if err = t.Commit(); err != nil {
		return fmt.Errorf("commit: %w", err)
	}
	return nil
}

func unlessEmpty(err error) error {
	if errors.Is(err, errEmpty) {
		return nil
	}
	return err
}

func swallowedAtTheReturn(t *tx) error {
	var err error
	defer func() { // none
		if err != nil {
			t.Rollback()
		}
	}()
	if err := step(); err != nil {
		return err
	}
	err = t.Exec("insert")
	return unlessEmpty(err)
}

func seesItWrapped(t *tx) error {
	var err error
	defer func() { // because t.Rollback depends on err
		if err == errEmpty {
			t.Rollback()
		}
	}()
	if err := step(); err != nil {
		return err
	}
	if err = t.Exec("insert"); err != nil {
		return fmt.Errorf("insert: %w", err)
	}
	return err
}

func failsAfterTheRename(from, to string) error {
	var err error
	defer func() { // because os.Remove depends on err
		if err != nil {
			os.Remove(to)
		}
	}()
	if err := step(); err != nil {
		return err
	}
	if err = os.Rename(from, to); err != nil {
		return err
	}
	return step()
}

func failsAfterAnotherWordForCommit(t *tx) error {
	var err error
	defer func() { // because t.Rollback depends on err
		if err != nil {
			t.Rollback()
		}
	}()
	if err := step(); err != nil {
		return err
	}
	if err = t.Seal(); err != nil {
		return err
	}
	return step()
}

func closeFailsAfterTheCommit(t *tx, path string) (err error) {
	defer func() {
		if err != nil {
			t.Rollback()
		}
	}()
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // because f.Close would also run before t.Commit
	f.WriteString("text")
	return t.Commit()
}

func comparesWhatWouldBeWrapped() (failed error) {
	defer func() {
		if failed == errEmpty {
			failed = nil
		}
	}()
	err := step()
	defer wrap(&err) // because in the defer on line 113
	return err
}

func cleared(err error) error {
	if errors.Is(err, errEmpty) {
		err = nil
	}
	return err
}

func clearedAtTheReturn(t *tx) error {
	var err error
	defer func() { // none
		if err != nil {
			t.Rollback()
		}
	}()
	if err := step(); err != nil {
		return err
	}
	err = t.Exec("insert")
	return cleared(err)
}

func failsAfterTheLastStatement(t *tx) error {
	var err error
	defer func() { // because t.Exec depends on err
		if err != nil {
			t.Exec("drop")
		}
	}()
	if err = t.Exec("make final"); err != nil {
		return err
	}
	return step()
}

func failsBetweenStatements(t *tx) error {
	var err error
	defer func() { // because t.Rollback depends on err
		if err != nil {
			t.Rollback()
		}
	}()
	if err = t.Exec("insert"); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err
	}
	err = t.Commit()
	return err
}

func undoIfFailed(t *tx, err error) {
	if err != nil {
		t.Rollback()
	}
}

func undoAfterAnotherDeferFails(t *tx) (err error) {
	defer undoIfFailed(t, err) // because undoIfFailed would start to see
	defer func() {
		if err == nil {
			err = step()
		}
	}()
	return t.Commit()
}

func neverHandedOn(t *tx) error {
	var err error
	defer undoIfFailed(t, err) // because undoIfFailed would start to see
	defer func() { err = unlessEmpty(err) }()
	return step()
}

func undoAfterASwallowedFailure(t *tx) error {
	var err error
	defer func() { // because t.Rollback depends on err
		if err != nil {
			t.Rollback()
		}
	}()
	if err = step(); err != nil {
		note(err)
	}
	if err := t.Exec("insert"); err != nil {
		return err
	}
	if err := t.Commit(); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err
	}
	err = step()
	return err
}

func copyStaysBehind() (failed error) {
	var err error
	if err = step(); err != nil {
		return err
	}
	defer undoIfFailed(nil, err)
	defer func() {
		if p := recover(); p != nil {
			err = errors.Join(err, fmt.Errorf("panic: %v", p)) // because gets err too
		}
	}()
	return step()
}
