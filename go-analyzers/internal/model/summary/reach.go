package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Reach returns how far the effects of call go.
func (in *Facts) Reach(call *ast.CallExpr) trace.Reach {
	if reach, ok := in.knownReach(call); ok {
		return reach
	}
	if effects := in.effects(call.Fun); effects != nil {
		return effects.Reach
	}
	return trace.Anywhere
}

// knownReach answers for a callee whose body is not read. Reading and writing acquire nothing.
func (in *Facts) knownReach(call *ast.CallExpr) (trace.Reach, bool) {
	name, verb := code.CalleeName(in.info, call), known.Verb(code.ShortName(call))
	callee := typeutil.StaticCallee(in.info, call)
	switch {
	case in.info.Types[call.Fun].IsType(), known.Inert[name], trace.Prints(in.info, call):
		return trace.Nowhere, true
	case callee != nil && !in.isLibrary(callee), callee == nil && in.Literal(call.Fun) != nil:
		return trace.Anywhere, false
	case callee != nil && (trace.IsInMemory(callee.Pkg()) || known.Computing[callee.Pkg().Path()]) && !known.NotInert[name]:
		return trace.Nowhere, true
	case name == "error.Error", name != "" && (verb == "Read" || verb == "Write"):
		return trace.Nowhere, true
	}
	return trace.Anywhere, true
}

// reach finds out whether a function only works in memory. It asks its callees only if it makes, or is a method of,
// something that can be released.
func (fn *function) reach() trace.Reach {
	reach, locks, unlocks := trace.Nowhere, false, false
	writes := func(target ast.Expr) bool {
		reach = min(reach, fn.reachOfWrite(target))
		return true
	}
	var own []*ast.CallExpr
	ast.Inspect(fn.Body, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok {
			if name := code.CalleeName(fn.info, call); strings.HasPrefix(name, "sync.") && strings.HasSuffix(name, "ock") {
				locks, unlocks = locks || strings.HasSuffix(name, "Lock"), unlocks || strings.HasSuffix(name, "Unlock")
			} else if callee, ok := fn.knownReach(call); !ok {
				own = append(own, call)
			} else if reach = min(reach, callee); name == "delete" || name == "clear" {
				writes(&ast.StarExpr{X: call.Args[0]})
			}
		} else if code.Acts(n, writes) {
			reach = trace.Anywhere
		}
		lit, _ := n.(*ast.FuncLit)
		return reach != trace.Anywhere && !fn.returned[lit]
	})
	if reach == trace.Anywhere || locks != unlocks || len(own) > 0 && !fn.concernsResource() {
		return trace.Anywhere
	}
	for _, call := range own {
		switch fn.Reach(call) {
		case trace.Anywhere:
			return trace.Anywhere
		case trace.Receiver:
			receiver, _ := code.Method(fn.info, call)
			writes(&ast.StarExpr{X: receiver})
		}
	}
	return reach
}

func (fn *function) concernsResource() bool {
	recv := fn.Signature.Recv()
	return recv != nil && trace.CanEnd(recv.Type()) || code.HasType(fn.Signature.Results(), trace.CanEnd)
}

// reachOfWrite says whose memory a write to target changes.
func (fn *function) reachOfWrite(target ast.Expr) trace.Reach {
	place, ok := code.PlaceOf(fn.info, target)
	_, isName := target.(*ast.Ident)
	switch root := place.Root; {
	case !ok && isName:
		return trace.Nowhere // the x of a type switch
	case root == nil:
		return trace.Anywhere
	case root == fn.Signature.Recv() && !fn.leavesReceiver(target):
		return trace.Receiver
	case fn.Owns(root) && (isName || root.Kind() != types.ParamVar && root.Kind() != types.RecvVar && fn.isNew(root)):
		return trace.Nowhere
	}
	return trace.Anywhere
}

// leavesReceiver reports whether target goes through a pointer in the receiver, to memory that others may share.
func (fn *function) leavesReceiver(target ast.Expr) bool {
	return code.Any(code.Own[ast.Expr](target), func(outer ast.Expr) bool {
		place, _ := code.PlaceOf(fn.info, outer)
		return outer != target && place.Path != "" && code.Is[*types.Pointer](fn.info.TypeOf(outer))
	})
}

// isNew reports whether all that v is given is made here, and not looked up.
func (fn *function) isNew(v *types.Var) bool {
	sources := fn.Sources[v]
	isMade := len(sources) > 0 || !code.Is[*types.Pointer](v.Type())
	return isMade && !slices.ContainsFunc(sources, func(a code.Assignment) bool {
		_, isPlace := code.PlaceOf(fn.info, a.Value)
		return isPlace
	})
}
