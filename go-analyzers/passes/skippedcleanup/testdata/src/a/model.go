package a

import (
	"context"
	"io"
	"os"
	"sync"
	"syscall"

	"lib"
)

func inALoop(shards []*either) {
	for _, shard := range shards {
		shard.mu.Lock()
		if shard.a == nil {
			break // want `this break skips the release that another path does, so shard.mu stays locked`
		}
		shard.mu.Unlock()
	}
}

func keptBeyondTheLoop(paths []string) (found *os.File) {
	for _, path := range paths {
		f, _ := os.Open(path)
		if f.Sync() == nil {
			found = f
			break
		}
		f.Close()
	}
	return found
}

func triedUnlessHeld(mu *sync.Mutex, held bool) error {
	if !held && mu.TryLock() {
		defer mu.Unlock()
	}
	return step()
}

func throughAnotherPackage(g *lib.Gate, n int) error {
	g.Enter()
	if n == 0 {
		g.Mu.Unlock()
		return nil
	}
	if err := step(); err != nil {
		return err // want `stays locked`
	}
	g.Leave()
	return nil
}

func validDescriptor() bool {
	fd, err := syscall.Dup(0)
	if fd != -1 {
		syscall.Close(fd)
	}
	return err == nil
}

func releasedWithContext(ctx context.Context, lease func() (int, func(context.Context), error)) error {
	_, giveBack, err := lease()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `giveBack is never called`
	}
	giveBack(ctx)
	return nil
}

func takenOverOnSuccess(adopt func(io.Closer) error) error {
	f, err := os.Open("")
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `f stays open`
	}
	if err := adopt(f); err != nil {
		f.Close()
		return err
	}
	return nil
}

type lockedFile struct{ *os.File }

func promotedClose(open func() (*lockedFile, error)) error {
	f, err := open()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		return err // want `f stays open`
	}
	return f.Close()
}

func eitherAnswer(receive func() (ack, nack func(), err error)) error {
	ack, nack, err := receive()
	if err != nil {
		return err
	}
	if err := step(); err != nil {
		nack()
		return err
	}
	ack()
	return nil
}

func closedIfItCanBe(wrap func(io.Reader) io.Reader) error {
	f, err := os.Open("")
	if err != nil {
		return err
	}
	var r io.Reader = f
	if err := step(); err != nil {
		if c, ok := r.(io.Closer); ok {
			c.Close()
		}
		return err
	}
	return f.Close()
}

func outcomeInAFlag(path string) error {
	f, err := os.Open(path)
	failed := err != nil
	if failed {
		return err
	}
	defer f.Close()
	return step()
}

func assignedToAField(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	var holder struct{ f *os.File }
	holder.f = f
	if err := step(); err != nil {
		return err // want `comes before the defer`
	}
	defer holder.f.Close()
	return step()
}

func answeredEitherWay(receive func() (key string, accept, refuse func(), err error)) {
	for {
		key, accept, refuse, err := receive()
		if err != nil {
			return
		}
		if key == "" {
			if accept != nil {
				accept()
			}
			continue
		}
		refuse()
	}
}
