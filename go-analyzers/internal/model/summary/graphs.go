package summary

import (
	"go/ast"
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
)

// Graph returns a new graph of the paths through a function of the package.
func (f *Facts) Graph(sig *types.Signature, body *ast.BlockStmt) *paths.Graph {
	info := f.in.info
	return paths.New(info, sig, body, paths.Callees{
		NeverNil:     f.NeverNil,
		NeverReturns: func(call *ast.CallExpr) bool { return neverReturns(info, call, f.Callee) },
	})
}

func (fn *function) graph() *paths.Graph {
	return paths.New(fn.info, fn.sig, fn.body, paths.Callees{
		NeverNil:     fn.neverNil,
		NeverReturns: func(call *ast.CallExpr) bool { return neverReturns(fn.info, call, fn.callee) },
	})
}

// neverReturns also believes the names by which loggers promise it, since they exit through hooks and interfaces.
func neverReturns(info *types.Info, call *ast.CallExpr, summary func(*ast.CallExpr) *Summary) bool {
	name := strings.ToLower(code.ShortName(call))
	if Terminates(info, call) || isFatal(name) || strings.HasPrefix(name, "panic") || name == "exit" || name == "failnow" {
		return true
	}
	callee := summary(call)
	return callee != nil && callee.NeverReturns
}

func isFatal(name string) bool {
	return strings.HasPrefix(name, "fatal") || strings.HasSuffix(name, "fatalf") || strings.HasSuffix(name, "fatalln")
}

// Unwinds reports whether call ends its goroutine in a way that runs the deferred calls.
func Unwinds(info *types.Info, call *ast.CallExpr) bool {
	name := code.CalleeName(info, call)
	return Terminates(info, call) && !strings.HasSuffix(name, ".Exit") && !(strings.HasPrefix(name, "log.") && strings.Contains(name, ".Fatal"))
}
