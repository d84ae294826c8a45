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
	for _, n := range guard.Unconditional(fn.body) {
		for call := range code.Own[*ast.CallExpr](n) {
			callee := typeutil.Callee(fn.info, call)
			found = found || callee != nil && callee.Pkg() != nil && !trace.IsStandard(callee.Pkg())
		}
	}
	return found
}

func (fn *function) inferExits() {
	returns, defers := false, false
	for n := range code.Own[ast.Node](fn.body) {
		switch n := n.(type) {
		case *ast.ReturnStmt:
			returns = true
		case *ast.DeferStmt:
			defers = true
		case *ast.Ident:
			if n.Name == "recover" && fn.info.Uses[n] == types.Universe.Lookup("recover") {
				fn.out.Recovers = true
			}
		}
	}
	if !returns && fn.endsInExit(fn.body, defers) {
		call := code.SoleCall(fn.body.List[0])
		fn.out.NeverReturns = true
		fn.out.Stub = call != nil && code.CalleeName(fn.info, call) == "panic" && !fn.mentionsFailure(call)
	} else if fn.name != "" && promisesExit(fn.name) && fn.sig.Params().Len() > 0 && fn.sig.Results().Len() == 0 && !fn.takesCondition() {
		fn.out.NeverReturns = fn.delegates()
	}
}

// takesCondition tells an assertion from a logger.
func (fn *function) takesCondition() bool {
	return slices.ContainsFunc(slices.Collect(fn.sig.Params().Variables()), func(param *types.Var) bool { return code.IsBool(param.Type()) })
}

func (fn *function) mentionsFailure(n ast.Node) bool {
	for v := range code.Locals(fn.info, n) {
		if !code.Is[*types.Basic](v.Type()) {
			return true
		}
	}
	return false
}

// endsInExit reports whether each way through stmt ends in a call that never returns. Deferred code may recover.
func (fn *function) endsInExit(stmt ast.Stmt, defers bool) bool {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		call := code.Call(stmt.X)
		return call != nil && fn.Exits(call) && (!defers || known.ExitsProcess[code.CalleeName(fn.info, call)])
	case *ast.IfStmt:
		return stmt.Else != nil && fn.endsInExit(stmt.Body, defers) && fn.endsInExit(stmt.Else, defers)
	case *ast.SwitchStmt:
		for range code.Own[*ast.BranchStmt](stmt) {
			return false
		}
		isDefault := func(clause ast.Stmt) bool { return clause.(*ast.CaseClause).List == nil }
		goesOn := func(clause ast.Stmt) bool { return !fn.endsInExit(clause, defers) }
		return slices.ContainsFunc(stmt.Body.List, isDefault) && !slices.ContainsFunc(stmt.Body.List, goesOn)
	}
	return stmt != nil && fn.endsInExit(code.Last(stmt), defers)
}

// Graph returns a new graph of the paths through a function of the package.
func (in *Facts) Graph(sig *types.Signature, body *ast.BlockStmt) *paths.Graph {
	return paths.New(in.info, sig, body, paths.Callees{NeverNil: in.NeverNil, NeverReturns: in.Exits})
}
