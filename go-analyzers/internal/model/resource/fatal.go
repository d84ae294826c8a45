package resource

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// InMain reports whether the process exits when the function that acquires r returns.
func (r *Resource) InMain() bool { return r.pkg.isMain(r.Func) }

// EndsProgram reports whether the process exits after exit, which frees r as well as its release would have.
func (r *Resource) EndsProgram(exit Exit) bool {
	_, returns := exit.Stmt.(*ast.ReturnStmt)
	isLast := r.pkg.allCallers(r.Func, nil, func(c flow.Mention, _ []*flow.Func) bool { return isExitsArgument(c) })
	return returns && (r.InMain() || r.endsWithProcess() && (isLast || exit.Fails && r.pkg.failureIsFatal(r.Func, nil)))
}

// endsWithProcess is false of a temporary file, and of a lock that can fail, which another process or a server holds.
func (r *Resource) endsWithProcess() bool {
	return r.Kind == Value || r.Kind == Lock && !r.CanFail()
}

// IsAcquiredOnce reports whether a run of the program comes to the acquisition at most once, so that leaks do not add up.
func (r *Resource) IsAcquiredOnce() bool {
	return !code.InLoop(r.at) && r.pkg.runsOnce(r.Func, nil)
}

func (p *Package) isMain(fn *flow.Func) bool {
	decl, ok := fn.Node.(*ast.FuncDecl)
	return ok && decl.Recv == nil && (decl.Name.Name == "main" && p.pass.Pkg.Name() == "main" || decl.Name.Name == "TestMain")
}

func runsCommand(fn *flow.Func) bool {
	params := fn.Signature.Params()
	return params.Len() > 0 &&
		known.Commands[strings.TrimPrefix(types.TypeString(params.At(0).Type(), (*types.Package).Name), "*")]
}

// maxCallers bounds how far callers are followed.
const maxCallers = 6

// allCallers reports whether fn has callers, all of them in the package, and each passes the test. callees leads to fn.
func (p *Package) allCallers(fn *flow.Func, callees []*flow.Func, test func(flow.Mention, []*flow.Func) bool) bool {
	decl, ok := fn.Node.(*ast.FuncDecl)
	isPrivate := ok && (!decl.Name.IsExported() || p.pass.Pkg.Name() == "main" && decl.Recv == nil)
	if !isPrivate || len(callees) == maxCallers || slices.Contains(callees, fn) {
		return false
	}
	list := p.callersOf(fn)
	fails := func(c flow.Mention) bool { return !c.Call.Valid() || !test(c, append(callees, fn)) }
	return len(list) > 0 && !slices.ContainsFunc(list, fails)
}

func (p *Package) runsOnce(fn *flow.Func, callees []*flow.Func) bool {
	return p.isMain(fn) || runsCommand(fn) || fn.Name() == "init" && fn.Signature.Recv() == nil ||
		p.allCallers(fn, callees, func(c flow.Mention, callees []*flow.Func) bool {
			return !code.InLoop(c.Call) && p.runsOnce(c.In, callees)
		})
}

// failureIsFatal reports whether every failure of fn makes the process exit.
func (p *Package) failureIsFatal(fn *flow.Func, callees []*flow.Func) bool {
	return p.isMain(fn) || runsCommand(fn) || fn.Result != nil && p.allCallers(fn, callees, p.exitsOnFailure)
}

// isExitsArgument recognises os.Exit(run()).
func isExitsArgument(c flow.Mention) bool {
	outer, ok := c.Call.Parent().Node().(*ast.CallExpr)
	return ok && c.In.Facts.Exits(outer)
}

// exitsOnFailure reports whether the caller exits after the call has failed, or fails in turn and that is fatal.
func (p *Package) exitsOnFailure(c flow.Mention, callees []*flow.Func) bool {
	_, index := code.ErrorResult(code.Signature(c.In.Info, c.Call.Node().(*ast.CallExpr)))
	err := code.Local(c.In.Info, code.Target(c.Call, index))
	if err == nil {
		return isExitsArgument(c) || c.Call.ParentEdgeKind() == edge.ReturnStmt_Results && p.failureIsFatal(c.In, callees)
	}
	g, returns := c.In.Paths(), false
	reached := g.From(g.NodeAt(c.Call), paths.Known{}.WithVar(err, paths.NonZero), paths.Search{})
	for ret, facts := range reached.Returns() {
		if returns = true; !p.isMain(c.In) && !c.In.Fails(g, ret, facts) {
			return false
		}
	}
	_, triesAgain := reached[g.NodeAt(c.Call)]
	return !triesAgain && !g.Exhausted() && (!returns || p.failureIsFatal(c.In, callees))
}

// callersOf lists the mentions of fn outside the package's tests.
func (p *Package) callersOf(fn *flow.Func) []flow.Mention {
	return slices.DeleteFunc(fn.Callers(), func(m flow.Mention) bool { return code.InTestFile(p.pass.Fset, m.Ident.Pos()) })
}
