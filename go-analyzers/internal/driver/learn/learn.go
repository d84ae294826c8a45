// Package learn works out the types and summaries of dependencies, all in one process, and keeps them in the store.
//
// It reads only what is asked for: the exported declarations of a package that the user's code imports, the bodies of
// the functions that this code may use, and whatever these mention and the inference asks for in turn. What is read is
// understood just as in the user's own code. It hands over only the declarations that this code names.
package learn

import (
	"fmt"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strings"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A Learner learns the packages of one graph.
type Learner struct {
	graph    *graph.Graph
	sizes    types.Sizes
	fset     *token.FileSet
	progress func(path string)
	load     map[*graph.Package]func() (*dependency, error)
	loaded   sync.Map // *types.Package to *dependency
	encoded  sync.Map // *types.Func to its summary, as a [Table] holds it
}

// New returns a Learner, which calls progress for each package that it has to read.
func New(g *graph.Graph, progress func(path string)) *Learner {
	_, arch, _ := strings.Cut(g.Platform, "/")
	l := &Learner{
		graph:    g,
		sizes:    types.SizesFor("gc", arch),
		fset:     token.NewFileSet(),
		progress: progress,
		load:     map[*graph.Package]func() (*dependency, error){},
	}
	for _, p := range g.Packages {
		l.load[p] = sync.OnceValues(func() (*dependency, error) { return l.open(p) })
	}
	return l
}

// Learn returns of each package the types and summaries that names ask for. It works out what the store does not have.
// An error that lies in some package's code is a [*Failure]. Calls must not overlap.
func (l *Learner) Learn(packages []*graph.Package, names *Names) (map[*graph.Package]*Learned, []error) {
	results, isStored := make([]*Learned, len(packages)), make([]bool, len(packages))
	errs := forEach(packages, func(i int, p *graph.Package) error {
		results[i], isStored[i] = l.recall(p, names)
		return nil
	})
	if len(errs) > 0 {
		return nil, errs
	}
	isWanted := l.narrow(names, results)
	errs = inTurns(packages, func(i int, p *graph.Package) error {
		if !isStored[i] {
			results[i] = l.summarize(p, names, isWanted, results[i])
		}
		return nil
	})
	if len(errs) > 0 {
		return nil, errs
	}
	errs = inTurns(packages, func(i int, p *graph.Package) error {
		if isStored[i] {
			return nil
		}
		l.export(p, results[i])
		return l.graph.Store.Put(results[i].Key, results[i])
	})
	learned := map[*graph.Package]*Learned{}
	for i, p := range packages {
		learned[p] = results[i]
	}
	return learned, errs
}

// Summary returns the summary of fn, which p declares, to a caller that has its types from elsewhere. It works it out if
// the store does not have it.
func (l *Learner) Summary(p *graph.Package, fn *types.Func) (_ *summary.Summary, err error) {
	defer catch(&err)
	defer blame(p)
	key, text := store.Key(l.key(p), nameOf(fn)), ""
	if !l.graph.Store.Get(key, &text) {
		text = l.encodedSummary(l.require(p).lookUp(fn))
		err = l.graph.Store.Put(key, text)
	}
	return decode(text), err
}

// inTurns is forEach for a few packages at a time, so that little syntax is in use at once. It takes more than there are
// cores, since they wait for each other's imports.
func inTurns(packages []*graph.Package, do func(int, *graph.Package) error) []error {
	turns := make(chan struct{}, 3*runtime.GOMAXPROCS(0))
	return forEach(packages, func(i int, p *graph.Package) error {
		turns <- struct{}{}
		defer func() { <-turns }()
		return do(i, p)
	})
}

// forEach calls do for all packages at once, and returns the errors and panics.
func forEach(packages []*graph.Package, do func(int, *graph.Package) error) []error {
	errs := make([]error, len(packages))
	var all sync.WaitGroup
	for i, p := range packages {
		run := func() {
			defer catch(&errs[i])
			defer blame(p)
			errs[i] = do(i, p)
		}
		if i == len(packages)-1 {
			run()
		} else {
			all.Go(run)
		}
	}
	all.Wait()
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func (l *Learner) key(p *graph.Package) string {
	// The fault lies in the package whose own files cannot be read.
	if _, err := p.Key(); err != nil {
		for _, q := range p.Imported() {
			l.key(q)
		}
	}
	defer blame(p)
	return must(p.Key())
}

func (l *Learner) require(p *graph.Package) *dependency {
	defer blame(p)
	return must(l.load[p]())
}

// summary returns what importers of fn's package know about it, or nil.
func (l *Learner) summary(fn *types.Func) *summary.Summary {
	d, ok := l.loaded.Load(fn.Pkg())
	if !ok || !fn.Exported() {
		return nil
	}
	return d.(*dependency).summary(fn)
}

// A Failure names a package that cannot be learned.
//
// Within this package it travels as a panic, through the type checker and the inference, which have no other way to
// give up. So nothing that depends on the package is kept.
type Failure struct {
	Package *graph.Package
	Err     error
}

func (f *Failure) Error() string { return fmt.Sprintf("%s: %v", f.Package.ID, f.Err) }
func (f *Failure) Unwrap() error { return f.Err }

// blame, when deferred, turns a panic that is no Failure yet into one of p.
func blame(p *graph.Package) {
	switch value := recover().(type) {
	case nil:
	case *Failure:
		panic(value)
	default:
		panic(&Failure{p, fmt.Errorf("%v", value)})
	}
}

// catch, when deferred, turns a panic into an error.
func catch(errp *error) {
	switch value := recover().(type) {
	case nil:
	case error:
		*errp = value
	default:
		*errp = fmt.Errorf("%v", value)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
