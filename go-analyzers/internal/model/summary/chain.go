package summary

import (
	"cmp"
	"go/ast"
	"go/constant"
	"regexp"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

var verb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z]`)

// keepsChain reports whether errors.Is is shown to find in e the error that isError matches.
func (in *Facts) keepsChain(e ast.Expr, isError func(ast.Expr) bool) bool {
	keeps := func(part ast.Expr) bool { return in.keepsChain(part, isError) }
	e = code.Unconvert(in.info, e)
	switch value := cmp.Or(code.Addressed(e), e).(type) {
	case *ast.KeyValueExpr:
		return keeps(value.Value)
	case *ast.CompositeLit:
		return code.HasMethod(in.info.TypeOf(e), "Unwrap") && slices.ContainsFunc(value.Elts, keeps)
	case *ast.CallExpr:
		switch code.CalleeName(in.info, value) {
		case "fmt.Errorf":
			return in.wrapsOperand(value, slices.IndexFunc(value.Args[1:], keeps))
		case "errors.Join", "append":
			return slices.ContainsFunc(value.Args, keeps)
		}
		return in.called(value).KeepsChain && slices.ContainsFunc(value.Args, keeps)
	}
	return isError(e)
}

// wrapsOperand reports whether a call of fmt.Errorf has %w for operand i. Of a format that is put together, the last
// part counts.
func (in *Facts) wrapsOperand(call *ast.CallExpr, i int) bool {
	format := call.Args[0]
	sum, isSum := format.(*ast.BinaryExpr)
	if isSum = isSum && in.info.Types[format].Value == nil; isSum {
		format = sum.Y
	}
	text := in.info.Types[format].Value
	if text == nil || i < 0 {
		return false
	}
	verbs := verb.FindAllString(strings.ReplaceAll(constant.StringVal(text), "%%", ""), -1)
	if isSum {
		i += len(verbs) - len(call.Args[1:])
	}
	return 0 <= i && i < len(verbs) && verbs[i] == "%w"
}
