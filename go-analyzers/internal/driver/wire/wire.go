// Package wire defines what the vettool hands to TypeScript. Its counterpart is CheckedFile in ts/vet/types.ts.
package wire

import (
	"encoding/json"
	"strings"

	"govet-defer/go-analyzers/internal/model/summary"
)

// A File is all that the checks have to say of one source file. One is sent for a file without findings too, as the
// proof that it was checked.
type File struct {
	Path       string      `json:"path"`
	SHA256     string      `json:"sha256"`
	Generated  bool        `json:"generated"`
	Findings   []Finding   `json:"findings"`
	Directives []Directive `json:"directives"`

	// Helpers is what the file's package can tell of the helpers setting.
	Helpers []summary.Verdict `json:"helpers,omitempty"`

	// Tested says that the package was checked together with its test files.
	Tested bool `json:"tested"`
}

// A Span is a range of the user's file. Columns count bytes.
type Span struct {
	Line      int `json:"line"`
	Column    int `json:"column"`
	EndLine   int `json:"endLine"`
	EndColumn int `json:"endColumn"`
}

// A Finding is a [finding.Finding] with its places resolved.
type Finding struct {
	Span
	Check    string          `json:"check"`
	Message  string          `json:"message"`
	Function string          `json:"function"`
	Related  []Related       `json:"related"`
	Losses   []int           `json:"losses"`
	Strict   bool            `json:"strict"`
	Minor    bool            `json:"minor"`
	Silenced bool            `json:"silenced"`
	Plan     json.RawMessage `json:"plan,omitempty"`
}

// Related is another place that is involved in a finding.
type Related struct {
	Span
	Path    string `json:"path"`
	Message string `json:"message"`
}

// A Directive is one of our own ignore comments.
type Directive struct {
	Span
	Checks   []string `json:"checks"`
	Silences []int    `json:"silences"` // indexes of the file's findings
}

// Message returns f as the text of a diagnostic.
func (f *File) Message() (string, error) {
	data, err := json.Marshal(f)
	// Before 1.26, go vet shortens every path that follows a space in a tool's output.
	return strings.ReplaceAll(string(data), " ", `\u0020`), err
}
