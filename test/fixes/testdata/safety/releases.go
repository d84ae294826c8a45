package safety

import (
	"compress/gzip"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"sync"
)

func fileLeftOpen(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := f.Chmod(0o600); err != nil {
		return err // safe
	}
	return f.Close()
}

func connect(address string) (net.Conn, error) { return net.Dial("tcp", address) }

func throughAHelper(address string) error {
	c, err := connect(address)
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return fmt.Errorf("step: %w", err) // safe
	}
	defer c.Close()
	return step()
}

func connectOrNot(address string) (net.Conn, error) {
	if address == "" {
		return nil, nil
	}
	return net.Dial("tcp", address)
}

func helperMayGiveNil(address string) error {
	c, err := connectOrNot(address)
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // none
	}
	defer c.Close()
	return step()
}

func maySucceed(address string, early bool) error {
	c, err := connect(address)
	if err != nil {
		return err
	}
	if early {
		return nil // because may succeed
	}
	defer c.Close()
	return step()
}

func stillLent(address string, attach func(io.Writer) bool) error {
	c, err := connect(address)
	if err != nil {
		return err
	}
	if !attach(c) {
		return errEmpty // because may still count on c
	}
	defer c.Close()
	return step()
}

func notTheLibrarys() error {
	c, err := dial()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // because c.Close would start to run at the return on line 90
	}
	defer c.Close()
	return step()
}

func rolledBackInPlaceOfTheCommit(db *sql.DB) error {
	t, err := db.Begin()
	if err != nil {
		return err
	}
	if _, err := t.Exec("delete from drafts"); err != nil {
		return err // safe
	}
	return t.Commit()
}

func cancelledTooLate(parent context.Context) error {
	ctx, cancel := context.WithCancel(parent)
	if err := step(); err != nil {
		return err // safe
	}
	defer cancel()
	return ctx.Err()
}

func secondSourceOfTheError(request *http.Request) error {
	resp, err := http.DefaultClient.Do(request)
	if err == nil && resp.StatusCode != http.StatusOK {
		err = errors.New(resp.Status)
	}
	defer resp.Body.Close() // because also where resp is not nil
	if err != nil {
		return err
	}
	return nil
}

type journal struct {
	handedOver sync.Mutex
	wake       chan bool
}

func (j *journal) worker() { <-j.wake; j.handedOver.Unlock() }

func (j *journal) unlockedByAWorker(busy bool) error {
	j.handedOver.Lock()
	if busy {
		j.wake <- true
		return errEmpty // because may still count on
	}
	defer j.handedOver.Unlock()
	return nil
}

func dialOrNot(address string) (net.Conn, bool) {
	c, err := net.Dial("tcp", address)
	return c, err == nil
}

func nilBesideAFlag(address string) error {
	c, ok := dialOrNot(address)
	if err := step(); err != nil {
		return err // none
	}
	if !ok {
		return errEmpty
	}
	defer c.Close()
	return nil
}

func orNil[T any](value T, _ error) T { return value }

func testedForNilBelow(address string) error {
	c := orNil(net.Dial("tcp", address))
	if err := step(); err != nil {
		return err // none
	}
	if c != nil {
		defer c.Close()
	}
	return nil
}

func trailerIsStillToCome(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := gzip.NewWriter(f)
	defer w.Close()
	if _, err := w.Write(nil); err != nil {
		return err // none
	}
	return f.Close()
}
