package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/scope"
)

// InsertWrap plans to start decl with the output of the user's template.
func InsertWrap(pass *analysis.Pass, decl *ast.FuncDecl, result *types.Var) finding.Plan {
	f, body := in(pass, decl), decl.Body
	// This is passed on as it is, to become a gosource.Function.
	data := fields{"PkgName": pass.Pkg.Name(), "PkgPath": pass.Pkg.Path(), "FnName": decl.Name.Name}
	data["ErrName"], data["Params"] = result.Name(), describeParams(decl.Type.Params)
	if decl.Recv != nil {
		data["RecvType"], data["RecvPointer"] = describeType(decl.Recv.List[0].Type)
		if named := describeParams(decl.Recv); len(named) > 0 {
			data["RecvName"] = named[0]["Name"]
		}
	}

	// The gap runs from the brace, or the comments on its line, to the first statement or the closing brace.
	start, end := body.Lbrace+1, body.Rbrace
	if len(body.List) > 0 {
		end = body.List[0].Pos()
	}
	for _, comment := range f.CommentsIn(start, end) {
		if f.Line(comment.Pos()) != f.Line(start) {
			break
		}
		if strings.HasPrefix(comment.Text, "//") {
			start = comment.Pos()
			break
		}
		start = blockCommentEnd(pass.Fset.File(start), comment)
	}
	edit := fields{"data": data, "body": body, "gap": between(start, end), "surround": f.SurroundAt(body.Lbrace + 1)}
	return f.offer("insertWrap", f.judge.Template(), edit)
}

// blockCommentEnd gives a place on the comment's last line. End itself falls short under CRLF in older releases,
// because the parser drops each carriage return from the text.
func blockCommentEnd(file *token.File, comment *ast.Comment) token.Pos {
	lines := strings.Split(comment.Text, "\n")
	if len(lines) == 1 {
		return comment.End()
	}
	last := file.PositionFor(comment.Pos(), false).Line + len(lines) - 1
	return file.LineStart(last) + token.Pos(len(lines[len(lines)-1]))
}

func describeParams(list *ast.FieldList) (params []fields) {
	for _, field := range list.List {
		text, pointer := describeType(field.Type)
		for _, name := range field.Names {
			if name.Name != "_" {
				params = append(params, fields{"Name": name.Name, "Type": text, "Pointer": pointer})
			}
		}
	}
	return params
}

// describeType gives the type that a parameter has inside its function, so that a template can declare its like.
func describeType(e ast.Expr) (text string, pointer bool) {
	if variadic, ok := e.(*ast.Ellipsis); ok {
		e = &ast.ArrayType{Elt: variadic.Elt}
	}
	_, pointer = ast.Unparen(e).(*ast.StarExpr)
	return scope.WithoutCgoNames(types.ExprString(ast.Unparen(e))), pointer
}
