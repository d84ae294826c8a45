package gosource

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"
	"strings"
)

type importRequest struct {
	Source  string      `json:"source"`
	Imports []newImport `json:"imports"`
}

type newImport struct {
	Alias string `json:"alias"` // empty for the package's own name
	Path  string `json:"path"`
}

// An edit replaces the bytes from Start up to End.
type edit struct {
	Start int    `json:"start"`
	End   int    `json:"end"`
	Text  string `json:"text"`
}

// addImports gives the edit that puts the imports where gofmt and goimports would. It works on the text, and does not
// print the syntax tree as astutil does, so that no other line changes.
//
// The edit replaces all the file's imports. So two edits for different imports overlap, and whoever applies several
// fixes cannot add one import twice.
func addImports(req importRequest) (edit, error) {
	original, err := parseHeader(req.Source)
	if err != nil {
		return edit{}, err
	}
	h := original
	for _, imp := range req.Imports {
		if h, err = parseHeader(h.add(imp)); err != nil {
			return edit{}, err
		}
	}
	start, end := original.extent()
	return edit{start, end, h.source[start : end+len(h.source)-len(req.Source)]}, nil
}

// A header is a file that has been parsed up to the end of its imports.
type header struct {
	source string
	syntax *ast.File
	tokens *token.File
}

func parseHeader(source string) (header, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", source, parser.ImportsOnly|parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return header{}, err
	}
	return header{source, file, fset.File(file.Package)}, nil
}

// extent gives the range in which add may change the file. Where there are no imports, it is empty.
func (h header) extent() (start, end int) {
	last := h.syntax.Name.End()
	if n := len(h.syntax.Decls); n > 0 {
		last = h.syntax.Decls[n-1].End()
	}
	end, ok := h.lineEnd(last)
	if !ok {
		end = h.tokens.Offset(last)
	}
	if len(h.syntax.Decls) == 0 {
		return end, end
	}
	return h.tokens.Offset(h.syntax.Decls[0].Pos()), end
}

func (h header) add(imp newImport) string {
	text := strings.TrimSpace(imp.Alias + " " + strconv.Quote(imp.Path))
	last, decl := h.syntax.Name.End(), (*ast.GenDecl)(nil)
	for _, d := range h.syntax.Decls {
		last = d.End()
		// Joining import "C" would part it from its preamble.
		if d := d.(*ast.GenDecl); len(d.Specs) > 0 && !importsC(d) && (decl == nil || !decl.Lparen.IsValid()) {
			decl = d
		}
	}
	if decl != nil && decl.Lparen.IsValid() && h.oneSpecToALine(decl) {
		return h.addToBlock(decl, text, imp.Path)
	}
	if decl != nil && !decl.Lparen.IsValid() {
		if end, ok := h.lineEnd(decl.End()); ok {
			return h.makeBlock(decl.Specs[0], end, text, imp.Path)
		}
	}
	if end, ok := h.lineEnd(last); ok {
		return h.replace(end, end, "\n\nimport "+text)
	}
	return h.replace(h.tokens.Offset(last), h.tokens.Offset(last), "; import "+text)
}

func (h header) makeBlock(spec ast.Spec, end int, text, path string) string {
	start := h.tokens.Offset(spec.Pos())
	first, second := h.source[start:end], text
	if sortsBefore(path, pathOf(spec)) {
		first, second = second, first
	}
	if isStandard(path) != isStandard(pathOf(spec)) {
		first += "\n"
	}
	return h.replace(start, end, "(\n\t"+first+"\n\t"+second+"\n)")
}

func (h header) addToBlock(decl *ast.GenDecl, text, path string) string {
	group := h.nearestGroup(decl, path)
	switch {
	case group == nil && isStandard(path):
		return h.insertAbove(decl.Specs[0], "\t"+text+"\n\n")
	case group == nil:
		return h.insertBelow(decl.Specs[len(decl.Specs)-1], "\n\n\t"+text)
	}
	for _, spec := range group {
		// Of two imports of one path, that with no alias comes first.
		if path < pathOf(spec) || path == pathOf(spec) && !strings.Contains(text, " ") {
			return h.insertAbove(spec, "\t"+text+"\n")
		}
	}
	return h.insertBelow(group[len(group)-1], "\n\t"+text)
}

// nearestGroup finds the run of adjacent imports that holds the path of the same kind most like the new one.
func (h header) nearestGroup(decl *ast.GenDecl, path string) []ast.Spec {
	var groups [][]ast.Spec
	nearest, likeness := -1, -1
	for i, spec := range decl.Specs {
		if i == 0 || h.line(spec.Pos()) > h.line(decl.Specs[i-1].End())+1 {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], spec)
		shared := strings.Count(path[:commonPrefix(path, pathOf(spec))], "/")
		if isStandard(path) == isStandard(pathOf(spec)) && shared > likeness {
			nearest, likeness = len(groups)-1, shared
		}
	}
	if nearest < 0 {
		return nil
	}
	return groups[nearest]
}

func (h header) insertAbove(spec ast.Spec, text string) string {
	pos := spec.Pos()
	if doc := spec.(*ast.ImportSpec).Doc; doc != nil {
		pos = doc.Pos()
	}
	start := h.tokens.Offset(h.tokens.LineStart(h.line(pos)))
	return h.replace(start, start, text)
}

func (h header) insertBelow(spec ast.Spec, text string) string {
	end, _ := h.lineEnd(spec.End())
	return h.replace(end, end, text)
}

func (h header) oneSpecToALine(decl *ast.GenDecl) bool {
	_, ok := h.lineEnd(decl.Lparen + 1)
	for _, spec := range decl.Specs {
		_, ends := h.lineEnd(spec.End())
		ok = ok && ends
	}
	return ok
}

// lineEnd gives the offset at which the line of pos ends, if nothing but comments stands between them.
func (h header) lineEnd(pos token.Pos) (int, bool) {
	offset := h.tokens.Offset(pos)
	rest, _, _ := strings.Cut(h.source[offset:], "\n")
	end := offset + len(strings.TrimSuffix(rest, "\r"))
	for {
		rest = strings.TrimLeft(rest, " \t\r;")
		if !strings.HasPrefix(rest, "/*") {
			return end, rest == "" || strings.HasPrefix(rest, "//")
		}
		var closed bool
		if _, rest, closed = strings.Cut(rest[2:], "*/"); !closed {
			return end, false
		}
	}
}

// line ignores //line directives.
func (h header) line(pos token.Pos) int { return h.tokens.PositionFor(pos, false).Line }

func (h header) replace(start, end int, text string) string {
	if usesCRLF(h.source) {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	return h.source[:start] + text + h.source[end:]
}

func pathOf(spec ast.Spec) string {
	path, _ := strconv.Unquote(spec.(*ast.ImportSpec).Path.Value)
	return path
}

func importsC(decl *ast.GenDecl) bool { return len(decl.Specs) == 1 && pathOf(decl.Specs[0]) == "C" }

func isStandard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return !strings.Contains(first, ".")
}

func sortsBefore(a, b string) bool {
	if isStandard(a) != isStandard(b) {
		return isStandard(a)
	}
	return a < b
}

func commonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
