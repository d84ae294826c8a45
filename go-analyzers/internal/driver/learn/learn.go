// Package learn works out the types and summaries of dependencies, all in one process, and keeps them in the store.
//
// It reads only what is asked for: the declarations of a package that the user's code imports, the bodies of the
// functions that such code can call, and whatever the type checker and the inference ask for in turn. What is read is
// understood just as in the user's own code.
package learn

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/vetx"
	"govet-defer/go-analyzers/internal/model/helper"
)

// A Learner learns the packages of one graph. It is safe for concurrent use.
type Learner struct {
	store    store.Store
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
		store:    g.Store,
		sizes:    types.SizesFor("gc", arch),
		fset:     token.NewFileSet(),
		progress: progress,
		load:     map[*graph.Package]func() (*dependency, error){},
	}
	for _, p := range g.Packages {
		l.load[p] = sync.OnceValues(func() (*dependency, error) { return l.declare(p) })
	}
	return l
}

// Learned is what the importers of a package need.
type Learned struct {
	Key       string
	Vetx      string // the path of a file with its types, in which unitchecker finds no facts
	Summaries []byte // a [Table] of all that can be called through it
}

// Learn takes p from the store, or else learns it. An error that lies in some package's code is a [*Failure].
func (l *Learner) Learn(p *graph.Package) (*Learned, error) {
	key, err := p.Key()
	if err != nil {
		return nil, &Failure{p, err}
	}
	entry, ok := l.store.Get(key)
	if !ok {
		if entry, err = l.entryOf(p); err != nil {
			return nil, err
		}
		if err := l.store.Put(key, entry); err != nil {
			return nil, err
		}
	}
	return &Learned{key, l.store.Path(key), vetx.Rest(entry)}, nil
}

func (l *Learner) entryOf(p *graph.Package) (_ []byte, err error) {
	defer catch(&err)
	defer blame(p)
	pkg := l.require(p).types
	table := Table{}
	for _, fn := range callable(pkg) {
		text, ok := l.encoded.Load(fn)
		if !ok {
			text = encode(l.summary(fn))
			l.encoded.Store(fn, text)
		}
		if text != "" {
			table[nameOf(fn)] = text.(string)
		}
	}
	return table.Append(must(vetx.Encode(l.fset, pkg))), nil
}

func (l *Learner) require(p *graph.Package) *dependency {
	defer blame(p)
	return must(l.load[p]())
}

// summary returns what importers of fn's package know about it, or nil.
func (l *Learner) summary(fn *types.Func) *helper.Summary {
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
