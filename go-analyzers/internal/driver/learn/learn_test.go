package learn

import (
	"flag"
	"go/types"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/model/helper"
)

var (
	dir      = flag.String("dir", "", "the module in which to compare")
	patterns = flag.String("patterns", "./testdata/odd net/http go/types", "the packages to compare, with all that they import")
)

// TestSameAsWhole compares what is learned, from outlines and in no fixed order, with the analysis of whole packages.
func TestSameAsWhole(t *testing.T) {
	config := &packages.Config{Dir: *dir, Mode: packages.LoadAllSyntax | packages.NeedModule, Env: append(os.Environ(), "CGO_ENABLED=0")}
	roots, err := packages.Load(config, strings.Fields(*patterns)...)
	if err != nil || packages.PrintErrors(roots) > 0 {
		t.Fatal("cannot load the packages", err)
	}
	results, err := checker.Analyze([]*analysis.Analyzer{helper.Analyzer}, roots, nil)
	if err != nil {
		t.Fatal(err)
	}
	g := graphOf(roots)
	g.Store = store.Store(t.TempDir())
	g.Init("test")
	learner := New(g, func(string) {})

	var comparing sync.WaitGroup
	summaries := 0
	for action := range results.All() {
		whole := action.Package.Types
		if whole == types.Unsafe {
			continue
		}
		names, want := NewNames(), Table{}
		for _, fn := range callable(whole) {
			names[fn.Name()] = true
			if s := new(helper.Summary); fn.Pkg() == whole && action.ObjectFact(fn, s) {
				want[nameOf(fn)] = encode(s)
			}
		}
		summaries += len(want)
		comparing.Go(func() {
			p := g.Packages[whole.Path()]
			// The first call leaves an entry that the second has to complete.
			if _, err := learner.Learn(p, NewNames()); err != nil {
				t.Error(err)
				return
			}
			learned, err := learner.Learn(p, names)
			if err != nil {
				t.Error(err)
				return
			}
			got := Table{}
			got.Add(learned.Summaries)
			for _, fn := range callable(whole) {
				if name := nameOf(fn); fn.Pkg() == whole && got[name] != want[name] {
					t.Errorf("%s:\n got %s\nwant %s", name, got[name], want[name])
				}
			}
			compareTypes(t, learner.require(p).types, whole)
		})
	}
	comparing.Wait()
	t.Logf("compared %d summaries in %d packages", summaries, len(g.Packages))
	if summaries == 0 {
		t.Error("there was nothing to compare")
	}
}

func compareTypes(t *testing.T, got, want *types.Package) {
	describe := func(object types.Object) string {
		if constant, ok := object.(*types.Const); ok {
			return constant.String() + " = " + constant.Val().ExactString()
		}
		return types.ObjectString(object, nil)
	}
	for _, name := range want.Scope().Names() {
		if got, want := describe(got.Scope().Lookup(name)), describe(want.Scope().Lookup(name)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func graphOf(roots []*packages.Package) *graph.Graph {
	g := &graph.Graph{Packages: map[string]*graph.Package{}, Platform: runtime.GOOS + "/" + runtime.GOARCH}
	for loaded := range packages.Postorder(roots) {
		p := &graph.Package{ID: loaded.ID, Name: loaded.Name, GoFiles: loaded.GoFiles, Imports: map[string]string{}}
		if loaded.Module != nil && loaded.Module.GoVersion != "" {
			p.GoVersion = "go" + loaded.Module.GoVersion
		}
		for path, imported := range loaded.Imports {
			p.Imports[path] = imported.ID
		}
		if p.ID != "unsafe" {
			g.Packages[p.ID] = p
		}
	}
	return g
}
