package fixplan

import (
	"go/ast"
	"strings"
	"unicode"
	"unicode/utf8"
)

// nameAfterWriter suggests a name for an error variable with these mentions: after a call, only if that is its one
// writer. Wrapping the variable in place is no other writer.
func (f *function) nameAfterWriter(mentions []*ast.Ident) string {
	var writers []ast.Expr
	for _, id := range mentions {
		if value := f.AssignedValue(id); value != nil && !f.Mentioned(f.Info.ObjectOf(id), value) {
			writers = append(writers, value)
		}
	}
	if len(writers) != 1 {
		return "innerErr"
	}
	return errorName(writers[0])
}

// errorName suggests a name for the error that e gives: closeErr for f.Close().
func errorName(e ast.Expr) string {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if name := lastName(call.Fun); name != "" && !strings.HasPrefix(name, "_") && !strings.HasPrefix(name, "err") {
			return name + "Err"
		}
	}
	return "innerErr"
}

// finalName gives the name that ends e: Body for resp.Body.
func finalName(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

// lastName gives the name that ends e, with its leading capitals in lower case: body for resp.Body.
func lastName(e ast.Expr) string {
	name := finalName(e)
	end := strings.IndexFunc(name, func(r rune) bool { return !unicode.IsUpper(r) })
	if end < 0 {
		return strings.ToLower(name)
	}
	if _, size := utf8.DecodeLastRuneInString(name[:end]); end > size {
		end -= size // the last capital starts the next word, as in URLPath
	}
	return strings.ToLower(name[:end]) + name[end:]
}
