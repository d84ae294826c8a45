package lib

import (
	"errors"
	"io"
	"net"
)

type Store struct{ Path string }

func (s *Store) Close() error { s.Path = ""; return nil }
func (s *Store) Drop()        { s.Close() }

// Lenient accepts a nil receiver, and so does Quietly, through it.
func (s *Store) Lenient() {
	if s != nil {
		s.Close()
	}
}
func (s *Store) Quietly() { s.Lenient() }

func Open(path string) (*Store, error) {
	if path == "" {
		return nil, errors.New("no path")
	}
	return &Store{path}, nil
}

func Forwarded(path string) (*Store, error) { return Open(path) }

func Bare(path string) (s *Store, err error) {
	if path == "" {
		err = errors.New("no path")
		return
	}
	return &Store{path}, nil
}

func Through(addr string) (net.Conn, error) {
	c, err := net.Dial("tcp", addr)
	return c, err
}

func Always(path string) (*Store, error) {
	s := &Store{path}
	if path == "" {
		return s, errors.New("no path")
	}
	return s, nil
}

func Generic[T any](ok bool) (*T, func(), error) {
	if !ok {
		return nil, nil, errors.New("no")
	}
	return new(T), func() {}, nil
}

func Shut(c io.Closer) { c.Close() }

func ShutIfThere(c io.Closer) {
	if c != nil {
		c.Close()
	}
}
