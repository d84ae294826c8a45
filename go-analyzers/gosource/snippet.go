package gosource

import (
	"errors"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// A snippet is a template's output: statements for the start of a function's body.
type snippet struct {
	// Code is formatted, indented by one tab, and empty where the template rendered no statement.
	Code string `json:"code"`
	// Selectors are the expressions x.Sel whose x the code does not declare, so that x may name a package.
	Selectors []selector `json:"selectors"`
	// Problem says why Code, which is then left as it was rendered, does not parse.
	Problem string `json:"problem,omitempty"`
}

type selector struct {
	Qualifier string `json:"qualifier"`
	Member    string `json:"member"`
	Offset    int    `json:"offset"` // of the qualifier, in the bytes of Code
}

const (
	snippetHead = "package p\n\nfunc _() {\n"
	snippetTail = "\n}\n"
)

func parseSnippet(text string) (snippet, error) {
	text = strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))
	s := snippet{Code: "\t" + text, Selectors: []selector{}}
	body, _, err := parseBody(snippetHead + text + snippetTail)
	if err != nil {
		return s, err
	}
	if len(body.List) == 0 {
		s.Code = ""
		return s, nil
	}
	formatted, err := format.Source([]byte(snippetHead + text + snippetTail))
	if err != nil {
		return s, err
	}
	body, file, err := parseBody(string(formatted))
	if err != nil {
		return s, err
	}
	s.Code = strings.TrimSuffix(strings.TrimPrefix(string(formatted), snippetHead), snippetTail)
	s.Selectors = freeSelectors(body, file)
	return s, nil
}

func parseBody(source string) (*ast.BlockStmt, *token.File, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", source, 0)
	if list := (scanner.ErrorList{}); errors.As(err, &list) {
		lines := strings.Split(source, "\n")
		last := len(lines) - strings.Count(snippetTail, "\n")
		return nil, nil, fmt.Errorf("%s, in `%s`", list[0].Msg, strings.TrimSpace(lines[min(list[0].Pos.Line, last)-1]))
	}
	if err != nil {
		return nil, nil, err
	}
	if len(file.Decls) != 1 {
		return nil, nil, errors.New("it closes a brace that it did not open")
	}
	return file.Decls[0].(*ast.FuncDecl).Body, fset.File(file.Pos()), nil
}

func freeSelectors(body *ast.BlockStmt, file *token.File) []selector {
	selectors := []selector{}
	for node := range ast.Preorder(body) {
		if sel, ok := node.(*ast.SelectorExpr); ok {
			// The parser's own resolution is enough to tell what the snippet declares.
			if x, ok := sel.X.(*ast.Ident); ok && x.Obj == nil {
				selectors = append(selectors, selector{x.Name, sel.Sel.Name, file.Offset(x.Pos()) - len(snippetHead)})
			}
		}
	}
	return selectors
}
