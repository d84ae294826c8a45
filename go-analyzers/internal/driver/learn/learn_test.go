package learn

import (
	"flag"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/analysis/unitchecker"
	"golang.org/x/tools/go/packages"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/vetx"
	"govet-defer/go-analyzers/internal/model/summary"
)

var (
	dir      = flag.String("dir", "", "the module in which to compare")
	patterns = flag.String("patterns", "./testdata/odd net/http go/types os/user plugin", "the packages to compare, with all that they import")
)

// TestSameAsWhole compares what is learned, from outlines and in no fixed order, with the analysis of whole packages.
func TestSameAsWhole(t *testing.T) {
	roots := load(t, strings.Fields(*patterns)...)
	results, err := checker.Analyze([]*analysis.Analyzer{summary.Analyzer}, roots, nil)
	if err != nil {
		t.Fatal(err)
	}
	g := graphOf(t, roots)
	names, want := NewNames(), Table{}
	names.Whole = true
	for action := range results.All() {
		addName := func(name string) bool {
			names.functions[name] = true
			return true
		}
		callable(exported(action.Package.Types), addName, addName)
		for _, fact := range action.AllObjectFacts() {
			// A fact prints as the JSON of its summary.
			want[nameOf(fact.Object.(*types.Func))] = fmt.Sprint(fact.Fact)
		}
	}

	learner := New(g, func(string) {})
	// The first call leaves entries that the second has to complete.
	learn(t, learner, NewNames(), slices.Collect(maps.Values(g.Packages))...)
	learned := learn(t, learner, names, slices.Collect(maps.Values(g.Packages))...)
	for loaded := range packages.Postorder(roots) {
		p := g.Packages[loaded.ID]
		if p == nil {
			continue
		}
		got := Table{}
		got.Add(learned[p].Summaries)
		for _, fn := range callable(exported(loaded.Types), token.IsExported, token.IsExported) {
			if name := nameOf(fn); fn.Pkg() == loaded.Types && got[name] != want[name] {
				t.Errorf("%s:\n got %s\nwant %s", name, got[name], want[name])
			}
		}
		d := learner.require(p)
		d.declare(slices.Collect(maps.Keys(d.declarations)), needs{})
		compareTypes(t, d.types, loaded.Types, len(p.CgoFiles) > 0)
	}
	// A learner that is asked for single functions has declared only what these need.
	sparing := New(g, func(string) {})
	for _, loaded := range slices.Backward(slices.Collect(packages.Postorder(roots))) {
		for _, fn := range callable(exported(loaded.Types), token.IsExported, token.IsExported) {
			if name := nameOf(fn); fn.Pkg() == loaded.Types && name != "" {
				if got, err := sparing.Summary(g.Packages[loaded.ID], fn); err != nil || encode(got) != want[name] {
					t.Errorf("%s, by itself:\n got %s, %v\nwant %s", name, encode(got), err, want[name])
				}
			}
		}
	}
	t.Logf("compared %d summaries in %d packages", len(want), len(g.Packages))
	if len(want) == 0 {
		t.Error("there was nothing to compare")
	}
}

func TestOnlyWhatIsNamed(t *testing.T) {
	g := graphOf(t, load(t, "bufio"))
	user, learner := g.Packages["bufio"], New(g, func(string) {})
	for _, step := range []struct{ code, want string }{
		{`import "io"; var _ io.Closer`, "Closer"},
		{`import in "io"; var _ = in. /* the type checker suggests Copy */ copy`, "Closer Copy Reader Writer"},
		{`import "io"; var _ = other.ReadAll`, "Closer Copy Reader Writer"},
	} {
		names := NewNames()
		names.Add(user, []byte("package p; "+step.code))
		file := filepath.Join(t.TempDir(), "vetx")
		if err := os.WriteFile(file, learn(t, learner, names, user.Import("io"))[user.Import("io")].Vetx, 0o666); err != nil {
			t.Fatal(err)
		}
		config := &unitchecker.Config{ImportMap: user.Imports, PackageVetx: map[string]string{"io": file}}
		pkg, err := vetx.NewImporter(token.NewFileSet(), config).Import("io")
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(pkg.Scope().Names(), " "); got != step.want {
			t.Errorf("after %s: got %s, want %s", step.code, got, step.want)
		}
	}
}

func TestOnlyWhatIsUsed(t *testing.T) {
	const path = "govet-defer/go-analyzers/internal/driver/learn/testdata/user"
	g := graphOf(t, load(t, path))
	user, learner, names := g.Packages[path], New(g, func(string) {}), NewNames()
	names.Code = []*graph.Package{user}
	names.Add(user, must(os.ReadFile(user.GoFiles[0])))
	got := Table{}
	got.Add(learn(t, learner, names, user.Import("bytes"))[user.Import("bytes")].Summaries)
	if got := slices.Sorted(maps.Keys(got)); !slices.Equal(got, []string{"bytes Buffer.Len"}) {
		t.Errorf("got the summaries of %q", got)
	}
	if scope := learner.require(user.Import("bytes")).types.Scope(); scope.Lookup("explode") != nil {
		t.Error("a function was declared that nothing needs")
	}
}

func TestCgoOnlyOnDemand(t *testing.T) {
	if !build.Default.CgoEnabled {
		t.Skip("there is no C compiler")
	}
	roots := load(t, "./testdata/withc", "net")
	g := graphOf(t, roots)
	names := NewNames()
	names.Whole = true
	ran := false
	for _, p := range g.Packages {
		run := p.Cgo
		p.Standard, p.Cgo = true, func() (*cgo.Output, error) {
			if len(p.CgoFiles) > 0 && p.ID != "runtime/cgo" {
				ran = true
			}
			return run()
		}
	}
	withC := g.Packages["govet-defer/go-analyzers/internal/driver/learn/testdata/withc"]
	learner := New(g, func(string) {})
	for _, step := range []struct {
		function string
		needsC   bool
	}{{"Plain", false}, {"Indirect", true}, {"Later", true}} {
		names.functions[step.function] = true
		got := Table{}
		got.Add(learn(t, learner, names, withC, g.Packages["net"])[withC].Summaries)
		if got[withC.ID+" "+step.function] == "" || ran != step.needsC {
			t.Errorf("%s: cgo has run: %t, and the summaries are %q", step.function, ran, got)
		}
	}
}

func load(t *testing.T, patterns ...string) []*packages.Package {
	roots, err := packages.Load(&packages.Config{Dir: *dir, Mode: packages.LoadAllSyntax | packages.NeedModule}, patterns...)
	if err != nil || packages.PrintErrors(roots) > 0 {
		t.Fatal("cannot load the packages", err)
	}
	return roots
}

func learn(t *testing.T, learner *Learner, names *Names, packages ...*graph.Package) map[*graph.Package]*Learned {
	learned, errs := learner.Learn(packages, names)
	if len(errs) > 0 {
		t.Fatal(errs)
	}
	return learned
}

func exported(pkg *types.Package) (members []types.Object) {
	for _, name := range pkg.Scope().Names() {
		if token.IsExported(name) {
			members = append(members, pkg.Scope().Lookup(name))
		}
	}
	return members
}

func compareTypes(t *testing.T, got, want *types.Package, hasC bool) {
	describe := func(object types.Object) string {
		if constant, ok := object.(*types.Const); ok {
			return constant.String() + " = " + constant.Val().ExactString()
		}
		return types.ObjectString(object, nil)
	}
	for _, name := range want.Scope().Names() {
		if got.Scope().Lookup(name) == nil && hasC && !token.IsExported(name) {
			continue
		}
		if got, want := describe(got.Scope().Lookup(name)), describe(want.Scope().Lookup(name)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func graphOf(t *testing.T, roots []*packages.Package) *graph.Graph {
	g := &graph.Graph{
		Packages: map[string]*graph.Package{},
		Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Store:    store.Store(t.TempDir()),
		Scratch:  t.TempDir(),
		C:        cgo.Tools{Cgo: filepath.Join(build.ToolDir, "cgo"), CC: []string{"cc"}},
	}
	for loaded := range packages.Postorder(roots) {
		p := &graph.Package{ID: loaded.ID, Name: loaded.Name, Dir: loaded.Dir, Standard: loaded.Module == nil, Imports: map[string]string{}}
		if loaded.Module != nil && loaded.Module.GoVersion != "" {
			p.GoVersion = "go" + loaded.Module.GoVersion
		}
		for _, path := range loaded.GoFiles {
			if importsC(path) {
				p.CgoFiles = append(p.CgoFiles, path)
			} else {
				p.GoFiles = append(p.GoFiles, path)
			}
		}
		for path, imported := range loaded.Imports {
			p.Imports[path] = imported.ID
		}
		if p.ID != "unsafe" {
			g.Packages[p.ID] = p
		}
	}
	g.Init("test")
	return g
}

func importsC(path string) bool {
	file, _ := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
}
