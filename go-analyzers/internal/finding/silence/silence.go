// Package silence reads the comments that silence a finding.
package silence

import (
	"go/ast"
	"go/token"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// Analyzer finds the silencing comments of a package.
var Analyzer = &analysis.Analyzer{
	Name:       "silence",
	Doc:        "find the comments that silence a finding",
	ResultType: reflect.TypeFor[*Comments](),
	Run: func(pass *analysis.Pass) (any, error) {
		comments := &Comments{byLine: map[line][]*Directive{}, fset: pass.Fset}
		for _, file := range pass.Files {
			comments.addFile(file)
		}
		return comments, nil
	},
}

// A Directive is one silencing comment.
type Directive struct {
	Pos, End token.Pos
	Checks   []string // as written for a comment of ours, translated for another linter's
	All      bool     // it silences every check
	Ours     bool     // it is our own ignore comment

	wholeFile bool // it covers its file, wherever it stands
	golangci  bool // golangci-lint itself applies it to the plugin's findings
}

// Comments are the directives of one package.
type Comments struct {
	Directives []*Directive

	byLine map[line][]*Directive
	fset   *token.FileSet

	inGolangci bool
}

// InGolangci returns the comments without the effect of those that golangci-lint applies itself.
// It must see what they silence, or its nolintlint calls them unused.
func (c Comments) InGolangci() *Comments {
	c.inGolangci = true
	return &c
}

// A line is a line of the file as it was parsed, whatever //line directives say.
type line struct {
	file   *token.File
	number int
}

// Silencing returns the directives that silence a finding of check at pos.
func (c *Comments) Silencing(check string, pos token.Pos) []*Directive {
	var silencing []*Directive
	for _, d := range c.byLine[c.lineOf(pos)] {
		if c.inGolangci && d.golangci {
			continue
		}
		if d.All || slices.Contains(d.Checks, check) {
			silencing = append(silencing, d)
		}
	}
	return silencing
}

func (c *Comments) lineOf(pos token.Pos) line {
	file := c.fset.File(pos)
	return line{file, file.PositionFor(pos, false).Line}
}

func (c *Comments) addFile(file *ast.File) {
	var layout *layout
	for _, group := range file.Comments {
		for _, comment := range group.List {
			d := parse(comment)
			if d == nil {
				continue
			}
			if layout == nil {
				layout = layoutOf(c.fset.File(file.Pos()), file)
			}
			c.Directives = append(c.Directives, d)
			first, last := layout.reach(d, group)
			for number := first; number <= last; number++ {
				key := line{layout.file, number}
				c.byLine[key] = append(c.byLine[key], d)
			}
		}
	}
}
