package silence

import (
	"go/ast"
	"path"
	"slices"
	"strings"
)

// equivalents maps other linters' names to the check that reports the same.
var equivalents = map[string]string{
	"ineffassign":  "deadassign",
	"staticcheck":  "deadassign",
	"wastedassign": "deadassign",
	"errcheck":     "deferclose",
}

// parse returns the directive that comment spells, or nil.
func parse(comment *ast.Comment) *Directive {
	text, isLine := strings.CutPrefix(comment.Text, "//")
	if !isLine {
		return nil
	}
	// A directive may follow another comment on its line: "// reason //nolint".
	for part := range strings.SplitSeq(text, "//") {
		if d := parseText(strings.TrimSpace(part)); d != nil {
			d.Pos, d.End = comment.Pos(), comment.End()
			d.golangci = readByGolangci(comment.Text)
			return d
		}
	}
	return nil
}

// readByGolangci reports whether golangci-lint, which reads fewer spellings than we do, takes comment to cover our plugin.
func readByGolangci(comment string) bool {
	text := strings.TrimLeft(comment, "/ ")
	list, hasList := strings.CutPrefix(text, "nolint:")
	if !hasList {
		return text == "nolint" || strings.HasPrefix(text, "nolint ")
	}
	list, _, _ = strings.Cut(list, "//")
	return strings.HasPrefix(list, "all") || slices.ContainsFunc(strings.Split(list, ","), func(name string) bool {
		name = strings.ToLower(strings.TrimSpace(name))
		return name == "all" || name == "govetdefer"
	})
}

func parseText(text string) *Directive {
	if rest, ok := cutWord(text, "govet-defer:ignore"); ok {
		return &Directive{Checks: names(rest), Ours: true}
	}
	if _, ok := cutWord(text, "nolint"); ok {
		return &Directive{All: true}
	}
	rest, ok := strings.CutPrefix(text, "nolint:")
	if !ok {
		rest, ok = cutWord(text, "lint:ignore")
	}
	wholeFile := false
	if !ok {
		rest, wholeFile = cutWord(text, "lint:file-ignore")
	}
	if !ok && !wholeFile {
		return nil
	}
	checks := names(strings.ToLower(rest))
	for i, name := range checks {
		if ours, ok := equivalents[name]; ok {
			checks[i] = ours
		} else if unusedValue, _ := path.Match(name, "sa4006"); unusedValue { // staticcheck takes globs, as in SA4*
			checks[i] = "deadassign"
		}
	}
	all := slices.ContainsFunc(checks, func(name string) bool {
		return name == "all" || name == "govet-defer" || name == "govetdefer"
	})
	return &Directive{Checks: checks, All: all, wholeFile: wholeFile}
}

func cutWord(text, word string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(text, word)
	return rest, ok && (rest == "" || rest[0] == ' ' || rest[0] == '\t')
}

// names reads the comma-separated list that starts text. What follows it is the reason.
func names(text string) []string {
	var list []string
	for item := range strings.SplitSeq(text, ",") {
		words := strings.Fields(item)
		if len(words) > 0 {
			list = append(list, words[0])
		}
		if len(words) != 1 {
			break
		}
	}
	return list
}
