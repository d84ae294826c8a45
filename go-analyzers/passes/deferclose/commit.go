package deferclose

import (
	"go/ast"
	"go/constant"
	"regexp"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// hidesFailedCommit reports whether only the error that c drops would tell that a transaction was not committed.
func (fn *function) hidesFailedCommit(c closing) bool {
	if c.method != "Commit" || !code.IsError(fn.Info.TypeOf(c.call)) || c.afterFailure || !fn.maySucceedAfter(c.d) {
		return false
	}
	isTx := func(e ast.Expr) bool {
		return code.Same(fn.Info, e, c.receiver) || c.version != nil && code.Local(fn.Info, e) == c.version.Var
	}
	changes := false
	for call := range code.All[*ast.CallExpr](fn.Body) {
		receiver, method := code.Method(fn.Info, call)
		switch isOwn := isTx(receiver); {
		case call == c.call || isOwn && method == "Rollback":
		case isOwn && method == "Commit" && call.Pos() > c.d.Stmt.End():
			return false // the success path commits by itself
		case isOwn:
			changes = changes || !fn.isQuery(call)
		case call != c.d.Stmt.Call && slices.ContainsFunc(call.Args, isTx):
			changes = changes || !fn.isQuery(call)
		}
	}
	return changes && !fn.isReadOnly(c)
}

var (
	querying = regexp.MustCompile(`^(?i:query|get|select|find|read|load|list|count|scan|has|prepare|commit)`)
	changing = regexp.MustCompile(`(?i)^\s*(insert|update|delete|replace|merge)\s`)
)

// isQuery reports whether call, which uses a transaction, only reads. What a database does with it cannot be seen in
// Go code, so this goes by the verbs that database libraries share, and by the statement where that is constant.
func (fn *function) isQuery(call *ast.CallExpr) bool {
	return querying.MatchString(code.ShortName(call)) && !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		value := fn.Info.Types[arg].Value
		return value != nil && value.Kind() == constant.String && changing.MatchString(constant.StringVal(value))
	})
}

// isReadOnly reports whether the transaction was begun with sql.TxOptions{ReadOnly: true}, or the like.
func (fn *function) isReadOnly(c closing) bool {
	for _, source := range fn.assignments()[code.Local(fn.Info, c.receiver)] {
		for pair := range code.Own[*ast.KeyValueExpr](source.Value) {
			if key, ok := pair.Key.(*ast.Ident); ok && key.Name == "ReadOnly" {
				value := fn.Info.Types[pair.Value].Value
				return value != nil && value.Kind() == constant.Bool && constant.BoolVal(value)
			}
		}
	}
	return false
}
