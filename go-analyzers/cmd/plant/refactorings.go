package main

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
)

// A refactoring is one way to write a function differently, with the same meaning. sites returns a change for each
// place where it applies. One that does not compile is dropped later.
type refactoring struct {
	name         string
	sites        func(*function) []*change
	editsCallers bool
}

var refactorings = []*refactoring{
	{name: "helper", sites: func(fn *function) []*change { return extractCalls(fn, false) }},
	{name: "helper in another package", sites: func(fn *function) []*change { return extractCalls(fn, true) }},
	{name: "rename", sites: renameMethod, editsCallers: true},
	{name: "copy", sites: copyToVariable},
	{name: "field", sites: copyToField},
	{name: "method value", sites: callMethodValues},
	{name: "turned if", sites: turnIfs},
	{name: "switch", sites: switchForIfs},
}

// endings are the methods that mark a type as worth refactoring. The list is the tool's own, so that it does not share
// a blind spot with the analysis.
var endings = []string{"Close", "Flush", "Commit", "Rollback", "Abort", "Unlock", "RUnlock", "Release", "Free", "Stop", "Unref"}

// isResource reports whether t is a type that is ended by a method, or a function that ends something.
func isResource(t types.Type) bool {
	if t == nil {
		return false
	}
	if sig, ok := t.Underlying().(*types.Signature); ok {
		return sig.Params().Len() == 0 && sig.Results().Len() == 0
	}
	return code.TypeName(t) == "net/http.Response" || slices.ContainsFunc(endings, func(name string) bool { return code.HasMethod(t, name) })
}

// cursors yields a cursor at each node of type T in the body of fn, function literals included.
func cursors[T ast.Node](fn *function) iter.Seq2[inspector.Cursor, T] {
	return func(yield func(inspector.Cursor, T) bool) {
		file := &ast.File{Package: fn.Pos(), Name: fn.Name, Decls: []ast.Decl{fn.FuncDecl}}
		for c := range inspector.New([]*ast.File{file}).Root().Preorder() {
			if n, ok := c.Node().(T); ok && code.Within(n, fn.Body) && !yield(c, n) {
				return
			}
		}
	}
}

// following returns the statements after the one at c, and whether that stands in a list of statements at all.
func following(c inspector.Cursor) ([]ast.Stmt, bool) {
	list := code.Statements(c.Parent().Node())
	i := slices.IndexFunc(list, func(stmt ast.Stmt) bool { return stmt == c.Node() })
	return list[i+1:], i >= 0
}

func (fn *function) source(n ast.Node) string { return fn.pkg.source(n.Pos(), n.End()) }
