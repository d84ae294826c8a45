package gosource

import (
	"errors"
	"fmt"
	"strings"
	"text/template"
)

const (
	entryPoint = "main"

	// maxOutput stops a runaway template before it takes the process's memory.
	maxOutput = 1 << 20
)

type templateFile struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Function is what a template sees. Its fields are those of github.com/Jiang-Gianni/deferror.
type Function struct {
	PkgName     string
	PkgPath     string
	FnName      string
	RecvName    string
	RecvType    string
	RecvPointer bool
	Params      []Param
	ErrName     string
}

// Param is a named parameter of a [Function].
type Param struct {
	Name    string
	Type    string
	Pointer bool
}

type parsedTemplate struct {
	file  string
	entry *template.Template
}

// placeholder stands for the file's name inside text/template, which would read a % in that name as a verb.
const placeholder = "<file>"

func parseTemplate(file templateFile) (*parsedTemplate, error) {
	t := &parsedTemplate{file: file.Name}
	set, err := template.New(placeholder).Funcs(stringsFunctions()).Parse(file.Text)
	if err != nil {
		return nil, errors.New(t.locate(err.Error()))
	}
	if t.entry = set.Lookup(entryPoint); t.entry == nil {
		return nil, fmt.Errorf(`%s:1: no template is named %q; put the text between {{define %[2]q}} and {{end}}`,
			file.Name, entryPoint)
	}
	return t, nil
}

// locate makes a message of text/template start with the file and the line.
func (t *parsedTemplate) locate(message string) string {
	message = strings.TrimPrefix(message, "template: ")
	if !strings.HasPrefix(message, placeholder) {
		start, _ := t.entry.ErrorContext(t.entry.Root)
		message = start + ": " + message
	}
	return strings.ReplaceAll(message, placeholder, t.file)
}

func (t *parsedTemplate) render(fn Function) (snippet, error) {
	var out boundedBuilder
	if err := t.entry.Execute(&out, &fn); err != nil {
		return snippet{}, fmt.Errorf("%s (for the function %s)", t.locate(err.Error()), fn.FnName)
	}
	s, err := parseSnippet(out.text.String())
	if err != nil {
		s.Problem = t.locate(fmt.Sprintf("the output for the function %s is not Go: %v", fn.FnName, err))
	}
	return s, nil
}

type boundedBuilder struct{ text strings.Builder }

func (b *boundedBuilder) Write(p []byte) (int, error) {
	if b.text.Len()+len(p) > maxOutput {
		return 0, errors.New("the output is longer than 1 MiB")
	}
	return b.text.Write(p)
}
