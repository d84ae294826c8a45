package origin

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// cgoHeaderLines is the number of lines that cgo puts before the user's text. The last names the user's file.
const cgoHeaderLines = 3

// A rewrite is cgo's output for one file.
type rewrite struct {
	output []byte

	// lines holds the lines of the user's file by the number that //line directives give them. Cgo keeps that
	// number right in its output.
	lines map[int][]int
}

// BeforeCgo returns the path of the file from which cgo made output.
func BeforeCgo(output []byte) (path string, ok bool) {
	lines := bytes.SplitN(output, []byte("\n"), cgoHeaderLines+1)
	if len(lines) <= cgoHeaderLines {
		return "", false
	}
	path, ok = strings.CutPrefix(string(lines[cgoHeaderLines-1]), "//line ")
	return strings.TrimSuffix(path, ":1:1"), ok
}

// Cgo describes the file at path, for which cgo's output was analysed.
func Cgo(analysed *token.File, output []byte, path string, content []byte) (*File, error) {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, path, content, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	real := fset.File(syntax.FileStart)
	lines := map[int][]int{}
	for line := 1; line <= real.LineCount(); line++ {
		number := real.Line(real.LineStart(line))
		lines[number] = append(lines[number], line)
	}
	return &File{
		Path:      path,
		Content:   content,
		Generated: ast.IsGenerated(syntax),
		analysed:  analysed,
		real:      real,
		cgo:       &rewrite{output, lines},
	}, nil
}

// offsetBeforeCgo is exact where the text before pos on its line, or the text after it, is as the user wrote it.
// Between two rewritten parts it takes cgo's own column, which may be off.
func (f *File) offsetBeforeCgo(pos token.Pos) (offset int, exact bool) {
	physical, named := f.analysed.PositionFor(pos, false), f.analysed.Position(pos)
	candidates := f.cgo.lines[named.Line]
	if len(candidates) == 0 {
		return 0, false
	}
	distance := func(line int) int { return max(line+cgoHeaderLines-physical.Line, physical.Line-line-cgoHeaderLines) }
	line := slices.MinFunc(candidates, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	start := f.real.Offset(f.real.LineStart(line))
	written := firstLine(f.Content[start:])

	before := f.cgo.output[physical.Offset-physical.Column+1 : physical.Offset]
	after := firstLine(f.cgo.output[physical.Offset:])
	switch {
	case bytes.HasPrefix(written, before):
		return start + len(before), true
	case bytes.HasSuffix(written, after):
		return start + len(written) - len(after), true
	}
	return start + min(max(named.Column-1, 0), len(written)), false
}

func firstLine(text []byte) []byte {
	line, _, _ := bytes.Cut(text, []byte("\n"))
	return line
}

// Leaks reports whether text, which was taken from the analysed file, holds something that cgo made.
func (f *File) Leaks(text []byte) bool {
	return f.cgo != nil && regexp.MustCompile(`_C2?[a-z]+_|_cgo|/\*line `).Match(text)
}

// Respell writes the names that cgo made in a message as the user wrote them.
func (f *File) Respell(message string) string {
	if f.cgo == nil {
		return message
	}
	return regexp.MustCompile(`\(_C2?[a-z]+_(\w+)\)|\b_C2?[a-z]+_(\w+)`).ReplaceAllString(message, "C.$1$2")
}
