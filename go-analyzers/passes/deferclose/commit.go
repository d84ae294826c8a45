package deferclose

import (
	"go/ast"
	"go/constant"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// hidesFailedCommit reports whether only the error that c drops would tell that a transaction was not committed.
func (fn *function) hidesFailedCommit(c closing) bool {
	commits := c.method == "Commit" && fn.IsError(c.call) && c.place != code.Place{}
	if !commits || c.afterFailure || !fn.MaySucceedFrom(c.d.Step) {
		return false
	}
	calls := map[*ast.CallExpr]known.Act{}
	for _, e := range fn.On(c.place) {
		switch {
		case e.Call == nil || e.Call == c.call || e.Act == known.Rollback:
		case e.Act == known.Commit && e.Call.Pos() > c.d.Stmt.End():
			return false // the success path commits by itself
		case !e.Wrapped || e.Act.Has(known.Write):
			calls[e.Call] |= e.Act
		}
	}
	for call, acts := range calls {
		if mayChange(call, acts) {
			return !fn.isReadOnly(c)
		}
	}
	return false
}

// mayChange reports whether a call that does acts to a transaction may change the database. Where its body does not
// show that, it goes by the verbs that database libraries share.
func mayChange(call *ast.CallExpr, acts known.Act) bool {
	onlyReads := acts.Has(known.Read|known.Commit) && !acts.Has(known.Escape|known.Lend|known.Keep)
	return acts.Has(known.Write) || !onlyReads && known.Verbs[known.Verb(code.ShortName(call))] != known.Read
}

// isReadOnly reports whether the transaction was begun with sql.TxOptions{ReadOnly: true}, or the like.
func (fn *function) isReadOnly(c closing) bool {
	for _, source := range fn.Sources[c.place.Root] {
		for pair := range code.Own[*ast.KeyValueExpr](source.Value) {
			if key, ok := pair.Key.(*ast.Ident); ok && key.Name == "ReadOnly" {
				value := fn.Info.Types[pair.Value].Value
				return value != nil && value.Kind() == constant.Bool && constant.BoolVal(value)
			}
		}
	}
	return false
}
