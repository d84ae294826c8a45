package trace_test

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

const library = `package lib

import (
	"io"
	"sync"
)

type File struct {
	Mu    sync.Mutex
	inner io.Closer
	shut  bool
}

func (*File) Read([]byte) (int, error)  { return 0, nil }
func (*File) Write([]byte) (int, error) { return 0, nil }
func (*File) Commit() error             { return nil }
func (f *File) Close() error            { return f.inner.Close() }
func (f *File) Closed() bool            { return f.shut }
func (f *File) Kill()                   { f.shut = true }
func (f *File) Enter()                  { f.Mu.Lock() }
func (f *File) Leave()                  { f.Mu.Unlock() }
func (f *File) Guarded()                { f.Mu.Lock(); defer f.Mu.Unlock() }
func (f *File) Yield()                  { f.Mu.Unlock(); f.Mu.Lock() }

type plain struct{ r io.Reader }
type owner struct{ r io.Reader }

func (p *plain) Read(b []byte) (int, error) { return p.r.Read(b) }
func (o *owner) Close() error {
	if c, ok := o.r.(io.Closer); ok {
		return c.Close()
	}
	return nil
}

var kept []io.Closer

func Shut(c io.Closer) error       { return c.Close() }
func Finish(f *File) error         { return f.Commit() }
func Fill(w io.WriteCloser)        { w.Write(nil) }
func Login(c io.Closer)            { kept = append(kept, c) }
func Same(f *File) *File           { return f }
func Plain(r io.Reader) io.Reader  { return &plain{r} }
func Owning(r io.Reader) io.Closer { return &owner{r} }
func Run(do func() error)          { do() }
func All(list ...io.Closer) {
	for _, c := range list {
		c.Close()
	}
}
`

// Each case is the body of a function with the parameter f, and what it does to f itself or to its lock.
var cases = map[string]string{
	"f.Close()":           "release",
	"f.Closed()":          "",
	"f.Kill()":            "unknown",
	"lib.Shut(f)":         "release",
	"lib.All(f, nil)":     "release",
	"lib.Finish(f)":       "commit",
	"lib.Fill(f)":         "write",
	"lib.Login(f)":        "escape",
	"lib.Same(f).Close()": "release",
	"lib.Run(f.Close)":    "release",
	"g := f; g.Close()":   "release",
	"h := struct{ f *lib.File }{f}; h.f.Close()":   "release",
	"end := f.Close; end()":                        "release",
	"end := func() { f.Close() }; end()":           "release",
	"end := func() { f.Close() }; _ = end":         "",
	"defer func() { f.Close() }()":                 "deferred release",
	"defer func() { if flag { f.Close() } }()":     "deferred conditional release",
	"defer func() { if f != nil { f.Close() } }()": "deferred release",
	"go f.Close()":                            "escape",
	"go io.ReadAll(f)":                        "keep",
	"bufio.NewReader(f).ReadByte()":           "read",
	"io.ReadAll(lib.Plain(f))":                "drain read",
	"reader = lib.Plain(f)":                   "keep",
	"closer = lib.Owning(f)":                  "escape",
	"takeCloser(f)":                           "escape",
	"takeReader(f)":                           "lend read",
	"fmt.Println(f)":                          "",
	"f.Mu.Lock()":                             "acquire .Mu",
	"f.Enter()":                               "acquire .Mu",
	"f.Leave()":                               "release .Mu",
	"f.Guarded()":                             "",
	"f.Yield()":                               "unknown .Mu",
	"mu := &f.Mu; mu.Unlock()":                "release .Mu",
	"func() { f.Mu.Lock(); f.Mu.Unlock() }()": "",
	"func() { f.Mu.Lock() }()":                "acquire .Mu",
}

var names = map[known.Act]string{
	known.Read: "read", known.Drain: "drain", known.Write: "write", known.Acquire: "acquire", known.Release: "release",
	known.Commit: "commit", known.Lend: "lend", known.Keep: "keep", known.Escape: "escape", known.Unknown: "unknown",
}

func TestEvents(t *testing.T) {
	source := `package p
import ("bufio"; "fmt"; "io"; "example.com/m/lib")
var (flag bool; reader io.Reader; closer io.Closer; takeCloser func(io.Closer); takeReader func(io.Reader))
`
	bodies := map[string]string{}
	for body := range cases {
		name := fmt.Sprint("case", len(bodies))
		bodies[name] = body
		source += fmt.Sprintf("func %s(f *lib.File) { %s }\n", name, body)
	}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source, "lib/lib.go": library}))
	for _, root := range checktest.Run(t, pkgs, flow.Analyzer).Roots {
		for _, fn := range root.Result.(*flow.Package).Funcs {
			if _, ok := fn.Node.(*ast.FuncDecl); ok && root.Package.Name == "p" {
				if got, body := describe(fn), bodies[fn.Name()]; got != cases[body] {
					t.Errorf("%s: got %q, want %q", body, got, cases[body])
				}
				delete(bodies, fn.Name())
			}
		}
	}
	if len(bodies) > 0 {
		t.Errorf("never traced: %v", bodies)
	}
}

func describe(fn *flow.Func) string {
	var words []string
	for _, e := range fn.On(code.Place{Root: fn.Signature.Params().At(0)}) {
		for act, word := range names {
			if !e.Act.Has(act) || e.Path != "" && e.Path != ".Mu" {
				continue
			}
			if e.Conditional && act == known.Release {
				word = "conditional " + word
			}
			if e.Deferred {
				word = "deferred " + word
			}
			words = append(words, strings.TrimSpace(word+" "+string(e.Path)))
		}
	}
	slices.Sort(words)
	return strings.Join(slices.Compact(words), " ")
}

// A walk up a recursive type must end, although each turn leads to a longer path.
func TestRecursiveType(t *testing.T) {
	const source = `package p
import "sync"
type layer struct { mu sync.Mutex; parent *layer }
func (l *layer) root() *layer {
	for l.parent != nil { l = l.parent.root() }
	l.mu.Unlock()
	return l
}`
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source}))
	fn := checktest.Run(t, pkgs, flow.Analyzer).Roots[0].Result.(*flow.Package).Funcs[0]
	events := fn.On(code.Place{Root: fn.Signature.Recv()})
	if len(events) == 0 || slices.ContainsFunc(events, func(e trace.Event) bool { return e.Path.Depth() > 4 }) {
		t.Errorf("got %d events, and want some, with short paths", len(events))
	}
}
