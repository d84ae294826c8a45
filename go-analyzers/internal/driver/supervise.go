package driver

import (
	"fmt"
	"log"
	"runtime/debug"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"
)

// supervise changes root, and all that it requires, to see the unit's files under the user's names, and to end the
// program on a failure. Left to itself, unitchecker would write the facts that it has so far, and go vet would cache them.
func supervise(root *analysis.Analyzer, u *unit) *analysis.Analyzer {
	var first sync.Once
	seen := map[*analysis.Analyzer]bool{}
	var visit func(a *analysis.Analyzer)
	visit = func(a *analysis.Analyzer) {
		if seen[a] {
			return
		}
		seen[a] = true
		run := a.Run
		a.Run = func(pass *analysis.Pass) (any, error) {
			first.Do(func() { u.restoreNames(pass.Fset) })
			result, err := attempt(run, u.serveFiles(pass))
			if err != nil {
				log.Fatalf("internal error in %s: %v", a.Name, err)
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
