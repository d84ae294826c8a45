package learn

import (
	"bytes"
	"iter"
)

// This file reads Go source without parsing it, which is many times faster. It takes the source for valid. Where it is
// not, what is made of it does not parse.

// tokens yields the start and the end of each word, literal and mark of src, without spaces and comments.
func tokens(src []byte) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i, end := 0, 0; i < len(src); i = end {
			end = tokenEnd(src, i)
			if c := src[i]; c > ' ' && (c != '/' || end == i+1) && !yield(i, end) {
				return
			}
		}
	}
}

// mentions yields each word of src, with the token before its dot if it follows one.
func mentions(src []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(qualifier, word []byte) bool) {
		var beforeLast, last []byte
		for i, end := range tokens(src) {
			if isWord(src[i]) {
				var qualifier []byte
				// The dots of "...T" select nothing.
				if string(last) == "." && string(beforeLast) != "." {
					qualifier = beforeLast
				}
				if !yield(qualifier, src[i:end]) {
					return
				}
			}
			beforeLast, last = last, src[i:end]
		}
	}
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
		isNumber := c <= '9'
		for i++; i < len(src) && (isWord(src[i]) || isNumber && src[i] == '.'); i++ {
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

// blockEnd returns the end of the bracket that closes the one at i.
func blockEnd(src []byte, i int) int {
	for depth := 0; i < len(src); i++ {
		if !isNotable[src[i]] {
			continue
		}
		switch src[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			if depth--; depth == 0 {
				return i + 1
			}
		default:
			i = tokenEnd(src, i) - 1
		}
	}
	return len(src)
}

// isNotable marks the brackets, and the bytes that start what may have brackets that do not count.
var isNotable = [256]bool{'(': true, '[': true, '{': true, ')': true, ']': true, '}': true, '"': true, '\'': true, '`': true, '/': true}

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
