package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A function is one body that is being summarised.
type function struct {
	*Facts
	*trace.Func
	out      *Summary
	returned map[*ast.FuncLit]bool // the literals that it returns
}

func (in *Facts) bodyOf(lit *ast.FuncLit) *function {
	return &function{Facts: in, Func: in.tracer.New(in.info.TypeOf(lit).(*types.Signature), lit.Body)}
}

// infer works out the summary of one body. The standard library's errors and resources go by package known.
func (in *Facts) infer(node ast.Node, sig *types.Signature, body *ast.BlockStmt) *Summary {
	out, isStandard := &Summary{}, trace.IsStandard(in.pkg)
	fn := &function{Facts: in, Func: in.tracer.New(sig, body), out: out}
	fn.inferExits(node)
	out.OnlyRecovers = out.Recovers && fn.onlyRecovers()
	out.LosesPanic = out.Recovers && fn.swallow(nil) != nil
	if code.IsOnlyError(sig.Results()) {
		fn.inferWrapping()
	} else if sig.Results().Len() == 1 && code.Is[*types.Signature](sig.Results().At(0).Type()) {
		fn.inferReturnedFunction()
	}
	for param := range sig.Params().Variables() {
		out.Params = append(out.Params, fn.inferParam(param))
	}
	out.Params = unlessZero(out.Params)
	out.Format, out.Sentinel = fn.format(), fn.sentinel()
	out.AcceptsNil = sig.Recv() != nil && code.Is[*types.Pointer](sig.Recv().Type()) && !fn.dereferences(sig.Recv())
	fn.inferWriters()
	if in.isChecked || !isStandard {
		fn.inferEffects()
		out.Effects.Reach, out.Holdings = fn.reach(), fn.holdings()
	}
	if !isStandard {
		fn.inferNilResults()
		out.Forgives, out.TypedNil = fn.forgives(), fn.mayReturnTypedNil()
		out.Renames = code.Any(fn.Cursor.Preorder((*ast.CallExpr)(nil)), func(c inspector.Cursor) bool {
			return in.Renames(c.Node().(*ast.CallExpr))
		})
	}
	return out
}

func (fn *function) inferParam(v *types.Var) Param {
	p, t, results := fn.inferPointer(v), v.Type(), fn.Signature.Results()
	p.Dereferenced = fn.isDereferenced(v)
	p.OnlyCalled = code.Is[*types.Signature](t) && fn.IsOnlyCalled(v, func(by edge.Kind) bool { return by != edge.GoStmt_Call })
	p.NilForNil = code.IsError(t) && code.IsOnlyError(results) && !fn.defersOnResult() && fn.passesOn(v, paths.Zero)
	if !fn.out.Recovers {
		p.CommitsIfNil = (code.IsError(t) || code.IsErrorPointer(t)) && fn.commitsIfNil(v)
		p.OnlyNoted = code.IsAny(t) && results.Len() == 0 && fn.isOnlyNoted(v)
	}
	return p
}

// unlessZero returns list, or nil if none of its items says anything.
func unlessZero[T comparable](list []T) []T {
	if slices.ContainsFunc(list, func(item T) bool { return item != *new(T) }) {
		return list
	}
	return nil
}
