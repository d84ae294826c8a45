package a

import (
	"bufio"
	"database/sql"
	"io"
	"os"
	"os/exec"
)

func writtenAfterTheSync(path string) error {
	f, _ := os.Create(path)
	defer f.Close() // want `the error of f.Close is dropped`
	if err := f.Sync(); err != nil {
		return err
	}
	_, err := f.Write(nil)
	return err
}

func oneSuccessSkipsTheFlush(w io.Writer, short bool) error {
	buf := bufio.NewWriter(w)
	defer buf.Flush() // want `the error of buf.Flush is dropped`
	buf.WriteByte(0)
	if short {
		return nil
	}
	return buf.Flush()
}

func leavesBeforeAnyWrite(w io.Writer, empty bool) error {
	buf := bufio.NewWriter(w)
	defer buf.Flush()
	if empty {
		return nil
	}
	err := buf.WriteByte(0)
	if err == nil {
		err = buf.Flush()
	}
	return err
}

func deviceAnswers(path string) error {
	f, _ := os.OpenFile(path, os.O_RDWR, 0)
	defer f.Close()
	f.Write(nil)
	_, err := io.ReadFull(f, make([]byte, 1))
	return err
}

func readBack(path string) error {
	f, _ := os.Create(path)
	defer f.Close() // want `the error of f.Close is dropped`
	f.Write(nil)
	f.Seek(0, io.SeekStart)
	_, err := io.ReadFull(f, make([]byte, 1))
	return err
}

func shut(c io.Closer) error { return c.Close() }

func closedByAHelper(path string) error {
	f, _ := os.Create(path)
	defer shut(f) // want `the error of shut is dropped`
	_, err := f.Write(nil)
	return err
}

func fetchAndMark(tx *sql.Tx) error { _, err := tx.Exec(""); return err }

func changedByAHelper(tx *sql.Tx) error {
	defer tx.Commit() // want `the error of tx.Commit is dropped`
	return fetchAndMark(tx)
}

func wrongOrderInAGoroutine(path string) {
	f, _ := os.Create(path)
	buf := bufio.NewWriter(f)
	go func() {
		defer buf.Flush() // want `buf.Flush runs after f.Close`
		defer f.Close()
		buf.WriteByte(0)
	}()
}

func closedThroughAList(path string, other io.Closer) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	f.WriteString("text")
	for _, c := range []io.Closer{other, f} {
		if err := c.Close(); err != nil {
			return err
		}
	}
	return nil
}

func unlinkedAtOnce() error {
	f, err := os.CreateTemp("", "spool")
	if err != nil {
		return err
	}
	defer f.Close()
	os.Remove(f.Name())
	_, err = f.WriteString("text")
	return err
}

func Fdatasync(int) error { return nil }

func syncedByDescriptor(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	f.WriteString("text")
	return Fdatasync(int(f.Fd()))
}

func openedIntoAField(path string) (err error) {
	var journal struct{ file *os.File }
	journal.file, err = os.Create(path)
	if err != nil {
		return err
	}
	defer journal.file.Close() // want `the error of journal.file.Close is dropped`
	_, err = journal.file.WriteString("text")
	return err
}

func exitsAfterItsWrite(path string, wanted bool) error {
	f, _ := os.Create(path)
	defer f.Close()
	if !wanted {
		return nil
	}
	f.WriteString("text")
	os.Exit(0)
	return nil
}

func writtenByAnotherProcess(path string) error {
	f, _ := os.Create(path)
	defer f.Close()
	cmd := exec.Command("server")
	cmd.Stderr = f
	return cmd.Start()
}
