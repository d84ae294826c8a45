package a

import (
	"context"
	"errors"
	"sync"
)

type cache[K comparable] struct {
	sync.RWMutex
	mu     *sync.Mutex
	shards [4]sync.Mutex
	cond   *sync.Cond
	items  map[K]int
	closed bool
}

var (
	global    sync.Mutex
	errClosed = errors.New("closed")
)

func (c *cache[K]) embedded(key K) (int, bool) {
	c.RLock()
	n, ok := c.items[key]
	if !ok {
		return 0, false // want `c.RWMutex stays locked`
	}
	c.RWMutex.RUnlock()
	return n, true
}

func (c *cache[K]) upgraded(key K) int {
	c.RLock()
	if n, ok := c.items[key]; ok {
		return n // want `c stays locked`
	}
	c.RUnlock()
	c.Lock()
	defer c.Unlock()
	return c.items[key]
}

func (c *cache[K]) pointer() {
	c.mu.Lock()
	if c.closed {
		return // want `this return comes before the defer, so c.mu stays locked`
	}
	defer c.mu.Unlock()
	c.closed = true
}

func (c *cache[K]) retested() error {
	c.mu.Lock()
	if c.closed {
		c.mu.Unlock()
		return errClosed
	}
	c.cond.Wait()
	if c.closed {
		return errClosed // want `c.mu stays locked`
	}
	c.mu.Unlock()
	return nil
}

func (c *cache[K]) shard(i int) error {
	c.shards[i].Lock()
	if err := step(); err != nil {
		c.shards[i].Unlock()
		return err
	}
	if c.closed {
		c.shards[i].Unlock()
		return nil
	}
	return nil // want `c.shards\[i\] stays locked`
}

func tried() error {
	if !global.TryLock() {
		return errClosed
	}
	if err := step(); err != nil {
		return err // want `global stays locked`
	}
	global.Unlock()
	return nil
}

func inLiteral(l sync.Locker, stop chan bool) {
	go func() {
		for {
			l.Lock()
			select {
			case <-stop:
				return // want `l stays locked`
			default:
			}
			l.Unlock()
		}
	}()
}

type semaphore interface {
	Acquire(context.Context) error
	Release()
}

func acquired(ctx context.Context, s semaphore) error {
	if err := s.Acquire(ctx); err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `s.Release is never called`
	}
	defer s.Release()
	return step()
}

func (c *cache[K]) hold() bool {
	c.Lock()
	if !c.closed {
		return true
	}
	c.Unlock()
	return false
}

func (c *cache[K]) returnsUnlock(n int) func() {
	c.mu.Lock()
	switch n {
	case 0:
		return c.mu.Unlock
	case 1:
		return func() { c.mu.Unlock() }
	}
	c.mu.Unlock()
	return func() {}
}

func (c *cache[K]) unlockAndNotify() { c.mu.Unlock(); c.cond.Signal() }
func (c *cache[K]) finish()          { c.unlockAndNotify() }

func (c *cache[K]) othersUnlock(n int) {
	c.mu.Lock()
	switch n {
	case 0:
		c.finish()
		return
	case 1:
		go func() { defer c.mu.Unlock() }()
		return
	case 2:
		c.cond.L.Unlock()
		return
	case 3:
		panic("no")
	}
	c.mu.Unlock()
}

func (c *cache[K]) callersLock() error {
	c.mu.Unlock()
	err := step()
	c.mu.Lock()
	return err
}

func (c *cache[K]) droppedForAWhile() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closed {
		c.mu.Unlock()
		err := step()
		c.mu.Lock()
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *cache[K]) sameCondition(lock bool) error {
	if lock {
		c.mu.Lock()
	}
	err := step()
	if lock {
		c.mu.Unlock()
	}
	return err
}

func (c *cache[K]) flag() error {
	c.mu.Lock()
	held := true
	if c.closed {
		c.mu.Unlock()
		held = false
	}
	err := step()
	if held {
		c.mu.Unlock()
	}
	return err
}

func (c *cache[K]) once() error {
	c.mu.Lock()
	unlock := sync.OnceFunc(c.mu.Unlock)
	defer unlock()
	if err := step(); err != nil {
		return err
	}
	c.mu.Unlock()
	return nil
}

func (c *cache[K]) numberedState(n int) {
	c.mu.Lock()
	state := 0
	if n > 1 {
		c.mu.Unlock()
		state = 2
	}
	if state != 2 {
		c.mu.Unlock()
	}
}

func (c *cache[K]) oppositeCondition(n int) {
	if n > 0 {
		c.mu.Lock()
	}
	if n <= 0 {
		return
	}
	c.mu.Unlock()
}

func (c *cache[K]) noted(keep func() bool) error {
	c.Lock()
	if keep() {
		c.closed = true
	} else {
		c.Unlock()
	}
	return nil
}

func (c *cache[K]) eachCase(n int) error {
	c.Lock()
	switch n {
	case 0:
		c.Unlock()
	case 1:
		c.Unlock()
	}
	return nil
}

func (c *cache[K]) oneCaseForgets(n int) error {
	c.Lock()
	switch n {
	case 0:
		c.Unlock()
	case 1:
		c.closed = true
	}
	return nil // want `c stays locked`
}

func unlocksUnlessNil(wanted bool, newLock func() sync.Locker, work func() error) error {
	var l sync.Locker
	if wanted {
		l = newLock()
		l.Lock()
	}
	if err := work(); err != nil {
		if l != nil {
			l.Unlock()
		}
		return err
	}
	if l != nil {
		l.Unlock()
	}
	return nil
}
