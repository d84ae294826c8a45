package lib

import (
	"bufio"
	"errors"
	"io"
	"log"
	"os"
	"sync"
)

type Session struct{ f *os.File }

func Open(path string) (*Session, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &Session{f}, nil
}

func New() *Session                { return &Session{} }
func (s *Session) Connect() error  { return nil }
func (s *Session) Send() error     { return nil }
func (s *Session) Stale() bool     { return s.f == nil }
func (s *Session) Close() error    { return s.f.Close() }
func (s *Session) Disconnect() int { s.Close(); return 0 }

type Registry struct{ sessions map[string]*Session }

func (r *Registry) Find(name string) (*Session, error) {
	s := r.sessions[name]
	if s == nil {
		return nil, errors.New("unknown")
	}
	return s, nil
}

func (r *Registry) Keep(s *Session) error { r.sessions[""] = s; return nil }

type Server struct{ up bool }

func NewServer() *Server       { return &Server{} }
func (s *Server) Start() error { s.up = true; return nil }
func (s *Server) Stop()        { s.up = false }

type Report struct{ w *bufio.Writer }

func NewReport() *Report       { return &Report{bufio.NewWriter(os.Stdout)} }
func (r *Report) Close() error { return r.flush() }
func (r *Report) flush() error { return r.w.Flush() }

func Shut(c io.Closer) {
	if err := c.Close(); err != nil {
		log.Print(err)
	}
}

func Size(f *os.File) (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func Lease[T any]() (T, func(), error) {
	var t T
	return t, func() {}, nil
}

type Gate struct{ Mu sync.Mutex }

func (g *Gate) Enter() { g.Mu.Lock() }
func (g *Gate) Leave() { g.Mu.Unlock() }
