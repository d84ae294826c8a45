package helper

import (
	"go/ast"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// Telltales are the identifiers that make a body needed whatever the function's name and signature.
var Telltales = []string{"recover"}

// NeedsBody reports, from syntax alone, whether the body of decl is likely to add to its summary, so that a
// dependency's other bodies need not be type-checked. Of the body it asks only whether it holds a telltale.
func NeedsBody(decl *ast.FuncDecl) bool {
	if decl.Body == nil {
		return false
	}
	params, results := decl.Type.Params, decl.Type.Results
	switch {
	case hasType(params, mayBePointer), hasType(params, mayBeWriter), hasType(results, mayBeWriter):
		return true
	case results == nil && hasWord(decl.Name.Name, "fatal", "exit", "panic", "abort", "die", "throw", "failnow"):
		return true
	case results.NumFields() == 1 && hasType(results, mayBeFunction):
		return true
	case results.NumFields() == 1 && hasType(results, isErrorName) && hasWord(decl.Name.Name, "err", "new", "wrap", "fail"):
		return true
	}
	for id := range code.All[*ast.Ident](decl.Body) {
		if slices.Contains(Telltales, id.Name) {
			return true
		}
	}
	return false
}

func hasWord(name string, words ...string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
}

func hasType(fields *ast.FieldList, matches func(ast.Expr) bool) bool {
	return fields != nil && slices.ContainsFunc(fields.List, func(field *ast.Field) bool { return matches(field.Type) })
}

func isErrorName(t ast.Expr) bool { return typeName(t) == "error" }

// mayBePointer errs on the side of names that could be an alias of error, or of a pointer to one.
func mayBePointer(t ast.Expr) bool {
	switch t := t.(type) {
	case *ast.StarExpr:
		return hasWord(typeName(t.X), "err", "fail")
	case *ast.Ellipsis:
		_, isInterface := t.Elt.(*ast.InterfaceType)
		return isInterface || typeName(t.Elt) == "any" || mayBePointer(t.Elt)
	}
	return hasWord(typeName(t), "errp", "errorp", "errref", "errorref")
}

func mayBeWriter(t ast.Expr) bool {
	if pointer, ok := t.(*ast.StarExpr); ok {
		_, imported := pointer.X.(*ast.SelectorExpr)
		name := typeName(pointer.X)
		return imported && (name == "File" || name == "Writer" || name == "Encoder")
	}
	return strings.HasSuffix(typeName(t), "WriteCloser")
}

func mayBeFunction(t ast.Expr) bool {
	_, ok := t.(*ast.FuncType)
	return ok || strings.HasSuffix(typeName(t), "Func")
}

func typeName(t ast.Expr) string {
	switch t := t.(type) {
	case *ast.Ident:
		return t.Name
	case *ast.SelectorExpr:
		return t.Sel.Name
	}
	return ""
}
