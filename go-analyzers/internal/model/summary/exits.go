package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// terminators are the functions that the standard library promises never return.
var terminators = map[string]bool{
	"panic": true, "os.Exit": true, "syscall.Exit": true, "runtime.Goexit": true,
	"log.Fatal": true, "log.Fatalf": true, "log.Fatalln": true,
	"log.Panic": true, "log.Panicf": true, "log.Panicln": true,
	"log.Logger.Fatal": true, "log.Logger.Fatalf": true, "log.Logger.Fatalln": true,
	"log.Logger.Panic": true, "log.Logger.Panicf": true, "log.Logger.Panicln": true,
	"testing.common.FailNow": true, "testing.common.Fatal": true, "testing.common.Fatalf": true,
	"testing.common.Skip": true, "testing.common.Skipf": true, "testing.common.SkipNow": true,
	"testing.TB.FailNow": true, "testing.TB.Fatal": true, "testing.TB.Fatalf": true,
	"testing.TB.Skip": true, "testing.TB.Skipf": true, "testing.TB.SkipNow": true,
}

// Terminates reports whether call never returns, on any platform.
// [Summary.NeverReturns] is weaker: such a function may be one platform's stub.
func Terminates(info *types.Info, call *ast.CallExpr) bool {
	return terminators[code.CalleeName(info, call)]
}

func (fn *function) inferExits() {
	returns := false
	for n := range code.Own[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.ReturnStmt:
			returns = true
		case *ast.Ident:
			if n.Name == "recover" && fn.info.Uses[n] == types.Universe.Lookup("recover") {
				fn.Recovers = true
			}
		}
	}
	if call := lastCall(fn.body); call != nil && !returns {
		callee := fn.callee(call)
		fn.NeverReturns = Terminates(fn.info, call) || callee != nil && callee.NeverReturns
	}
}

// lastCall returns the call that is the last statement of body, or nil.
func lastCall(body *ast.BlockStmt) *ast.CallExpr {
	if len(body.List) > 0 {
		if stmt, ok := body.List[len(body.List)-1].(*ast.ExprStmt); ok {
			return code.Call(stmt.X)
		}
	}
	return nil
}
