package helper

import (
	"go/ast"
	"strings"

	"govet-defer/go-analyzers/internal/code"
)

// shortBody is the most statements that an error's constructor, or a function that only exits, is taken to have.
const shortBody = 3

// NeedsBody reports, from syntax alone, whether the body of decl may add to its summary. In a dependency, any
// other body may be replaced by "for {}", from which nothing is inferred.
func NeedsBody(decl *ast.FuncDecl) bool {
	if decl.Body == nil {
		return false
	}
	params, results := decl.Type.Params, decl.Type.Results
	if hasType(params, mayBePointer) || hasType(params, mayBeWriter) || hasType(results, mayBeWriter) ||
		results.NumFields() == 1 && hasType(results, mayBeFunction) {
		return true
	}
	if len(decl.Body.List) <= shortBody {
		if results == nil && lastCall(decl.Body) != nil || results.NumFields() == 1 && hasType(results, isErrorName) {
			return true
		}
	}
	if call := lastCall(decl.Body); call != nil && (Spelling(call) == "panic" || Spelling(call) == "Exit") {
		return true
	}
	for n := range code.All[ast.Node](decl.Body) {
		switch n := n.(type) {
		case *ast.Ident:
			if n.Name == "recover" {
				return true
			}
		case *ast.StarExpr:
			if isErrorName(n.X) {
				return true
			}
		}
	}
	return false
}

func hasType(fields *ast.FieldList, matches func(ast.Expr) bool) bool {
	if fields != nil {
		for _, field := range fields.List {
			if matches(field.Type) {
				return true
			}
		}
	}
	return false
}

func isErrorName(t ast.Expr) bool { return typeName(t) == "error" }

// mayBePointer errs on the side of names that could be an alias of error.
func mayBePointer(t ast.Expr) bool {
	switch t := t.(type) {
	case *ast.StarExpr:
		name := strings.ToLower(typeName(t.X))
		return strings.HasPrefix(name, "err") || strings.HasPrefix(name, "fail")
	case *ast.Ellipsis:
		_, isInterface := t.Elt.(*ast.InterfaceType)
		return isInterface || typeName(t.Elt) == "any" || mayBePointer(t.Elt)
	}
	return false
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
