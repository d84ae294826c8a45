package summary_test

import (
	"go/ast"
	"slices"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

const handlers = `package p

type reader interface{ Read([]byte) (int, error) }
type closer interface{ Close() error }
type file struct{}

func (*file) Read([]byte) (int, error) { return 0, nil }
func (*file) Close() error             { return nil }
func (*file) Commit()                  {}
func (f *file) done()                  { f.Commit() }

type plain struct{ r reader }
type owner struct{ r reader }
type conn struct{ a, b *file }

func (o *owner) Close() error {
	if c, ok := o.r.(closer); ok {
		return c.Close()
	}
	return nil
}

var kept closer

func reads(r reader)      { r.Read(nil) }
func closes(f *file)      { g := f; defer g.Close() }
func handsOn(f *file)     { closes(same(f)) }
func commits(f *file)     { f.done() }
func asserts(r reader)    { kept, _ = r.(closer) }
func holds(r reader) any  { return &plain{r} }
func owns(r reader) any   { return &owner{r: r} }
func same(f *file) *file  { return f }
func tests(f *file) bool  { return f == nil }
func closesB(c conn)      { c.a.Read(nil); closes(c.b) }
func all(list ...closer) {
	for _, c := range list {
		c.Close()
	}
}
func switches(v any) {
	switch v := v.(type) {
	case closer:
		v.Close()
	}
}

func calls(f *file, unknownCloser func(closer), unknownReader func(reader)) {
	reads(f); closes(f); handsOn(f); commits(f); asserts(f); holds(f); owns(f); same(f); tests(f)
	closesB(conn{}); all(f); switches(f); unknownCloser(f); unknownReader(f)
}
`

func TestHanded(t *testing.T) {
	want := map[string]summary.Handling{
		"reads": {}, "unknownReader": {},
		"closes": {Fate: summary.Closed}, "handsOn": {Fate: summary.Closed},
		"all": {Fate: summary.Closed}, "switches": {Fate: summary.Closed},
		"commits": {Fate: summary.Ended},
		"asserts": {Fate: summary.Kept}, "owns": {Fate: summary.Kept}, "unknownCloser": {Fate: summary.Kept},
		"holds":   {Fate: summary.Held},
		"same":    {Fate: summary.Passed},
		"tests":   {Fate: summary.NilAware},
		"closesB": {Fields: []string{"b"}},
	}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": handlers}))
	facts := checktest.Run(t, pkgs, summary.Analyzer).Roots[0].Result.(*summary.Facts)
	decls := pkgs[0].Syntax[0].Decls
	for call := range code.Own[*ast.CallExpr](decls[len(decls)-1]) {
		name := code.ShortName(call)
		if got := facts.Handed(call, call.Args[0]); got.Fate != want[name].Fate || !slices.Equal(got.Fields, want[name].Fields) {
			t.Errorf("%s: got %+v, want %+v", name, got, want[name])
		}
		delete(want, name)
	}
	if len(want) > 0 {
		t.Errorf("never called: %v", want)
	}
}
