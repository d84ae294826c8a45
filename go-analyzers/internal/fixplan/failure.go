package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/sentinel"
	"govet-defer/go-analyzers/internal/model/summary"
)

// keepsLoneFailure shows that a failure which comes alone stays the same value for all who could tell.
// Whether the folder's code compares it is asked later: see [plan.Wraps].
func (f *function) keepsLoneFailure(c change) doubt {
	for _, d := range c.delivered {
		if d.Change.Has(summary.Erases) {
			return "The deferred code would replace a failure that the caller gets today."
		}
		for _, op := range d.Operations {
			for _, t := range f.targets(d, op) {
				if op.Joined && f.mayEcho(t) {
					return doubtf("The %s of %s may only repeat the function's failure, which it would replace or be joined to.", t.method, t.value)
				}
				if op.Joined && t.method == "Close" && !op.OnSuccess && !f.toleratesEnded(t) && (f.mayBeNil(t) || f.mayBeEnded(t)) {
					return doubtf("%s may be nil or closed, and the error for that would be joined to the function's failure.", t.value)
				}
			}
		}
	}
	// A template wraps on purpose, so callers in other packages do not count against it.
	wraps := c.toResult().Has(summary.Wraps)
	if c.template && sentinel.MustStayBare(f.flow) || wraps && f.comparedByCallers() {
		return "Callers may compare this function's error with ==, and it would be wrapped."
	}
	return ""
}

// mayEcho reports whether the operation may fail only because the body has, as a writer does that keeps its failure.
func (f *function) mayEcho(t target) bool {
	switch held := f.info.TypeOf(t.value); t.method {
	case "Flush", "Err", "Error":
		return true
	case "Close":
		return code.HasMethod(held, "Write") && !code.HasMethod(held, "Read") || code.HasMethod(held, "Flush") && isStandard(typeNameOf(held))
	}
	return false
}

func typeNameOf(t types.Type) types.Object {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

func (f *function) findComparedByCallers() bool {
	return sentinel.MustStayBare(f.flow) || f.returnsExportedError()
}

// returnsExportedError reports whether other packages can call the function, and name an error that it returns.
func (f *function) returnsExportedError() bool {
	if decl, ok := f.node.(*ast.FuncDecl); !ok || !decl.Name.IsExported() || f.pkg.Name() == "main" {
		return false
	}
	isExported := func(e ast.Expr) bool {
		obj := code.Object(f.info, e)
		return code.IsGlobal(obj) && obj.Exported() && code.ImplementsError(obj.Type())
	}
	return slices.ContainsFunc(f.returns, func(ret *ast.ReturnStmt) bool {
		return slices.ContainsFunc(ret.Results, func(e ast.Expr) bool {
			v := code.Local(f.info, e)
			return isExported(e) || v != nil && slices.ContainsFunc(f.sourcesOf(v), isExported)
		})
	})
}
