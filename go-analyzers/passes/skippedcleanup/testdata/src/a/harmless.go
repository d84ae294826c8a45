package a

import (
	"archive/zip"
	"io"
	"log"
	"sync"
	"time"
)

func zipEntry(f *zip.File, w io.Writer) error {
	r, err := f.Open()
	if err != nil {
		return err
	}
	if _, err := io.Copy(w, r); err != nil {
		return err
	}
	return r.Close()
}

func stopwatch(name string) func() {
	start := time.Now()
	return func() { log.Print(name, time.Since(start)) }
}

func timesSuccess(work func() error) error {
	stop := stopwatch("work")
	if err := work(); err != nil {
		return err
	}
	stop()
	return nil
}

func timedLock() func() {
	start := time.Now()
	global.Lock()
	return func() {
		global.Unlock()
		log.Print(time.Since(start))
	}
}

func holdsTimedLock(work func() error) error {
	unlock := timedLock()
	if err := work(); err != nil {
		return err // want `unlock is never called`
	}
	unlock()
	return nil
}

func eitherIsSet(a, b *int) int {
	global.Lock()
	if a == nil && b == nil {
		global.Unlock()
		return 0
	}
	n := 0
	if a != nil {
		n = *a
		global.Unlock()
	} else if b != nil {
		n = *b
		global.Unlock()
	}
	return n
}

type either struct {
	mu   sync.Mutex
	a, b *int
}

func (e *either) fieldIsSet() int {
	e.mu.Lock()
	if e.a == nil && e.b == nil {
		e.mu.Unlock()
		return 0
	}
	n := 0
	if e.a != nil {
		n = *e.a
		e.mu.Unlock()
	} else if e.b != nil {
		n = *e.b
		e.mu.Unlock()
	}
	return n
}
