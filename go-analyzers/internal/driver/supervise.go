package driver

import (
	"fmt"
	"log"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/analysis"
)

// supervise changes root, and all that it requires, to see the unit's files under the user's names, and to fail in a
// way that cannot be mistaken for success.
//
// A check that fails becomes the error of root, and leaves the facts for the package's importers. A failure to find
// the facts ends the program, since unitchecker would write those that it has and go vet would cache them.
func supervise(root *analysis.Analyzer, u *unit) *analysis.Analyzer {
	var first sync.Once
	var failure atomic.Pointer[error]
	seen := map[*analysis.Analyzer]bool{}
	var visit func(a *analysis.Analyzer)
	visit = func(a *analysis.Analyzer) {
		if seen[a] {
			return
		}
		seen[a] = true
		run, findsFacts := a.Run, len(a.FactTypes) > 0
		a.Run = func(pass *analysis.Pass) (result any, err error) {
			first.Do(func() { u.restoreNames(pass.Fset) })
			if findsFacts || failure.Load() == nil {
				result, err = attempt(run, u.serveFiles(pass))
			}
			if err != nil {
				err := fmt.Errorf("internal error in %s: %w", a.Name, err)
				if findsFacts {
					log.Fatal(err)
				}
				failure.CompareAndSwap(nil, &err)
			}
			if a != root {
				return result, nil
			}
			forgetPlaces(pass.Fset)
			if err := failure.Load(); err != nil {
				return nil, *err
			}
			return result, nil
		}
		for _, required := range a.Requires {
			visit(required)
		}
	}
	visit(root)
	return root
}

// serveFiles makes pass.ReadFile return what was parsed.
func (u *unit) serveFiles(pass *analysis.Pass) *analysis.Pass {
	readFile := pass.ReadFile
	pass.ReadFile = func(name string) ([]byte, error) {
		if content, ok := u.content[name]; ok {
			return content, nil
		}
		return readFile(name)
	}
	return pass
}

// attempt turns a panic into an error of one line.
func attempt(run func(*analysis.Pass) (any, error), pass *analysis.Pass) (result any, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("%v (at %s)", value, culprit(string(debug.Stack())))
		}
	}()
	return run(pass)
}

// culprit returns the innermost place of this module below the panic in a stack trace.
func culprit(stack string) string {
	_, stack, _ = strings.Cut(stack, "\npanic(")
	for line := range strings.Lines(stack) {
		if _, place, ok := strings.Cut(line, "/go-analyzers/"); ok && strings.HasPrefix(line, "\t") {
			return strings.Fields(place)[0]
		}
	}
	return "an unknown place"
}
