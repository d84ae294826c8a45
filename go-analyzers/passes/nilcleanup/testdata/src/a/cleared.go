package a

import (
	"errors"
	"fmt"
	"log"
	"net"
	"os"

	"lib"
)

func step() error { return nil }

func method() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if err != nil {
			s.Drop() // want `a return sets s to nil before the deferred call runs`
		}
	}()
	if err := step(); err != nil {
		return nil, fmt.Errorf("step: %w", err)
	}
	return s, nil
}

func field() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if err == nil {
			return
		}
		os.Remove(s.Path) // want `a return sets s to nil`
		s.Close()
	}()
	if err = step(); err != nil {
		return nil, err
	}
	return
}

func flag() (s *lib.Store, _ error) {
	s = &lib.Store{}
	ok := false
	defer func() {
		if !ok {
			s.Close() // want `a return sets s to nil`
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	ok = true
	return s, nil
}

func function(start func() func()) (stop func(), err error) {
	stop = start()
	defer func() {
		if p := recover(); p != nil {
			panic(p)
		}
		if err != nil {
			stop() // want `a return sets stop to nil`
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	return stop, nil
}

func inVariable() (s *lib.Store, err error) {
	s = &lib.Store{}
	undo := func() { s.Close() } // want `a return sets s to nil`
	defer func() {
		if err != nil {
			undo()
		}
	}()
	if step() != nil {
		return nil, errors.New("failed")
	}
	return s, nil
}

func throughHelper(dial func() net.Conn) (c net.Conn, err error) {
	c = dial()
	defer func() {
		if err != nil {
			lib.Shut(c) // want `a return sets c to nil`
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	return c, nil
}

func forwarded() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if err != nil {
			s.Close() // want `a return sets s to nil`
		}
	}()
	return lib.Open(s.Path)
}

func notYetSet() error {
	var s *lib.Store
	defer func() { s.Close() }() // want `notYetSet can return while s is nil`
	if err := step(); err != nil {
		return err
	}
	s = &lib.Store{}
	return nil
}

func guarded(addr string) (c net.Conn, err error) {
	defer func() {
		if err != nil && c != nil {
			c.Close() // want `this never cleans up c`
		}
	}()
	c, err = net.Dial("tcp", addr)
	if err != nil {
		return
	}
	if err := step(); err != nil {
		return nil, err
	}
	return c, nil
}

func guardedInHelper(dial func() net.Conn) (c net.Conn, err error) {
	c = dial()
	defer func() {
		if err != nil {
			lib.ShutIfThere(c) // want `this never cleans up c`
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	return c, nil
}

func list(dial func() (net.Conn, error)) (conns []net.Conn, err error) {
	defer func() {
		if err != nil {
			for _, c := range conns { // want `this never cleans up conns`
				c.Close()
			}
		}
	}()
	for i := 0; i < 3; i++ {
		c, err := dial()
		if err != nil {
			return nil, err
		}
		conns = append(conns, c)
	}
	return conns, nil
}

func name() (dir string, err error) {
	dir, err = os.MkdirTemp("", "")
	if err != nil {
		return "", err
	}
	defer func() {
		if err != nil {
			os.RemoveAll(dir) // want `sets dir to ""`
		}
	}()
	if err := step(); err != nil {
		return "", err
	}
	return dir, nil
}

func onlyOnSuccess() (s *lib.Store, err error) {
	defer func() {
		if err == nil {
			log.Print(s.Path)
		}
		if s != nil && s.Path != "" {
			s.Drop()
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	return &lib.Store{}, nil
}

func keptByOneReturn(dial func() net.Conn) (c net.Conn, err error) {
	defer func() {
		if err != nil && c != nil {
			c.Close()
		}
	}()
	if err := step(); err != nil {
		return nil, err
	}
	c = dial()
	return c, step()
}

func evaluatedAtOnce() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer s.Drop()
	defer func(s *lib.Store) { s.Drop() }(s)
	return nil, step()
}

func acceptsNil() (s *lib.Store, f *os.File, err error) {
	s, f = &lib.Store{}, os.Stdin
	defer func() {
		if err != nil {
			s.Quietly()
			f.Close()
			log.Print(s, f)
		}
	}()
	return nil, nil, errors.New("failed")
}

func behindAnotherCondition(count func() int) (s *lib.Store, n int, err error) {
	defer func() {
		if n > 1 {
			s.Drop()
		}
	}()
	if err := step(); err != nil {
		return nil, 0, err
	}
	return &lib.Store{}, count(), nil
}

func beforeTheDefer() (s *lib.Store, err error) {
	if err := step(); err != nil {
		return nil, err
	}
	s = &lib.Store{}
	defer func() {
		if err != nil {
			s.Drop()
		}
	}()
	return s, step()
}

func replacedFirst() (s *lib.Store, err error) {
	defer func() { s.Drop() }()
	defer func() {
		if s == nil {
			s = &lib.Store{}
		}
	}()
	return nil, step()
}

func onlyInPanic() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if p := recover(); p != nil {
			s.Drop()
			panic(p)
		}
	}()
	return nil, step()
}

func exceptAtTheEnd() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if err != nil && !errors.Is(err, os.ErrExist) {
			s.Close() // want `this never cleans up s`
		}
	}()
	if err = step(); err != nil {
		return nil, err
	}
	return s, nil
}

func onError(errp *error, undo func()) {
	if *errp != nil {
		undo()
	}
}

func asCallback() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer onError(&err, func() { s.Close() }) // want `a return sets s to nil`
	if err = step(); err != nil {
		return nil, err
	}
	return s, nil
}

func errorByAddress() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func(errp *error) {
		if *errp != nil {
			s.Close() // want `a return sets s to nil`
		}
	}(&err)
	if err = step(); err != nil {
		return nil, err
	}
	return s, nil
}

func cleanedUpInTheBranch() (s *lib.Store, err error) {
	s = &lib.Store{}
	defer func() {
		if err != nil && s != nil {
			s.Close()
		}
	}()
	if err = step(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}
