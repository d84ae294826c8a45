package learn

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"sync"

	"govet-defer/go-analyzers/internal/driver/graph"
)

// narrow returns a test of which functions are worth a summary, among those that names allow for. A word such as Get
// names many more than the code calls. Telling them apart takes the types of all the code, which pays only where a good
// share of the entries is new.
func (l *Learner) narrow(names *Names, entries []*Learned) func(*types.Func) bool {
	unknown := 0
	for _, entry := range entries {
		if entry.Vetx == nil {
			unknown++
		}
	}
	if len(names.Code) == 0 || unknown*4 <= len(entries) {
		return func(*types.Func) bool { return true }
	}
	used := l.usedBy(names.Code)
	return func(fn *types.Func) bool { return fn.Name() == byType || used[nameOf(fn)] }
}

// usedBy type-checks packages, and returns the names in a [Table] of the functions that they mention. It goes on after
// any error, since the vettool will report that.
func (l *Learner) usedBy(packages []*graph.Package) map[string]bool {
	var mu sync.Mutex
	used := map[string]bool{}
	inTurns(packages, func(_ int, p *graph.Package) error {
		uses := l.usesIn(p)
		mu.Lock()
		defer mu.Unlock()
		for _, object := range uses {
			if fn, ok := object.(*types.Func); ok && fn.Exported() && fn.Pkg() != nil {
				used[nameOf(fn.Origin())] = true
			}
		}
		return nil
	})
	return used
}

func (l *Learner) usesIn(p *graph.Package) map[*ast.Ident]types.Object {
	d := &dependency{Learner: l, source: p, views: map[*graph.Package]*types.Package{}}
	var files []*ast.File
	fset, needs := token.NewFileSet(), needs{}
	for _, f := range filesOf(p, false) {
		content := f.content()
		d.scan(f, content, nil, needs)
		files = append(files, must(parser.ParseFile(fset, f.path, content, parser.SkipObjectResolution)))
	}
	d.see(needs)
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	config := types.Config{GoVersion: p.GoVersion, Sizes: l.sizes, Importer: d, Error: func(error) {}}
	_, _ = config.Check(p.Path(), fset, files, info)
	return info.Uses
}
