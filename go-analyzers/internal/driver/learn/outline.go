package learn

import "bytes"

// A span is a range of bytes in a file.
type span struct{ start, end int }

// A piece is a declaration at the top level of a file, other than an import.
type piece struct {
	span
	names    []span // what it declares, or for a method the name of its receiver's type
	isMethod bool
	isAlias  bool // it declares an alias that can have methods
}

// split returns the pieces of a file.
func split(src []byte) []piece {
	var pieces []piece
	for i := len(src) - len(bytes.TrimPrefix(src, []byte("\uFEFF"))); i < len(src); {
		end := tokenEnd(src, i)
		if isWord(src[i]) {
			p := piece{span: span{i, statementEnd(src, i)}}
			switch rest := (span{end, p.end}); string(src[i:end]) {
			case "package", "import":
			case "func":
				p.nameFunction(src, rest)
				pieces = append(pieces, p)
			default:
				p.nameSpecs(src, rest, string(src[i:end]) == "type")
				pieces = append(pieces, p)
			}
			end = p.end
		}
		i = end
	}
	return pieces
}

// nameFunction reads what follows the keyword func.
func (p *piece) nameFunction(src []byte, rest span) {
	for i, end := range tokens(src[rest.start:rest.end]) {
		switch c := src[rest.start+i]; {
		case isWord(c):
			p.names = append(p.names[:0], span{rest.start + i, rest.start + end})
			if !p.isMethod {
				return
			}
		case c == '(':
			p.isMethod = true
		case c == ')' || c == '[':
			return
		}
	}
}

// nameSpecs reads what follows the keyword const, type or var.
func (p *piece) nameSpecs(src []byte, rest span, isType bool) {
	for i := rest.start; i < rest.end; {
		end := tokenEnd(src, i)
		if isWord(src[i]) {
			// In a group, a spec ends before the bracket that closes it.
			end = statementEnd(src[:rest.end], i)
			p.nameSpec(src, span{i, end}, isType)
		}
		i = end
	}
}

func (p *piece) nameSpec(src []byte, spec span, isType bool) {
	next := func(i int) (start, end int) {
		for from, to := range tokens(src[i:spec.end]) {
			return i + from, i + to
		}
		return spec.end, spec.end
	}
	for start, end := next(spec.start); start < end; start, end = next(end) {
		p.names = append(p.names, span{start, end})
		start, end = next(end)
		// An alias with type parameters can have no methods.
		p.isAlias = p.isAlias || isType && string(src[start:end]) == "="
		if string(src[start:end]) != "," {
			return
		}
	}
}

// statementEnd returns the end of the declaration or spec that starts at i, without its semicolon.
func statementEnd(src []byte, i int) int {
	var last []byte
	for i < len(src) {
		c, end := src[i], tokenEnd(src, i)
		switch token := src[i:end]; {
		case c == ';' || c == ')':
			return i
		case c <= ' ' || c == '/' && len(token) > 1:
			if bytes.IndexByte(token, '\n') >= 0 && endsStatement(last) {
				return i
			}
		case c == '(' || c == '[' || c == '{':
			end = blockEnd(src, i)
			last = src[end-1 : end]
		default:
			last = token
		}
		i = end
	}
	return i
}

// appendOutline adds a declaration to text so that it declares the same, with the same types, but has no comments, and
// nothing in its body or in the literals that its variables start with.
func appendOutline(text, decl []byte) []byte {
	var (
		keyword = string(decl[:tokenEnd(decl, 0)])
		depth   int              // of brackets of all kinds
		last    []byte           // the last word, literal or mark
		counted = map[int]bool{} // at this depth, the next literal is that of a [...]T, whose length is its elements'
		copied  int              // decl up to here is in text, or left out
	)
	replace := func(start, end int, with string) {
		text = append(append(text, decl[copied:start]...), with...)
		copied = end
	}
	for i, end := 0, 0; i < len(decl); i = end {
		end = tokenEnd(decl, i)
		c, token := decl[i], decl[i:end]
		opensBlock := c == '{' && string(last) != "struct" && string(last) != "interface"
		switch isComment := c == '/' && len(token) > 1; {
		case c <= ' ':
		case isComment && bytes.IndexByte(token, '\n') >= 0:
			replace(i, end, "\n")
		case isComment:
			replace(i, end, " ")
		case opensBlock && keyword == "func" && depth == 0:
			end = len(decl)
			replace(i, end, "{}")
		case opensBlock && keyword == "var" && !counted[depth]:
			end = blockEnd(decl, i)
			replace(i, end, "{}")
			last = decl[end-1 : end]
		default:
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
			}
			last = token
		}
	}
	replace(len(decl), len(decl), "\n")
	return text
}
