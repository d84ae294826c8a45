package silence

import (
	"go/ast"
	"go/token"
)

// A layout knows which code starts on each line of a file.
type layout struct {
	file       *token.File
	clause     token.Pos         // of the package clause
	firstToken map[int]token.Pos // the first position of code on a line
	function   map[int]int       // from the first line of a function to its last
	construct  map[int]int       // the same for any statement or declaration
}

func layoutOf(tokens *token.File, file *ast.File) *layout {
	l := &layout{tokens, file.Package, map[int]token.Pos{}, map[int]int{}, map[int]int{}}
	ast.Inspect(file, func(n ast.Node) bool {
		if _, isComment := n.(*ast.CommentGroup); n == nil || isComment {
			return false
		}
		first, last := l.mark(n.Pos()), l.mark(n.End()-1)
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			l.function[first] = max(l.function[first], last)
		}
		switch n.(type) {
		case *ast.File, ast.Decl, ast.Stmt:
			l.construct[first] = max(l.construct[first], last)
		}
		return true
	})
	return l
}

// mark notes that there is code at pos, and returns its line.
func (l *layout) mark(pos token.Pos) int {
	number := l.line(pos)
	if first, ok := l.firstToken[number]; !ok || pos < first {
		l.firstToken[number] = pos
	}
	return number
}

func (l *layout) line(pos token.Pos) int {
	return l.file.PositionFor(pos, false).Line
}

// reach returns the first and last line that d, a comment of group, silences.
func (l *layout) reach(d *Directive, group *ast.CommentGroup) (first, last int) {
	if d.wholeFile || d.Ours && d.Pos < l.clause {
		return 1, l.file.LineCount()
	}
	own := l.line(d.Pos)
	if start, ok := l.firstToken[own]; ok && start < d.Pos {
		return own, own
	}
	next := l.line(group.End()) + 1
	if d.Ours {
		return next, max(next, l.function[next])
	}
	// Other linters' comments keep the reach that they have there: the whole statement, declaration or file below.
	return next, max(next, l.function[next], l.construct[next])
}
