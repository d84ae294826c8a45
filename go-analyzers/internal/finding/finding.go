// Package finding defines what a check reports, and turns a check into an analyzer.
package finding

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Finding is one defect, with more than an [analysis.Diagnostic] can carry.
type Finding struct {
	Check    string // set by the check's analyzer
	Pos, End token.Pos
	Message  string
	Related  []Related

	// Losses are places, in the finding's own file, at which the error is lost.
	// Findings of different checks that share one are one defect.
	Losses []token.Pos

	// Strict marks a finding that counts only under the strictClose setting.
	Strict bool

	// Minor marks a finding that is shown to lose no error, or only that of closing something which was only read.
	Minor bool

	// Plan works out what a fix needs. It may be nil, and returns nil where no fix is sure.
	Plan func() Plan
}

// A Plan is the data of one fix, as a value that encoding/json can write.
type Plan any

// Related is another place that is involved in a finding.
type Related struct {
	Pos, End token.Pos
	Message  string

	// Elsewhere stands in for Pos where the place is in another package.
	Elsewhere *Place
}

// A Place is a range of one line that keeps its meaning outside its package's analysis.
type Place struct {
	File                    string
	Line, Column, EndColumn int
}

// Relate points f at another place.
func (f *Finding) Relate(rng analysis.Range, format string, args ...any) {
	f.Related = append(f.Related, Related{Pos: rng.Pos(), End: rng.End(), Message: fmt.Sprintf(format, args...)})
}

// LostAt adds to the Losses of f.
func (f *Finding) LostAt(places ...token.Pos) { f.Losses = append(f.Losses, places...) }

// A Span is an [analysis.Range] that is no node of the syntax tree.
type Span struct{ From, To token.Pos }

func (s Span) Pos() token.Pos { return s.From }
func (s Span) End() token.Pos { return s.To }

// Declaration returns the identifier that declares v.
func Declaration(v *types.Var) Span {
	return Span{v.Pos(), v.Pos() + token.Pos(len(v.Name()))}
}

// Head returns stmt up to the body of its first function literal.
func Head(stmt ast.Node) analysis.Range {
	for lit := range code.Own[*ast.FuncLit](stmt) {
		return Span{stmt.Pos(), lit.Type.End()}
	}
	return stmt
}
