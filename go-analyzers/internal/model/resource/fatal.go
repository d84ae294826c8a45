package resource

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
)

// endsProcess reports whether the process exits when fn returns.
func endsProcess(pass *analysis.Pass, fn *flow.Func) bool {
	decl, ok := fn.Node.(*ast.FuncDecl)
	return ok && decl.Recv == nil && (decl.Name.Name == "main" && pass.Pkg.Name() == "main" || decl.Name.Name == "TestMain")
}

// EndsProgram reports whether the process exits after exit, which frees r as well as its release would have.
func (r *Resource) EndsProgram(exit Exit) bool {
	if _, returns := exit.Stmt.(*ast.ReturnStmt); !returns {
		return false
	}
	r.pkg.fatal.mu.Lock()
	defer r.pkg.fatal.mu.Unlock()
	return endsProcess(r.pkg.pass, r.Func) || exit.Fails && r.Kind != Temporary && r.pkg.fatal.has(r.Func)
}

// InMain reports whether the process exits when the function that acquires r returns.
func (r *Resource) InMain() bool { return endsProcess(r.pkg.pass, r.Func) }

func runsCommand(fn *flow.Func) bool {
	params := fn.Signature.Params()
	return params.Len() > 0 && known.Commands[strings.TrimPrefix(types.TypeString(params.At(0).Type(), (*types.Package).Name), "*")]
}

// fatalFailures knows the functions of a package whose every failure makes the process exit.
type fatalFailures struct {
	mu       sync.Mutex
	pass     *analysis.Pass
	mentions map[types.Object][]mention // nil until it is first needed
	known    map[*flow.Func]bool
}

// A mention is a place that names a function. Its caller is nil outside any function.
type mention struct {
	id     *ast.Ident
	caller *flow.Func
}

func (x *fatalFailures) has(fn *flow.Func) bool {
	if fatal, ok := x.known[fn]; ok {
		return fatal
	}
	x.known[fn] = false // for a function that calls itself
	x.known[fn] = endsProcess(x.pass, fn) || runsCommand(fn) || x.callersExit(fn)
	return x.known[fn]
}

func (x *fatalFailures) callersExit(fn *flow.Func) bool {
	decl, ok := fn.Node.(*ast.FuncDecl)
	if !ok || fn.Result == nil || decl.Name.IsExported() && (x.pass.Pkg.Name() != "main" || decl.Recv != nil) {
		return false
	}
	mentions := x.mentionsOf(fn.Info.Defs[decl.Name])
	return len(mentions) > 0 && !slices.ContainsFunc(mentions, func(m mention) bool { return !x.exitsOnFailure(m) })
}

func (x *fatalFailures) mentionsOf(obj types.Object) []mention {
	if x.mentions != nil {
		return x.mentions[obj]
	}
	x.mentions = map[types.Object][]mention{}
	callers := map[*ast.Ident]*flow.Func{}
	for _, fn := range flow.Of(x.pass).Funcs {
		for id := range code.Own[*ast.Ident](fn.Body) {
			if _, ok := fn.Info.Uses[id].(*types.Func); ok {
				callers[id] = fn
			}
		}
	}
	for id, used := range x.pass.TypesInfo.Uses {
		if fn, ok := used.(*types.Func); ok && fn.Pkg() == x.pass.Pkg && !code.InTestFile(x.pass.Fset, id.Pos()) {
			x.mentions[fn.Origin()] = append(x.mentions[fn.Origin()], mention{id, callers[id]})
		}
	}
	return x.mentions[obj]
}

// exitsOnFailure reports whether m is a call after whose failure the caller exits, or fails in turn and that is fatal.
func (x *fatalFailures) exitsOnFailure(m mention) bool {
	if m.caller == nil {
		return false
	}
	f, fun := m.caller, m.caller.CursorAt(m.id)
	if fun.ParentEdgeKind() == edge.SelectorExpr_Sel {
		fun = fun.Parent()
	}
	if fun.ParentEdgeKind() != edge.CallExpr_Fun {
		return false
	}
	g, at := f.Paths(), fun.Parent()
	call, node := at.Node(), g.NodeAt(at)
	if _, ok := at.Parent().Node().(*ast.ReturnStmt); ok {
		return x.has(m.caller)
	}
	if outer, ok := at.Parent().Node().(*ast.CallExpr); ok && f.Facts.Exits(outer) {
		return true // log.Fatal(run())
	}
	var failed paths.Known
	for a := range code.Assignments(node) {
		if v := code.Local(f.Info, a.Target); a.Value == call && v != nil && code.IsError(v.Type()) {
			failed = failed.WithVar(v, paths.NonZero)
		}
	}
	if failed == nil {
		return false
	}
	for n, facts := range g.From(node, failed, paths.Search{}) {
		ret, returns := n.(*ast.ReturnStmt)
		if n == node || returns && !endsProcess(x.pass, m.caller) && !(f.Fails(g, ret, facts) && x.has(m.caller)) {
			return false
		}
	}
	return !g.Exhausted()
}
