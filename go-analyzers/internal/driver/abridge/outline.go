package abridge

import (
	"bytes"
)

// An outline is a source file without its comments and without the inside of its blocks: the bodies of functions and
// the elements of composite literals. That is most of a file, and skipping it is many times faster than parsing it.
// Every token that is left has its old line and column.
type outline struct {
	text   []byte
	blocks map[int][]byte // by the offset in text of its opening brace, a block's source with both braces
}

var newline = []byte("\n")

func outlineOf(src []byte) outline {
	o := outline{text: make([]byte, 0, len(src)/4), blocks: map[int][]byte{}}
	copied := 0
	for i := nextMark(src, 0); i < len(src); i = nextMark(src, i) {
		start := i
		i = skip(src, i)
		isComment := src[start] == '/' && i > start+1
		if !isComment && src[start] != '{' {
			continue
		}
		o.text = append(o.text, src[copied:start]...)
		copied = start
		switch {
		case isComment && src[start+1] == '/':
			copied = i
		case isComment:
			o.text = appendBlank(o.text, src[start:i])
			copied = i
		case !opensType(o.text):
			i = skipBlock(src, i)
			o.blocks[len(o.text)] = src[start:i]
			o.text = append(appendBlank(append(o.text, '{'), src[start+1:max(start+1, i-1)]), '}')
			copied = i
		}
	}
	o.text = append(o.text, src[copied:]...)
	return o
}

// appendBlank appends white space that ends at the same line and column as text would.
func appendBlank(dst, text []byte) []byte {
	for range bytes.Count(text, newline) {
		dst = append(dst, '\n')
	}
	for range len(text) - 1 - bytes.LastIndexByte(text, '\n') {
		dst = append(dst, ' ')
	}
	return dst
}

// opensType reports whether a brace after text belongs to a struct or an interface type.
func opensType(text []byte) bool {
	text = bytes.TrimRight(text, " \t\r\n")
	start := len(text)
	for start > 0 && isWordByte(text[start-1]) {
		start--
	}
	return string(text[start:]) == "struct" || string(text[start:]) == "interface"
}

func isWordByte(c byte) bool {
	return c == '_' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// marks are the bytes that may start a comment or a literal, and the braces.
var marks = [256]bool{'/': true, '"': true, '\'': true, '`': true, '{': true, '}': true}

func nextMark(src []byte, i int) int {
	for i < len(src) && !marks[src[i]] {
		i++
	}
	return i
}

// skipBlock returns the offset after the brace that closes the block which i is in.
func skipBlock(src []byte, i int) int {
	for depth := 1; depth > 0; i = skip(src, i) {
		if i = nextMark(src, i); i == len(src) {
			break
		}
		switch src[i] {
		case '{':
			depth++
		case '}':
			depth--
		}
	}
	return i
}

// skip returns the offset after the comment, the literal or the single byte that starts at i.
func skip(src []byte, i int) int {
	rest := src[i+1:]
	through := func(from int, closing string) int {
		if n := bytes.Index(src[from:], []byte(closing)); n >= 0 {
			return from + n + len(closing)
		}
		return len(src)
	}
	switch quote := src[i]; {
	case quote == '/' && bytes.HasPrefix(rest, []byte("/")):
		if n := bytes.IndexByte(rest, '\n'); n >= 0 {
			return i + 1 + n
		}
		return len(src)
	case quote == '/' && bytes.HasPrefix(rest, []byte("*")):
		return through(i+2, "*/")
	case quote == '`':
		return through(i+1, "`")
	case quote == '"' || quote == '\'':
		for i++; i < len(src) && src[i] != quote; i++ {
			if src[i] == '\\' {
				i++
			}
		}
	}
	return min(i+1, len(src))
}
