package aliases

import (
	"context"
	"database/sql"
	"io"
	"net/http"
	"os"
	"sync"
)

var step func() error

type account struct {
	sync.Mutex
	id int
}

func lockedInOrder(a, b *account) error {
	first, second := a, b
	if a.id > b.id {
		first, second = b, a
	}
	first.Lock()
	second.Lock()
	if err := step(); err != nil {
		a.Unlock()
		b.Unlock()
		return err
	}
	second.Unlock()
	first.Unlock()
	return nil
}

func unlockedThroughALocker(rw *sync.RWMutex) error {
	reader := rw.RLocker()
	rw.RLock()
	if err := step(); err != nil {
		reader.Unlock()
		return err
	}
	rw.RUnlock()
	return nil
}

var accounts []*account

func accountOf(id int) *account { return accounts[id] }

func unlockAccount(id int) { accountOf(id).Unlock() }

func unlockedByKey(id int) error {
	a := accountOf(id)
	a.Lock()
	if err := step(); err != nil {
		unlockAccount(id)
		return err
	}
	a.Unlock()
	return nil
}

func unlockedInALoop(all []*account) error {
	for i, a := range all {
		a.Lock()
		if err := step(); err != nil {
			for j := range i + 1 {
				all[j].Unlock()
			}
			return err
		}
		a.Unlock()
	}
	return nil
}

type slots struct{}

func (*slots) Acquire() {}
func (*slots) Release() {}

func handedToAConsumer(ctx context.Context, s *slots, jobs []int, queue chan int) error {
	for _, job := range jobs {
		s.Acquire()
		select {
		case queue <- job:
		case <-ctx.Done():
			s.Release()
			return ctx.Err()
		}
	}
	return nil
}

func rowsRunOutInAFlag(db *sql.DB) error {
	rows, err := db.Query("select 1")
	if err != nil {
		return err
	}
	found := rows.Next()
	if found {
		return rows.Close()
	}
	return rows.Err()
}

func noBodyToClose(url string) error {
	resp, err := http.Get(url)
	if err != nil {
		return err
	}
	if resp.Body == http.NoBody {
		return io.EOF
	}
	return resp.Body.Close()
}

func syncAndClose(f *os.File) error {
	if err := f.Sync(); err != nil {
		f.Close()
		return err
	}
	return f.Close()
}

func releasedInEachBranchOfAHelper(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `f stays open`
	}
	return syncAndClose(f)
}

func auditAccount(id int) {
	accountOf(id).Lock()
	defer accountOf(id).Unlock()
}

func otherLockTakenAndReleased(a *account) error {
	a.Lock()
	if err := step(); err != nil {
		auditAccount(0)
		return err // want `a stays locked`
	}
	a.Unlock()
	return nil
}

type gate struct {
	door   sync.Mutex
	leave  func()
	closed bool
}

func newGate() *gate {
	g := &gate{}
	g.leave = g.door.Unlock
	return g
}

func (g *gate) unlockedThroughAField() error {
	g.door.Lock()
	if err := step(); err != nil {
		g.leave()
		return err
	}
	g.door.Unlock()
	return nil
}

func (g *gate) enter() error {
	g.door.Lock()
	if g.closed {
		g.door.Unlock()
		return io.ErrClosedPipe
	}
	return nil
}

func (g *gate) lockedByAHelperThatCanFail() error {
	if err := g.enter(); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `stays locked`
	}
	g.door.Unlock()
	return nil
}

func failed(err error) bool { return err != nil }

func (g *gate) failureTestedByAPredicate() {
	if failed(g.enter()) {
		return
	}
	g.door.Unlock()
}

type hatch struct {
	latch  sync.Mutex
	closed bool
}

func (h *hatch) isClosedOrElseHeld() bool {
	h.latch.Lock()
	if !h.closed {
		return false
	}
	h.latch.Unlock()
	return true
}

func (h *hatch) unlocksForItsCallee() {
	if !h.isClosedOrElseHeld() {
		h.latch.Unlock()
	}
}
