package gosource

import (
	"go/format"
	"strings"
)

const byteOrderMark = "\uFEFF"

// A change is a file's text before and after some edits.
type change struct {
	Before string `json:"before"`
	After  string `json:"after"`
}

// reformat formats the edited text if the original was formatted, since an edit can move the alignment of the lines
// around it. Any other file keeps its author's layout. The byte-order mark and the line ends stay.
func reformat(c change) (string, error) {
	crlf := usesCRLF(c.Before)
	if formatted, ok := formatKeepingForm(c.Before, crlf); !ok || formatted != c.Before {
		return c.After, nil
	}
	if formatted, ok := formatKeepingForm(c.After, crlf); ok {
		return formatted, nil
	}
	return c.After, nil
}

func formatKeepingForm(source string, crlf bool) (string, bool) {
	source, marked := strings.CutPrefix(source, byteOrderMark)
	formatted, err := format.Source([]byte(strings.ReplaceAll(source, "\r\n", "\n")))
	text := string(formatted)
	if crlf {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	if marked {
		text = byteOrderMark + text
	}
	return text, err == nil
}

func usesCRLF(source string) bool {
	first, _, _ := strings.Cut(source, "\n")
	return strings.HasSuffix(first, "\r")
}
