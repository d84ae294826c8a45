package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// inferLends finds out whether the function returns something that can be ended, and that others hold too.
func (fn *function) inferLends() {
	for i := range fn.sig.Results().Len() {
		t := fn.sig.Results().At(i).Type()
		if !CanEnd(t) && !hasEndingField(t) {
			continue
		}
		if slices.ContainsFunc(fn.returnedValues(i), fn.isShared) || fn.keepsResult(i) {
			fn.Lends |= 1 << i
		}
	}
}

// isShared reports whether value is, or is part of, the receiver, a parameter or a global.
func (fn *function) isShared(value code.Assignment) bool {
	switch e := code.Unconvert(fn.info, value.Value).(type) {
	case *ast.TypeAssertExpr:
		return code.Call(e.X) != nil || fn.isShared(code.Assignment{Value: e.X})
	case *ast.IndexExpr:
		return true
	case *ast.CallExpr:
		if callee, ok := code.Object(fn.info, e.Fun).(*types.Func); ok && IsStandard(callee.Pkg()) {
			return false
		}
		callee := fn.callee(e)
		return callee != nil && callee.Lends.Has(value.Index)
	case *ast.SelectorExpr:
		if sel := fn.info.Selections[e]; sel != nil {
			return sel.Kind() == types.FieldVal
		}
		return code.IsGlobal(code.Object(fn.info, e))
	case *ast.Ident:
		_, isVar := fn.info.Uses[e].(*types.Var)
		return isVar
	}
	return false
}

// keepsResult reports whether a variable that is returned as result i is also stored outside the function.
func (fn *function) keepsResult(i int) bool {
	returned := map[*types.Var]bool{fn.sig.Results().At(i): true}
	for ret := range code.Own[*ast.ReturnStmt](fn.body) {
		if len(ret.Results) == fn.sig.Results().Len() {
			returned[code.Local(fn.info, ret.Results[i])] = true
		}
	}
	delete(returned, nil)
	for a := range code.AllAssignments(fn.body) {
		if code.Root(fn.info, a.Target) != nil || code.IsBlank(a.Target) {
			continue
		}
		stored := []ast.Expr{a.Value}
		if call := code.Call(a.Value); call != nil && code.CalleeName(fn.info, call) == "append" {
			stored = call.Args
		}
		if slices.ContainsFunc(stored, func(e ast.Expr) bool { return returned[code.Local(fn.info, e)] }) {
			return true
		}
	}
	return false
}

// inferOnlyFlushes finds out whether a method does no more than write out what it has buffered.
func (fn *function) inferOnlyFlushes() {
	recv := fn.sig.Recv()
	if recv == nil || fn.sig.Params().Len() > 0 || !code.HasMethod(recv.Type(), "Close") {
		return
	}
	var own []*ast.CallExpr
	writes := false
	for n := range code.All[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.SendStmt, *ast.GoStmt:
			return
		case *ast.CallExpr:
			name, spelling := code.CalleeName(fn.info, n), code.ShortName(n)
			receiver, _ := code.Method(fn.info, n)
			switch {
			case receiver != nil && code.Local(fn.info, receiver) == recv && spelling != "Write":
				own = append(own, n)
			case spelling == "Flush" || strings.HasPrefix(spelling, "Write") || strings.HasPrefix(name, "fmt.Fprint"):
				writes = true
			case strings.HasPrefix(name, "bytes.") || isPure(name) || fn.info.Types[n.Fun].IsType() || onlyBuffers(name):
			default:
				return
			}
			writes = writes || onlyBuffers(name)
		}
	}
	fn.OnlyFlushes = (writes || len(own) > 0) && !slices.ContainsFunc(own, func(call *ast.CallExpr) bool {
		callee := fn.callee(call)
		return callee == nil || !callee.OnlyFlushes
	})
}

func onlyBuffers(callee string) bool {
	return strings.HasPrefix(callee, "compress/") || strings.HasPrefix(callee, "archive/") && strings.Contains(callee, ".Writer.")
}
