package safety

import (
	"bufio"
	"compress/gzip"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"sync"
	"time"

	"example.com/safety/lib"
)

func removesTheSource(from, to string, data []byte) error {
	f, err := os.Create(to)
	if err != nil {
		return err
	}
	defer f.Close() // because os.Remove would still run before the Close
	if _, err := f.Write(data); err != nil {
		return err
	}
	return os.Remove(from)
}

func renamedInAnotherPackage(path string, data []byte) error {
	f, err := os.Create(path + ".new")
	if err != nil {
		return err
	}
	defer f.Close() // because lib.Install
	if _, err := f.Write(data); err != nil {
		return err
	}
	return lib.Install(f, path)
}

func helperForgives(to io.Writer) error {
	w := bufio.NewWriter(to)
	defer w.Flush() // because handles a failure itself
	return lib.Greet(w)
}

func helperMayWriteNothing(to io.Writer, render func(io.Writer) error) error {
	z := gzip.NewWriter(to)
	defer z.Close() // because nothing written to z
	return render(z)
}

func returnsLocked(to io.Writer, mu *sync.Mutex) error {
	mu.Lock()
	w := bufio.NewWriter(to)
	defer w.Flush() // because what mu.Lock acquires
	_, err := w.WriteString("text")
	return err
}

func undoDependsOnIt(path string) (err error) {
	defer func() {
		if err != nil {
			os.Remove(path)
		}
	}()
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // because os.Remove depends on the error
	_, err = f.WriteString("text")
	return err
}

func onlyLoggedAfterwards(path string) (err error) {
	defer func() {
		if err != nil {
			log.Printf("cannot save: %v", err)
		}
	}()
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close() // safe
	_, err = f.WriteString("text")
	return err
}

func noRows(row *sql.Row) error {
	err := row.Scan()
	defer wrap(&err) // because Callers may compare
	return err
}

func sentinelOfAnotherPackage() error {
	err := lib.Find()
	defer wrap(&err) // because lib.ErrAbsent
	return err
}

func testedByIsNotExist(path string) error {
	_, err := os.Stat(path)
	defer wrap(&err) // because os.Stat
	return err
}

type opaque struct{ error }

func noUnwrap() error {
	err := step()
	defer func() {
		if err != nil {
			err = opaque{err} // because errors.Is may not find it
		}
	}()
	return err
}

func wrapsAnother() error {
	err := step()
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w: %v", errEmpty, err) // because errors.Is may not find it
		}
	}()
	return err
}

func abandon(path string, err error) error {
	os.RemoveAll(path)
	return fmt.Errorf("abandoned: %w", err)
}

func wrapperActs(path string) error {
	var err error
	defer func() { // because abandon depends on err
		if err != nil {
			err = abandon(path, err)
		}
	}()
	if path == "" {
		return errors.New("no path")
	}
	return err
}

func loopEndsOnAnyFailure(in io.ReadCloser) (err error) {
	defer func() { err = in.Close() }() // because handles a failure itself
	for err == nil {
		err = step()
	}
	return
}

func onlyPrinted() (err error) {
	defer log.Println("done:", err) // safe
	return step()
}

func timeIsNotPinned(start time.Time) (err error) {
	defer log.Println(time.Since(start), err) // because time.Since(start) as it is at the return
	return step()
}
