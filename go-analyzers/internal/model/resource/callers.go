package resource

import (
	"go/ast"
	"go/types"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// A caller is a place that names one of the package's functions.
type caller struct {
	fn   *flow.Func       // nil outside any function
	call inspector.Cursor // not valid where the function is only named
}

// callers knows where the functions of a package are named, outside its tests.
type callers struct {
	mentions func() map[*types.Func][]*ast.Ident
	around   func() map[*ast.Ident]*flow.Func
}

func newCallers(pass *analysis.Pass) callers {
	return callers{
		mentions: sync.OnceValue(func() map[*types.Func][]*ast.Ident {
			mentions := map[*types.Func][]*ast.Ident{}
			for id, used := range pass.TypesInfo.Uses {
				if fn, ok := used.(*types.Func); ok && fn.Pkg() == pass.Pkg && !code.InTestFile(pass.Fset, id.Pos()) {
					mentions[fn.Origin()] = append(mentions[fn.Origin()], id)
				}
			}
			return mentions
		}),
		around: sync.OnceValue(func() map[*ast.Ident]*flow.Func {
			around := map[*ast.Ident]*flow.Func{}
			for _, fn := range flow.Of(pass).Funcs {
				for id := range code.Own[*ast.Ident](fn.Body) {
					if _, ok := fn.Info.Uses[id].(*types.Func); ok {
						around[id] = fn
					}
				}
			}
			return around
		}),
	}
}

func (c callers) of(fn *types.Func) (list []caller) {
	for _, id := range c.mentions()[fn] {
		found := caller{fn: c.around()[id]}
		if found.fn != nil {
			fun := found.fn.CursorAt(id)
			if fun.ParentEdgeKind() == edge.SelectorExpr_Sel {
				fun = fun.Parent()
			}
			if fun.ParentEdgeKind() == edge.CallExpr_Fun {
				found.call = fun.Parent()
			}
		}
		list = append(list, found)
	}
	return list
}
