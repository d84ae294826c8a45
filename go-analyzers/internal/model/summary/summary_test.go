package summary_test

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

const prelude = `package p
import ("errors"; "fmt"; "io"; "log"; "os"; "sync")
type T struct { mu sync.Mutex; closed bool }
var (flag bool; kept *error; later func(); _ = log.Print; _ = os.Open; _ = errors.New)
func step() error { return io.ErrClosedPipe }
func wrap(p *error) { if *p != nil { *p = fmt.Errorf("x: %w", *p) } }
func wrapLater(p *error) func() { return func() { wrap(p) } }
func find(args []any) *error { for _, a := range args { if p, ok := a.(*error); ok { return p } }; return nil }
func annotate(err error) error { if err == nil { return nil }; return fmt.Errorf("x: %w", err) }
`

// check summarises each function, which is given from its parameters on, and compares one answer about it.
func check[T comparable](t *testing.T, answer func(*summary.Summary) T, want map[string]T) {
	t.Helper()
	functions, source := slices.Sorted(maps.Keys(want)), prelude
	for i, text := range functions {
		source += fmt.Sprintf("func case%d%s\n", i, text)
	}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source}))
	facts := checktest.Run(t, pkgs, summary.Analyzer).Roots[0].Result.(*summary.Facts)
	for i, text := range functions {
		fn := pkgs[0].Types.Scope().Lookup(fmt.Sprint("case", i)).(*types.Func)
		if got := answer(facts.Function(fn)); got != want[text] {
			t.Errorf("func%s: got %v, want %v", text, got, want[text])
		}
	}
}

func TestPointers(t *testing.T) {
	const (
		reads = summary.Followed | summary.Reads
		wraps = summary.Reads | summary.Writes | summary.Single
	)
	type effects struct{ now, later summary.Effect }
	check(t, func(s *summary.Summary) effects { return effects{s.Param(0).Now, s.Param(0).Later} }, map[string]effects{
		"(p *error) {}":                                    {now: summary.Followed},
		"(p *error) { wrap(p) }":                           {now: reads | wraps},
		"(p *error) { q := p; wrap(q) }":                   {now: reads | wraps},
		"(p *error) { wrapLater(p)() }":                    {now: reads | wraps | summary.Always},
		"(p *error) { *p = step() }":                       {now: summary.Followed | summary.Writes | summary.Single | summary.Always},
		"(p *error) { if e := *p; e != nil { print(e) } }": {now: reads | summary.Reports},
		"(p *error) { kept = p }":                          {now: summary.Followed | summary.Keeps | summary.Always},
		"(p *error) { later = func() { wrap(p) } }":        {now: reads | wraps | summary.Keeps | summary.Always},
		"(p *error) func() { return wrapLater(p) }":        {now: summary.Followed, later: wraps},
		"(args ...any) { wrap(find(args)) }":               {now: reads | wraps | summary.Picked},
		"(args ...any) { log.Print(args...) }":             {},
	})
}

func TestNilWithAFailure(t *testing.T) {
	check(t, func(s *summary.Summary) bool { return s.NilOnFailure.Has(0) }, map[string]bool{
		"() (f *os.File, err error) { for range 3 { if f, err = os.Open(``); err == nil { break } }; return f, err }": true,
		"() (*os.File, error) { f, err := os.Open(``); annotate(err); return f, step() }":                             false,
		"() (*T, error) { return nil, step() }":                                                                       true,
		"() (*T, error) { return &T{}, step() }":                                                                      false,
		"() (*os.File, error) { return os.Open(``) }":                                                                 true,
		"() (*os.File, error) { f, err := os.Open(``); return f, err }":                                               true,
		"() (t *T, err error) { if err = step(); err == nil { t = &T{} } else { return }; return }":                   true,
		"() (t *T, err error) { t = &T{}; err = step(); return }":                                                     false,
		"() (t *T, err error) { defer func() { t = &T{} }(); return nil, step() }":                                    false,
	})
}

func TestWrappers(t *testing.T) {
	type wrapper struct{ nilForNil, swallows bool }
	check(t, func(s *summary.Summary) wrapper { return wrapper{s.Param(0).NilForNil, s.Swallows} }, map[string]wrapper{
		"(err error) (r error) { defer func() { r = step() }(); return err }":                {},
		"(err error) error { if p, ok := err.(*os.PathError); ok { return p }; return err }": {},
		"(err error) error { return annotate(err) }":                                         {nilForNil: true},
		"(err error) error { if err != nil { err = step() }; return err }":                   {nilForNil: true},
		"(err error) error { if err == io.EOF { return nil }; return err }":                  {nilForNil: true, swallows: true},
		"(err error) error { return fmt.Errorf(`x: %w`, err) }":                              {},
		"(err error) error { log.Print(err); return os.Remove(`temporary`) }":                {swallows: true},
	})
}

func TestForgiving(t *testing.T) {
	const write = "(w io.Writer) error { _, err := w.Write(nil); "
	check(t, func(s *summary.Summary) bool { return s.Forgives }, map[string]bool{
		write + "return err }": false,
		write + "if err != nil { return annotate(err) }; return nil }":               false,
		write + "if err != nil { log.Fatal(err) }; return nil }":                     false,
		write + "if err != nil { log.Print(err) }; return nil }":                     true,
		write + "if err != nil { if flag { return nil }; return err }; return nil }": true,
		write + "if err != nil { return w.(io.Closer).Close() }; return nil }":       true,
	})
}

func TestLocksThatLast(t *testing.T) {
	lasting := func(s *summary.Summary) (acts known.Act) {
		for _, e := range s.Effects.Param(0) {
			if trace.IsPaired(e) {
				acts |= e.Act
			}
		}
		return acts
	}
	const lock = "(t *T) error { t.mu.Lock(); "
	check(t, lasting, map[string]known.Act{
		lock + "return nil }":                                                              known.Acquire,
		lock + "defer t.mu.Unlock(); return nil }":                                         0,
		lock + "t.mu.Unlock(); return io.EOF }":                                            0,
		lock + "if t.closed { t.mu.Unlock(); return io.EOF }; return nil }":                known.Acquire,
		lock + "if t.closed { t.mu.Unlock(); return nil }; return nil }":                   0,
		lock + "if t.closed { t.mu.Unlock(); return io.EOF }; t.mu.Unlock(); return nil }": 0,
		"(t *T) { t.mu.Unlock() }":                                                         known.Release,
	})
}
