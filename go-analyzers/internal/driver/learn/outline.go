package learn

import "bytes"

// An outline is a Go file that declares the same, with the same types, but has no comments, and nothing in the bodies
// of its functions or in the literals that its variables start with. Making one is many times faster than parsing.
type outline struct {
	text []byte

	// bodies holds the declarations that were emptied, by the offset of the opening brace in text.
	bodies map[int]span

	// qualifiers holds each identifier of text that may stand before a dot.
	qualifiers map[string]bool
}

// A span is a range of bytes in the file.
type span struct{ start, end int }

// outlineOf takes src for valid Go. Where it is not, the outline or one of the bodies does not parse.
func outlineOf(src []byte) *outline {
	o := &outline{text: make([]byte, 0, len(src)/8), bodies: map[int]span{}, qualifiers: map[string]bool{}}
	var (
		depth   int              // of brackets of all kinds
		last    []byte           // the last word, literal or mark
		between = true           // no declaration is open
		keyword string           // of the open declaration
		start   int              // of the same
		counted = map[int]bool{} // at this depth, the next literal is that of a [...]T, whose length is its elements'
		copied  int              // src up to here is in the outline, or left out
	)
	replace := func(start, end int, with string) {
		o.text = append(append(o.text, src[copied:start]...), with...)
		copied = end
	}
	for i := len(src) - len(bytes.TrimPrefix(src, []byte("\uFEFF"))); i < len(src); {
		c, end := src[i], tokenEnd(src, i)
		token := src[i:end]
		opensBlock := c == '{' && string(last) != "struct" && string(last) != "interface"
		switch isComment := c == '/' && len(token) > 1; {
		case c == ' ' || c == '\t' || c == '\r':
		case c == '\n' || isComment:
			breaksLine := bytes.IndexByte(token, '\n') >= 0
			if breaksLine && depth == 0 && endsStatement(last) {
				between = true
			}
			// The comments at the top stay, since a //go:build line can set the file's version of the language.
			if isComment && last != nil && breaksLine {
				replace(i, end, "\n")
			} else if isComment && last != nil {
				replace(i, end, " ")
			}
		case opensBlock && keyword == "func" && depth == 0:
			end = blockEnd(src, i)
			replace(i, end, "{}")
			o.bodies[len(o.text)-2] = span{start, end}
			last = src[end-1 : end]
		case opensBlock && keyword == "var" && !counted[depth]:
			end = blockEnd(src, i)
			replace(i, end, "{}")
			last = src[end-1 : end]
		default:
			if between {
				between, keyword, start = false, string(token), i
			}
			if opensBlock {
				counted[depth] = false
			} else if c == ']' && string(last) == "." {
				counted[depth-1] = true
			}
			switch c {
			case '(', '[', '{':
				depth++
			case ')', ']', '}':
				depth--
			case ';':
				between = depth == 0
			case '.':
				if !o.qualifiers[string(last)] {
					o.qualifiers[string(last)] = true
				}
			}
			last = token
		}
		i = end
	}
	replace(len(src), len(src), "")
	return o
}

// tokenEnd returns the end of the word, literal, comment or single byte at i.
func tokenEnd(src []byte, i int) int {
	past := func(start int, closing string) int {
		if n := bytes.Index(src[start:], []byte(closing)); n >= 0 {
			return start + n + len(closing)
		}
		return len(src)
	}
	switch c := src[i]; {
	case isWord(c):
		for i++; i < len(src) && isWord(src[i]); i++ {
		}
		return i
	case c == '"' || c == '\'':
		for i++; i < len(src) && src[i] != c; i++ {
			if src[i] == '\\' {
				i++
			}
		}
		return min(i+1, len(src))
	case c == '`':
		return past(i+1, "`")
	case c == '/' && i+1 < len(src) && src[i+1] == '/':
		return past(i+2, "\n")
	case c == '/' && i+1 < len(src) && src[i+1] == '*':
		return past(i+2, "*/")
	}
	return i + 1
}

// blockEnd returns the end of the brace that closes the one at i.
func blockEnd(src []byte, i int) int {
	for depth := 0; i < len(src); i++ {
		switch src[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i + 1
			}
		case '"', '\'', '`', '/':
			i = tokenEnd(src, i) - 1
		}
	}
	return len(src)
}

func isWord(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || c >= 0x80
}

// endsStatement reports whether a line break after token, at the top level of a file, stands for a semicolon.
func endsStatement(token []byte) bool {
	switch string(token) {
	case "", "func", "chan", "struct", "interface", "map", "var", "const", "type", "import", "package":
		return false
	}
	return isWord(token[0]) || bytes.IndexByte([]byte(")]}\"'`"), token[0]) >= 0
}
