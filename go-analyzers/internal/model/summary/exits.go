package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Exits reports whether call never returns.
func (in *Facts) Exits(call *ast.CallExpr) bool {
	if name := code.CalleeName(in.info, call); known.ExitsProcess[name] || known.Unwinds[name] {
		return true
	}
	// A chain such as log.Fatal().Msg("…") exits at its end.
	if receiver, _ := code.Method(in.info, call); code.Call(receiver) != nil && trace.Prints(in.info, call) {
		for link := code.Call(receiver); link != nil; link = code.Call(receiver) {
			if name := code.ShortName(link); name == "Fatal" || name == "Panic" {
				return true
			}
			receiver, _ = code.Method(in.info, link)
		}
	}
	if callee := in.Callee(call); callee != nil {
		return callee.NeverReturns
	}
	name := code.ShortName(call)
	return promisesExit(name) && (len(call.Args) > 0 || name == "FailNow")
}

func promisesExit(name string) bool { return known.Exits[strings.ToUpper(name[:1])+name[1:]] }

// delegates reports whether every run of the function goes on in other code than the standard library's. A logger's
// Fatal exits there, through hooks and interfaces.
func (fn *function) delegates() (found bool) {
	for _, n := range guard.Unconditional(fn.Body) {
		for call := range code.Own[*ast.CallExpr](n) {
			callee := typeutil.Callee(fn.info, call)
			found = found || callee != nil && callee.Pkg() != nil && !trace.IsStandard(callee.Pkg())
		}
	}
	return found
}

func (fn *function) inferExits(node ast.Node) {
	fn.out.Recovers = fn.Recover() != nil
	params := fn.Signature.Params()
	if decl, ok := node.(*ast.FuncDecl); len(fn.ReturnStmts) == 0 && fn.endsInExit(fn.Body) {
		call, isFailure := code.SoleCall(fn.Body.List[0]), func(v *types.Var) bool { return !code.Is[*types.Basic](v.Type()) }
		fn.out.NeverReturns = true
		fn.out.Stub = call != nil && code.CalleeName(fn.info, call) == "panic" && !code.Any(code.Locals(fn.info, call), isFailure)
	} else if ok && promisesExit(decl.Name.Name) && params.Len() > 0 && fn.Signature.Results().Len() == 0 {
		fn.out.NeverReturns = !code.HasType(params, code.IsBool) && fn.delegates() // what takes a condition is an assertion
	}
}

// endsInExit reports whether each way through stmt ends in a call that never returns. Deferred code may recover.
func (fn *function) endsInExit(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		call := code.Call(stmt.X)
		return call != nil && fn.Exits(call) &&
			(known.ExitsProcess[code.CalleeName(fn.info, call)] || !code.Has[*ast.DeferStmt](fn.Body))
	case *ast.IfStmt:
		return stmt.Else != nil && fn.endsInExit(stmt.Body) && fn.endsInExit(stmt.Else)
	case *ast.SwitchStmt:
		isDefault := func(clause ast.Stmt) bool { return clause.(*ast.CaseClause).List == nil }
		goesOn := func(clause ast.Stmt) bool { return !fn.endsInExit(clause) }
		return !code.Has[*ast.BranchStmt](stmt) &&
			slices.ContainsFunc(stmt.Body.List, isDefault) && !slices.ContainsFunc(stmt.Body.List, goesOn)
	}
	return stmt != nil && fn.endsInExit(code.Last(stmt))
}

// Graph returns a new graph of the paths through a function of the package.
func (in *Facts) Graph(sig *types.Signature, body *ast.BlockStmt) *paths.Graph {
	return paths.New(in.info, sig, body, paths.Callees{Nilness: in.nilness, NeverReturns: in.Exits})
}
