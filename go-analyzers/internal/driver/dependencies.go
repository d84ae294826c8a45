package driver

import (
	"fmt"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/learn"
	"govet-defer/go-analyzers/internal/driver/stub"
	"govet-defer/go-analyzers/internal/model/summary"
)

// dependencies gives a unit the summaries of the functions of dependencies.
//
// [Prepare] has made those that it could foresee from the words in the code. Any other is worked out here, which is
// slower and gives the same. So no finding depends on what was foreseen.
type dependencies struct {
	folder string // of the module of stubs
	table  func() (learn.Index, error)

	mu      sync.Mutex // guards the rest, which is set on first need
	graph   *graph.Graph
	keys    learn.Index
	learner *learn.Learner
}

func newDependencies(folder string) *dependencies {
	return &dependencies{folder: folder, table: sync.OnceValues(func() (learn.Index, error) {
		return readIndex(folder, stub.TableFile)
	})}
}

func readIndex(folder, name string) (learn.Index, error) {
	text, err := os.ReadFile(filepath.Join(folder, name))
	return learn.NewIndex(text), err
}

// summary returns nil for a function of which there is nothing to say, or whose package is a unit too. Where it cannot
// tell, it ends the program.
func (d *dependencies) summary(fn *types.Func) *summary.Summary {
	table, err := d.table()
	s, known := table.Summary(fn)
	if err == nil && !known {
		s, err = d.learn(fn)
	}
	if err != nil {
		log.Fatal(err)
	}
	return s
}

func (d *dependencies) learn(fn *types.Func) (_ *summary.Summary, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.learner == nil {
		if d.graph, err = readGraph(filepath.Join(d.folder, stub.GraphFile)); err != nil {
			return nil, err
		}
		if d.keys, err = readIndex(d.folder, stub.KeysFile); err != nil {
			return nil, err
		}
		d.learner = learn.New(d.graph, func(string) {})
	}
	p := d.graph.Packages[fn.Pkg().Path()]
	if p == nil {
		return nil, fmt.Errorf("go list does not know the package of %s", fn.FullName())
	}
	prepared, _ := d.keys.Find(p.ID)
	if key, err := p.Key(); err != nil || key != prepared {
		return nil, fmt.Errorf("%s %w", p.Dir, graph.ErrChanged)
	}
	return d.learner.Summary(p, fn)
}
