package cleanups

import (
	"sync"
	"testing"
)

func panicOf(f func()) (p any) {
	defer func() { p = recover() }()
	f()
	return nil
}

func closesOnFailure(t *testing.T, open func(func() error) (*conn, error)) {
	var c *conn
	var err error
	if p := panicOf(func() { c, err = open(fail) }); p != nil || c != nil || err != errFailed || latest.closes != 1 {
		t.Errorf("after a failure: panic %v, %v, %v, %+v", p, c, err, latest)
	}
	if c, err := open(func() error { return nil }); err != nil || c != latest || c.closes != 0 {
		t.Errorf("after a success: %+v, %v", c, err)
	}
}

func TestCleared(t *testing.T)         { closesOnFailure(t, cleared) }
func TestNeverRuns(t *testing.T)       { closesOnFailure(t, neverRuns) }
func TestStartsOnSuccess(t *testing.T) { closesOnFailure(t, startsOnSuccess) }
func TestHandedToCaller(t *testing.T)  { closesOnFailure(t, handedToCaller) }

func TestBeforeTest(t *testing.T) {
	var err error
	if p := panicOf(func() { err = beforeTest() }); p != nil || err != errFailed {
		t.Errorf("got panic %v, error %v", p, err)
	}
}

func TestTooLate(t *testing.T) {
	var mu sync.Mutex
	if err := tooLate(&mu, fail); err != errFailed || latest.closes != 1 || !mu.TryLock() {
		t.Errorf("got %v, %+v", err, latest)
	}
}

func TestNotDeferred(t *testing.T) {
	for _, work := range []func() error{fail, func() error { return nil }} {
		var mu sync.Mutex
		if notDeferred(&mu, work); !mu.TryLock() {
			t.Error("still locked")
		}
	}
}

func TestOnlyLogs(t *testing.T) {
	if err := onlyLogs(func() { panic("broken") }); err == nil || err.Error() != "panic: broken" {
		t.Errorf("got %v", err)
	}
}

func TestCommits(t *testing.T) {
	var transaction tx
	p := panicOf(func() { commits(&transaction, func() error { panic("broken") }) })
	if p != "broken" || transaction.outcome != "rolled back" {
		t.Errorf("got panic %v, %s", p, transaction.outcome)
	}
}
