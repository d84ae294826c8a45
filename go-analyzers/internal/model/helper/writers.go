package helper

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/writer"
)

func (fn *function) inferWriters() {
	var uses map[*types.Var][]writer.Use
	for i := range fn.sig.Params().Len() {
		param := fn.sig.Params().At(i)
		if !writer.IsConcrete(param.Type()) {
			continue
		}
		if uses == nil {
			uses = writer.UsesIn(fn.info, fn.body, fn.writerActions)
		}
		for _, use := range uses[param] {
			fn.param(i).Writer |= use.Actions
		}
	}
	for i := range fn.sig.Results().Len() {
		t := fn.sig.Results().At(i).Type()
		isWriter := writer.IsConcrete(t) || types.IsInterface(t) && !code.IsError(t) && code.HasMethod(t, "Write")
		if isWriter && fn.Opens == nil {
			fn.Opens = fn.openerOfResult(i)
		}
	}
}

// openerOfResult returns an opener if every value that result i can have is a writer that was opened here.
func (fn *function) openerOfResult(i int) *writer.Opener {
	var result *writer.Opener
	for _, value := range fn.returnedValues(i) {
		call := code.Call(value.Value)
		if call == nil {
			return nil
		}
		inner := fn.opener(call, fn.sources())
		if inner == nil || inner.Result != value.Index || result != nil && result.Kind != inner.Kind {
			return nil
		}
		result = &writer.Opener{Kind: inner.Kind, Result: i, Sink: writer.NoSink}
		if inner.Sink != writer.NoSink && inner.Sink < len(call.Args) {
			sink := call.Args[inner.Sink]
			if writer.CannotFail(fn.info, sink) && fn.paramIndex(sink) < 0 {
				return nil
			}
			result.Sink = fn.paramIndex(sink)
		}
	}
	return result
}

// paramIndex returns the index of the parameter that e names, or -1.
func (fn *function) paramIndex(e ast.Expr) int {
	return slices.Index(slices.Collect(fn.sig.Params().Variables()), code.Local(fn.info, e))
}

func (in *inference) opener(call *ast.CallExpr, sources code.Sources) *writer.Opener {
	if opener, known := writer.Standard(in.info, call, sources); known {
		return opener
	}
	if callee := in.callee(call); callee != nil {
		return callee.Opens
	}
	return nil
}

func (in *inference) writerActions(call *ast.CallExpr, i int) writer.Actions {
	callee := in.callee(call)
	if callee == nil {
		return writer.HandsOver
	}
	return callee.Param(i).Writer
}
