package passes_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes"
)

const scalePrelude = `package p

import (
	"os"
	"sync"
)

var (
	_  = os.Create
	mu sync.Mutex
	tx interface{ Commit() error }
)

func step() error { return nil }
func use(...any)  {}

func wrap(errp *error, what string) {
	if *errp != nil {
		*errp = os.NewSyscallError(what, *errp)
	}
}
`

// A shape is a function whose body repeats one piece, in which # stands for a number that counts up.
type shape struct {
	name, start, piece, end string
	size                    int // the number of pieces that makes 20,000 statements or 1,000 defers
}

const (
	named   = "func f(n int) (err error) {\n"
	unnamed = "func f(n int) error {\nvar err error\n"
	checked = "if err = step(); err != nil { return err }\n"
	finish  = "return err\n}\n"
)

var shapes = []shape{
	{"statements/dead", named + "defer wrap(&err, \"f\")\n", "err = step()\n", finish, 20000},
	{"statements/checked", named + "defer wrap(&err, \"f\")\n", checked, finish, 6667},
	{"statements/variables", named, "v# := n\nif n > # { v# = 1 }\ndefer use(v#)\n", finish, 5000},
	{"statements/branches", named + "x := 1\n", "if n == # { x++ }\n", "use(x)\n" + finish, 10000},
	{"statements/loop", named + "for range n {\n", "if err = step(); err != nil { continue }\n", "}\n" + finish, 6667},
	{"statements/cases", named + "switch n {\n", "case #:\nx := step()\nerr = x\n", "}\n" + finish, 10000},
	{"statements/goto", named, "if err = step(); err != nil { goto done }\n", "done:\n" + finish, 6667},
	{"statements/literal", named + "defer func() {\n", "err = step()\n", "}()\nreturn step()\n}\n", 20000},
	{"defers/helpers", unnamed, "defer wrap(&err, \"#\")\n" + checked, finish, 1000},
	{"defers/readers", unnamed, "defer func() { use(err) }()\n" + checked, finish, 1000},
	{"defers/bypassed", unnamed, "defer func() { use(err) }()\n" + checked, "return step()\n}\n", 1000},
	{"defers/writers", named, "defer func() { err = step() }()\n" + checked, finish, 1000},
	{"defers/early", named, "defer use(err)\n" + checked, finish, 1000},
	{"defers/own", unnamed, "e# := step()\ndefer func() { use(e#) }()\nif e# != nil { return e# }\n", finish, 1000},
	{"defers/scoped", unnamed, "if n > # {\nerr := step()\ndefer func() { use(err) }()\nif err != nil { return err }\n}\n", finish, 1000},
	{"defers/files", named, "f#, err := os.Create(\"#\")\nif err != nil { return err }\ndefer f#.Close()\nf#.WriteString(\"x\")\n", finish, 1000},
	{"releases/late", named, "f#, err := os.Open(\"#\")\nif err != nil { return err }\n" + checked + "defer f#.Close()\n", finish, 1000},
	{"releases/reused", named + "var f *os.File\n", "if f, err = os.Open(\"#\"); err != nil { return err }\n" + checked + "f.Close()\n", finish, 1000},
	{"releases/locks", named, "mu.Lock()\nif n == # { mu.Unlock(); return nil }\n" + checked + "mu.Unlock()\n", finish, 1000},
	{"releases/exits", named + "mu.Lock()\n", "if n == # { mu.Unlock(); return step() }\n", finish, 5000},
	{"nil/cleared", "func f(n int) (c *os.File, err error) {\nc = os.Stdin\n", "defer func() { if err != nil && c != nil { use(c.Name()) } }()\nif err = step(); err != nil { return nil, err }\n", "return c, step()\n}\n", 1000},
	{"nil/untested", named, "f#, err := os.Open(\"#\")\ndefer use(f#.Name())\nif err != nil { return err }\n", finish, 1000},
	{"nil/reassigned", named + "var f *os.File\n", "if f, err = os.Open(\"#\"); err != nil { return err }\ndefer func() { f.Close() }()\n", finish, 1000},
	{"panics/commits", named, "defer func() { if err == nil { err = tx.Commit() } }()\n" + checked, finish, 1000},
}

func (s shape) source(pieces int) string {
	var text strings.Builder
	text.WriteString(scalePrelude + s.start)
	for i := range pieces {
		text.WriteString(strings.ReplaceAll(s.piece, "#", fmt.Sprint(i)))
	}
	return text.String() + s.end
}

// BenchmarkScale shows how the checks' time grows with the size of one function. ns/piece should stay level.
func BenchmarkScale(b *testing.B) {
	for _, s := range shapes {
		for _, pieces := range []int{s.size / 4, s.size, s.size * 4} {
			b.Run(fmt.Sprintf("%s/%d", s.name, pieces), func(b *testing.B) {
				pkgs := checktest.Load(b, checktest.Module(b, map[string]string{"p.go": s.source(pieces)}))
				var spent time.Duration
				for b.Loop() {
					for act := range checktest.Run(b, pkgs, passes.All...).All() {
						if act.Package == pkgs[0] {
							spent += act.Duration
						}
					}
				}
				b.ReportMetric(float64(spent.Nanoseconds())/float64(b.N), "ns/op")
				b.ReportMetric(float64(spent.Nanoseconds())/float64(b.N*pieces), "ns/piece")
			})
		}
	}
}
