package learn

import (
	"encoding/json"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"govet-defer/go-analyzers/internal/model/summary"
)

// A Table holds summaries as JSON, by the name of their function. One that says nothing is empty.
// Any other text of one line will do too.
type Table map[string]string

// Exempt notes that the summaries of the package with a path come by another way.
func (t Table) Exempt(path string) { t[path] = "" }

// Text writes t as a line for each distinct summary, an empty line, and then for each name in order a line that has
// the number of its summary's line.
func (t Table) Text() []byte {
	var summaries, names []byte
	numbers := map[string]int{"": -1}
	for _, name := range slices.Sorted(maps.Keys(t)) {
		number, ok := numbers[t[name]]
		if !ok {
			number = len(numbers) - 1
			numbers[t[name]] = number
			summaries = append(append(summaries, t[name]...), '\n')
		}
		names = strconv.AppendInt(append(append(append(names, '\n'), name...), '\t'), int64(number), 10)
	}
	return append(summaries, names...)
}

// Add adds what [Table.Text] has written.
func (t Table) Add(text []byte) {
	index := NewIndex(text)
	for _, line := range index.names {
		name, number, _ := strings.Cut(line, "\t")
		t[name] = index.summary(number)
	}
}

// An Index reads single entries of a [Table] from its text. A package needs few of them.
type Index struct{ summaries, names []string }

// NewIndex returns the Index of what [Table.Text] has written.
func NewIndex(text []byte) Index {
	lines := strings.Split(string(text), "\n")
	gap := slices.Index(lines, "")
	return Index{lines[:gap], lines[gap+1:]}
}

// Summary returns the summary of fn, or nil if there is nothing to say. It reports whether the table knows which.
func (x Index) Summary(fn *types.Func) (_ *summary.Summary, known bool) {
	name := nameOf(fn)
	if _, isExempt := x.Find(fn.Pkg().Path()); isExempt || name == "" {
		return nil, true
	}
	text, known := x.Find(name)
	return decode(text), known
}

// Find returns the text under a name.
func (x Index) Find(name string) (text string, ok bool) {
	if i, _ := slices.BinarySearch(x.names, name+"\t"); i < len(x.names) {
		if number, ok := strings.CutPrefix(x.names[i], name+"\t"); ok {
			return x.summary(number), true
		}
	}
	return "", false
}

func (x Index) summary(number string) string {
	if i := must(strconv.Atoi(number)); i >= 0 {
		return x.summaries[i]
	}
	return ""
}

func encode(s *summary.Summary) string {
	if s.IsZero() {
		return ""
	}
	return string(must(json.Marshal(s)))
}

func decode(text string) *summary.Summary {
	if text == "" {
		return nil
	}
	s := new(summary.Summary)
	if err := json.Unmarshal([]byte(text), s); err != nil {
		panic(err)
	}
	return s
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
