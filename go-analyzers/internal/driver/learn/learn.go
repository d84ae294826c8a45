// Package learn works out the types and summaries of dependencies, all in one process, and keeps them in the store.
//
// It reads only what is asked for: the declarations of a package that the user's code imports, the bodies of the
// functions that this code may mention, and whatever the type checker and the inference ask for in turn. What is read
// is understood just as in the user's own code.
package learn

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/vetx"
	"govet-defer/go-analyzers/internal/model/helper"
)

// A Learner learns the packages of one graph. It is safe for concurrent use.
type Learner struct {
	graph    *graph.Graph
	sizes    types.Sizes
	fset     *token.FileSet
	progress func(path string)
	load     map[*graph.Package]func() (*dependency, error)
	loaded   sync.Map // *types.Package to *dependency
	encoded  sync.Map // a function's name to its summary, as a [Table] holds both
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
		l.load[p] = sync.OnceValues(func() (*dependency, error) { return l.declare(p) })
	}
	return l
}

// Learned is what the importers of a package need.
type Learned struct {
	Key       string
	Vetx      string // the path of a file with its types, in which unitchecker finds no facts
	Summaries []byte // a [Table] of what can be called through it
}

// An entry of the store has a package's types, and then lines of text. These are those of a [Table], and for each name
// that nothing has asked for yet, this mark and the name, followed by the functions that have it.
const unasked = "?"

// Learn returns the types of p, and the summaries of all that can be called through it by one of names.
// It works out what the store does not have. An error that lies in some package's code is a [*Failure].
func (l *Learner) Learn(p *graph.Package, names Names) (_ *Learned, err error) {
	defer catch(&err)
	key := l.key(p)
	entry, isStored := l.graph.Store.Get(key)
	if !isStored {
		entry = l.newEntry(p)
	}
	exported, lines := vetx.Split(entry)
	var known, open []byte
	asked := Table{}
	for line := range bytes.Lines(lines) {
		head, functions, _ := bytes.Cut(line[:len(line)-1], []byte("\t"))
		switch name, isOpen := bytes.CutPrefix(head, []byte(unasked)); {
		case !isOpen:
			known = append(known, line...)
		case !names[string(name)]:
			open = append(open, line...)
		default:
			isStored = false
			for function := range strings.SplitSeq(string(functions), "\t") {
				if summary := l.encodedSummary(function); summary != "" {
					asked[function] = summary
				}
			}
		}
	}
	known = asked.Append(known)
	if !isStored {
		err = l.graph.Store.Put(key, slices.Concat(exported, known, open))
	}
	return &Learned{key, l.graph.Store.Path(key), known}, err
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

func (l *Learner) newEntry(p *graph.Package) []byte {
	defer blame(p)
	pkg := l.require(p).types
	byName := map[string][]byte{}
	for _, fn := range callable(pkg) {
		if name := nameOf(fn); name != "" {
			byName[fn.Name()] = append(append(byName[fn.Name()], '\t'), name...)
		}
	}
	entry := must(vetx.Encode(l.fset, pkg))
	for name, functions := range byName {
		entry = append(append(append(append(entry, unasked...), name...), functions...), '\n')
	}
	return entry
}

// encodedSummary returns the summary of the function that nameOf calls name, as a [Table] holds it.
func (l *Learner) encodedSummary(name string) string {
	text, ok := l.encoded.Load(name)
	if !ok {
		path, member, _ := strings.Cut(name, " ")
		text = encode(l.summary(lookUp(l.require(l.graph.Packages[path]).types, member)))
		l.encoded.Store(name, text)
	}
	return text.(string)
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
