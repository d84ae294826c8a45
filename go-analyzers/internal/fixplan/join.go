package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// chooseJoin settles how the error of value is combined with a failure, in code at the places.
// That of a writer which may only repeat the failure in other words is not: the first error is kept.
func (f *function) chooseJoin(keep *Keep, value ast.Expr, places ...token.Pos) {
	calls, _ := f.operationsIn(value)
	for _, call := range calls {
		for _, t := range f.targetsOf(call, map[*ast.FuncLit]bool{}) {
			if !f.mayEcho(t) {
				continue
			}
			callee := f.facts.Callee(t.call)
			if own := typeNameOf(f.info.TypeOf(t.value)); own == nil || own.Pkg() != f.pkg || callee == nil || callee.Flushes || callee.Receiver.Fields != nil {
				return
			}
			if !f.predates("go1.20") {
				keep.Repeats = f.standard("errors", places...)
			}
		}
	}
	keep.Join = f.join(places...)
}

// join gives the package whose Join the file already imports, or else the standard one. It is nil before Go 1.20.
func (f file) join(places ...token.Pos) *Package {
	for _, imported := range f.imports() {
		fn, ok := imported.Imported().Scope().Lookup("Join").(*types.Func)
		if !ok || isStandard(fn) && f.predates("go1.20") || types.TypeString(unnamed(fn.Signature()), nil) != "func(...error) error" {
			continue
		}
		if !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.lookup(imported.Name(), pos) != imported }) {
			return &Package{Name: imported.Name(), Path: imported.Imported().Path()}
		}
	}
	if f.predates("go1.20") {
		return nil
	}
	return f.standard("errors", places...)
}

// unnamed gives sig without the names of its parameters and results.
func unnamed(sig *types.Signature) *types.Signature {
	strip := func(list *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range list.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(sig.Params()), strip(sig.Results()), sig.Variadic())
}
