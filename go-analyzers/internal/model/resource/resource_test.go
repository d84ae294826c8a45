package resource_test

import (
	"fmt"
	"go/ast"
	"maps"
	"slices"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/summary"
)

const library = `package lib

import (
	"bufio"
	"io"
	"os"
	"sync"
)

type Log struct{ f *os.File }

func (l *Log) Close() error { return l.f.Close() }

type Tally struct{ n int }

func (t *Tally) Close() error { t.n = 0; return nil }

type Tx interface {
	Commit() error
	Rollback() error
}

var (
	Mu     sync.Mutex
	shared *Log
)

func HandsOn() (*os.File, error) { return os.Open("") }

func Wraps() (*Log, error) {
	f, err := HandsOn()
	if err != nil {
		return nil, err
	}
	if f.Sync() != nil {
		f.Close()
		return nil, io.EOF
	}
	return &Log{f}, nil
}

func Keeps() (*Log, error) {
	l, err := Wraps()
	shared = l
	return l, err
}

func LooksUp() (*Log, error) { return shared, nil }
func Counts() (*Tally, error) { return &Tally{}, nil }

func Closed() (*Log, error) {
	f, err := os.Open("")
	defer f.Close()
	return &Log{f}, err
}

func Buffers() (*Log, error) {
	f, err := os.Open("")
	go bufio.NewReader(f).ReadByte()
	return &Log{f}, err
}

func Enter() { Mu.Lock() }
func Leave() { Mu.Unlock() }
`

// run returns the first resource of each body, which is that of a function with an error result.
func run(t *testing.T, bodies []string) map[string]*resource.Resource {
	source := `package p
import ("os"; "example.com/m/lib")
var (flag bool; kept *os.File; begin func() (lib.Tx, error); _ = os.Open)
func here() {}
`
	for i, body := range bodies {
		source += fmt.Sprintf("func case%d() error { %s }\n", i, body)
	}
	found := map[string]*resource.Resource{}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source, "lib/lib.go": library}))
	for _, root := range checktest.Run(t, pkgs, resource.Analyzer).Roots {
		for _, r := range root.Result.(*resource.Package).All {
			var i int
			if _, err := fmt.Sscanf(r.Name(), "case%d", &i); err == nil && found[bodies[i]] == nil {
				found[bodies[i]] = r
			}
		}
	}
	for _, body := range bodies {
		if found[body] == nil {
			t.Fatalf("%s: no resource", body)
		}
	}
	return found
}

func TestHoldings(t *testing.T) {
	want := map[string]summary.Holding{}
	for function, holding := range map[string]summary.Holding{
		"HandsOn": {Holds: known.File, Plain: true},
		"Wraps":   {Holds: known.File},
		"Keeps":   {Shared: true},
		"LooksUp": {Shared: true},
		"Counts":  {},
		"Closed":  {},
		"Buffers": {},
	} {
		want["v, _ := lib."+function+"(); return v.Close()"] = holding
	}
	for body, r := range run(t, slices.Collect(maps.Keys(want))) {
		if r.Holding != want[body] {
			t.Errorf("%s: got %+v, want %+v", body, r.Holding, want[body])
		}
	}
}

func TestStates(t *testing.T) {
	const open = "f, err := os.Open(``); if err != nil { return err }; "
	want := map[string]resource.State{
		open + "here(); return f.Close()":                                                   resource.Held,
		open + "defer f.Close(); here(); return nil":                                        resource.Held,
		open + "f.Close(); here(); return nil":                                              resource.Released,
		open + "if flag { f.Close() }; here(); return nil":                                  resource.Held | resource.Released,
		open + "kept = f; here(); return nil":                                               resource.Transferred,
		"f, err := os.Open(``); here(); f.Close(); return err":                              resource.None | resource.Held,
		"f, err := os.Open(``); if err != nil { here() }; return f.Close()":                 resource.None,
		"tx, err := begin(); if err != nil { return err }; tx.Commit(); here(); return nil": resource.Committed,
		"lib.Mu.Lock(); lib.Leave(); here(); return nil":                                    resource.Released,
		"lib.Enter(); here(); lib.Mu.Unlock(); return nil":                                  resource.Held,
		"if lib.Mu.TryLock() { here(); lib.Leave() }; return nil":                           resource.Held,
	}
	for body, r := range run(t, slices.Collect(maps.Keys(want))) {
		for call := range code.Own[*ast.CallExpr](r.Body) {
			if code.ShortName(call) == "here" && r.Before(call) != want[body] {
				t.Errorf("%s: got %06b, want %06b", body, r.Before(call), want[body])
			}
		}
	}
}

func TestExits(t *testing.T) {
	const open = "f, err := os.Open(``); if err != nil { return err }; "
	want := map[string]string{
		open + "return f.Close()":                                                       "",
		open + "if flag { return os.ErrExist }; return f.Close()":                       "failure ",
		open + "if flag { return nil }; return f.Close()":                               "success ",
		open + "if flag { os.Exit(1) }; return f.Close()":                               "",
		open + "if flag { kept = f; return nil }; return f.Close()":                     "",
		"f, err := os.Open(``); if os.IsNotExist(err) { return nil }; return f.Close()": "",
		"for range 2 { lib.Enter(); if flag { continue }; lib.Leave() }; return nil":    "jump ",
		"for { lib.Enter(); if flag { break }; lib.Leave() }; lib.Leave(); return nil":  "",
	}
	for body, r := range run(t, slices.Collect(maps.Keys(want))) {
		got := ""
		for _, exit := range r.Exits {
			if _, returns := exit.Stmt.(*ast.ReturnStmt); !returns {
				got += "jump "
			} else {
				got += map[bool]string{true: "failure ", false: "success "}[exit.Fails]
			}
		}
		if got != want[body] {
			t.Errorf("%s: got %q, want %q", body, got, want[body])
		}
	}
}
