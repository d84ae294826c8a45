package code

import (
	"go/ast"
	"iter"
	"slices"
)

// Any reports whether one of the items passes the test.
func Any[T any](items iter.Seq[T], test func(T) bool) bool {
	for item := range items {
		if test(item) {
			return true
		}
	}
	return false
}

// Reachable yields the starts and all that next leads to from them, each once.
func Reachable[T comparable](next func(T) []T, starts ...T) iter.Seq[T] {
	return func(yield func(T) bool) {
		seen := map[T]bool{}
		for work := slices.Clone(starts); len(work) > 0; {
			item := work[len(work)-1]
			if work = work[:len(work)-1]; seen[item] {
				continue
			}
			if seen[item] = true; !yield(item) {
				return
			}
			work = append(work, next(item)...)
		}
	}
}

// Has reports whether root has a node of type T, outside function literals.
func Has[T ast.Node](root ast.Node) bool { return Any(Own[T](root), func(T) bool { return true }) }
