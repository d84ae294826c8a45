package correct

import (
	"fmt"
	"os"
)

func wrap(errp *error, format string, args ...any) {
	if *errp != nil {
		*errp = fmt.Errorf("%s: %w", fmt.Sprintf(format, args...), *errp)
	}
}

func trace() func() { return func() { println("done") } }

func wrapped(name string) (err error) {
	defer wrap(&err, "remove %s", name)
	defer trace()()
	if err = os.Remove(name); err != nil {
		return fmt.Errorf("first try: %w", err)
	}
	return nil
}

func written(name string) (err error) {
	f, err := os.Create(name)
	if err != nil {
		return err
	}
	defer func() {
		if cerr := f.Close(); err == nil {
			err = cerr
		}
	}()
	_, err = f.WriteString(name)
	return err
}

func undone(step func() error, undo func()) (err error) {
	defer func() {
		if err != nil {
			undo()
		}
	}()
	err = step()
	if err != nil {
		return err
	}
	return
}
