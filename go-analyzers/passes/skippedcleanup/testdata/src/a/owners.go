package a

import (
	"context"
	"crypto/tls"
	"encoding/csv"
	"io"
	"net"
	"os"
	"os/exec"
	"syscall"

	"lib"
)

func descriptor(path string) (*os.File, error) {
	fd, err := syscall.Open(path, 0, 0)
	if err != nil {
		return nil, err
	}
	if path == "" {
		return os.NewFile(uintptr(fd), path), nil
	}
	if err := syscall.Fsync(fd); err != nil {
		return nil, err // want `fd stays open`
	}
	return nil, syscall.Close(fd)
}

func belowAnEncoder(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := csv.NewWriter(f)
	if err := w.Write(nil); err != nil {
		return err // want `f stays open`
	}
	return f.Close()
}

func endsWithTheFunction(ctx context.Context, run func(context.Context)) error {
	ctx, cancel := context.WithCancel(ctx)
	go run(ctx)
	if err := step(); err != nil {
		return err // want `cancel is never called`
	}
	defer cancel()
	return step()
}

type distributedLock interface {
	GetLock(context.Context) (context.Context, error)
	Unlock()
}

func lockedLater(ctx context.Context, newLock func() distributedLock) error {
	l := newLock()
	ctx, err := l.GetLock(ctx)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err // want `l stays locked`
	}
	defer l.Unlock()
	return step()
}

func closedBelow(c net.Conn) error {
	secure := tls.Client(c, nil)
	if err := secure.Handshake(); err != nil {
		c.Close()
		return err
	}
	return secure.Close()
}

func pipeOfCommand(cmd *exec.Cmd) error {
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	defer out.Close()
	return cmd.Wait()
}

func upload(newUpload func() io.WriteCloser, from io.Reader) error {
	w := newUpload()
	if _, err := io.Copy(w, from); err != nil {
		return err
	}
	return w.Close()
}

func profile(start func(io.Writer) error) error {
	f, err := os.Create("")
	if err != nil {
		return err
	}
	if err := start(f); err != nil {
		f.Close()
		return err
	}
	return nil
}

type server struct{ session *lib.Session }

func (s *server) current() *lib.Session { return s.session }

func (s *server) monitor() error {
	session := s.current()
	if err := step(); err != nil {
		return err
	}
	defer session.Close()
	return step()
}
