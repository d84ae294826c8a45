package wrapformat

import (
	"regexp"
	"strconv"
	"strings"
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

const (
	index = `(\[0*[1-9]\d*])?`
	size  = index + `(?:(\*)|\d*)` // a width or a precision
)

// The groups of a directive are its indexes and stars, and at last its verb. A dot at the very end is a verb too.
var directive = regexp.MustCompile(`(?s)%[#0+ -]*` + size + `(?:(\.)$|(?:\.` + size + `)?` + index + `(.?))`)

func parse(text string) (f format) {
	next := 0
	for _, groups := range directive.FindAllStringSubmatch(text, -1) {
		letter := groups[3] + groups[7]
		if letter == "" {
			return format{malformed: "a % with no verb"}
		} else if !strings.Contains("%vTtbcdoOqxXUeEfFgGspw", letter) {
			return format{malformed: "the unknown verb " + strconv.Quote("%"+letter)}
		}
		for _, part := range groups[1:] {
			if n, err := strconv.Atoi(strings.Trim(part, "[]")); err == nil {
				next, f.indexed = n-1, true
			} else if part != "" && part != "%" {
				f.verbs = append(f.verbs, verb{rune(part[0]), next})
				next++
				f.operands = max(f.operands, next)
			}
		}
	}
	return f
}
