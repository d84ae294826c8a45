// Package origin leads from a position in an analysed file back to the file that the user wrote.
//
// The two differ for a file that imports "C", where go vet analyses cgo's output.
package origin

import (
	"go/ast"
	"go/token"

	"govet-defer/go-analyzers/internal/driver/wire"
)

// A File is a file of the user's, beside the file that was analysed for it.
type File struct {
	Path      string
	Content   []byte
	Generated bool

	analysed *token.File
	real     *token.File
	cgo      *rewrite // nil where the user's file was analysed itself
}

// Plain describes a file that was analysed as it is.
func Plain(fset *token.FileSet, syntax *ast.File, content []byte) *File {
	file := fset.File(syntax.FileStart)
	return &File{Path: file.Name(), Content: content, Generated: ast.IsGenerated(syntax), analysed: file, real: file}
}

// Offset returns the byte offset of pos in the user's file. It is not exact where pos lies in another file or in text
// that cgo made.
func (f *File) Offset(pos token.Pos) (offset int, exact bool) {
	offset = int(pos) - f.analysed.Base()
	if offset < 0 || offset > f.analysed.Size() {
		return 0, false
	}
	if f.cgo != nil {
		return f.offsetBeforeCgo(pos)
	}
	return offset, true
}

// Span returns the place of a range, without regard to //line directives.
func (f *File) Span(pos, end token.Pos) wire.Span {
	from, _ := f.Offset(pos)
	to, _ := f.Offset(end)
	first := f.real.PositionFor(f.real.Pos(from), false)
	last := f.real.PositionFor(f.real.Pos(max(from, to)), false)
	return wire.Span{Line: first.Line, Column: first.Column, EndLine: last.Line, EndColumn: last.Column}
}
