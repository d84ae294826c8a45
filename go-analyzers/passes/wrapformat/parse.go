package wrapformat

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A verb is one use of an operand. A width or precision that is read from an operand has the letter '*'.
type verb struct {
	letter  rune
	operand int
}

// A format is what package fmt makes of a format string.
type format struct {
	verbs     []verb
	operands  int    // how many the verbs reach
	indexed   bool   // it has an index such as [2], after which fmt allows spare operands
	malformed string // what is wrong with it whatever the operands are
}

type parser struct {
	format
	rest string
	next int
}

func parse(text string) format {
	p := &parser{rest: text}
	for p.malformed == "" {
		var found bool
		if _, p.rest, found = strings.Cut(p.rest, "%"); !found {
			break
		}
		p.directive()
	}
	return p.format
}

func (p *parser) directive() {
	p.rest = strings.TrimLeft(p.rest, "#0+- ")
	p.size()
	if len(p.rest) > 1 && p.rest[0] == '.' {
		p.rest = p.rest[1:]
		p.size()
	}
	p.index()
	letter, width := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[width:]
	switch {
	case width == 0:
		p.malformed = "a % with no verb"
	case letter == '%':
	case !strings.ContainsRune("vTtbcdoOqxXUeEfFgGspw", letter):
		p.malformed = "the unknown verb " + strconv.Quote("%"+string(letter))
	default:
		p.take(letter)
	}
}

// size reads a width or a precision.
func (p *parser) size() {
	p.index()
	if rest, ok := strings.CutPrefix(p.rest, "*"); ok {
		p.rest = rest
		p.take('*')
	} else {
		p.rest = strings.TrimLeft(p.rest, "0123456789")
	}
}

func (p *parser) index() {
	if !strings.HasPrefix(p.rest, "[") {
		return
	}
	digits, rest, closed := strings.Cut(p.rest[1:], "]")
	n, err := strconv.Atoi(digits)
	if !closed || err != nil || n < 1 {
		p.malformed = "a bad argument index"
		return
	}
	p.rest, p.next, p.indexed = rest, n-1, true
}

func (p *parser) take(letter rune) {
	p.verbs = append(p.verbs, verb{letter, p.next})
	p.next++
	p.operands = max(p.operands, p.next)
}
