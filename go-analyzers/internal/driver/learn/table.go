package learn

import (
	"encoding/json"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/summary"
)

// A Table holds summaries as JSON, by the name of their function. It leaves out those that say nothing.
type Table map[string]string

// Cover notes that t has all that there is to say of the functions with one of names.
func (t Table) Cover(names *Names) {
	for name := range names.functions {
		if token.IsExported(name) {
			t[name] = "covered"
		}
	}
}

// Summary returns the summary of fn, or nil. It panics rather than pass a function that nothing has asked for as one
// of which there is nothing to say.
func (t Table) Summary(fn *types.Func) *summary.Summary {
	name := nameOf(fn)
	if name != "" && t[fn.Name()] == "" {
		panic("no summary was made of " + name)
	}
	text, ok := t[name]
	if !ok {
		return nil
	}
	s := new(summary.Summary)
	if err := json.Unmarshal([]byte(text), s); err != nil {
		panic(err)
	}
	return s
}

// Append writes t as text. Each line has a summary, and after it the functions that share it.
func (t Table) Append(text []byte) []byte {
	names := map[string][]string{}
	for name, summary := range t {
		names[summary] = append(names[summary], name)
	}
	for _, summary := range slices.Sorted(maps.Keys(names)) {
		text = append(text, summary...)
		for _, name := range names[summary] {
			text = append(append(text, '\t'), name...)
		}
		text = append(text, '\n')
	}
	return text
}

// Add adds what [Table.Append] has written.
func (t Table) Add(text []byte) {
	for line := range strings.Lines(string(text)) {
		summary, names, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		for name := range strings.SplitSeq(names, "\t") {
			t[name] = summary
		}
	}
}

func encode(s *summary.Summary) string {
	if s.IsZero() {
		return ""
	}
	return string(must(json.Marshal(s)))
}

// lookUp returns the function of pkg that has the same name as fn.
func lookUp(pkg *types.Package, fn *types.Func) *types.Func {
	_, member, _ := strings.Cut(nameOf(fn), " ")
	name, method, isMethod := strings.Cut(member, ".")
	object := pkg.Scope().Lookup(name)
	if isMethod {
		object, _, _ = types.LookupFieldOrMethod(object.Type(), true, pkg, method)
	}
	return object.(*types.Func)
}

// nameOf returns "path Func" or "path Type.Method". It is empty for a method that no declaration can give a body.
func nameOf(fn *types.Func) string {
	recv := fn.Signature().Recv()
	if recv == nil {
		return fn.Pkg().Path() + " " + fn.Name()
	}
	t := types.Unalias(recv.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	named, ok := t.(*types.Named)
	if !ok || types.IsInterface(named) {
		return ""
	}
	return fn.Pkg().Path() + " " + named.Obj().Name() + "." + fn.Name()
}
