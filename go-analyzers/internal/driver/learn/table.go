package learn

import (
	"encoding/json"
	"go/types"
	"maps"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/helper"
)

// A Table holds summaries as JSON, by the name of their function. It leaves out those that say nothing.
type Table map[string]string

// Summary returns the summary of fn, or nil.
func (t Table) Summary(fn *types.Func) *helper.Summary {
	text, ok := t[nameOf(fn)]
	if !ok {
		return nil
	}
	s := new(helper.Summary)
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

func encode(s *helper.Summary) string {
	if s.IsZero() {
		return ""
	}
	return string(must(json.Marshal(s)))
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
