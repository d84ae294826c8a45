package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/trace"
)

func (fn *function) inferWriters() {
	for i := range fn.Signature.Results().Len() {
		t := fn.Signature.Results().At(i).Type()
		isWriter := trace.HoldsBack(t) || code.TypeName(t) == "os.File" || types.IsInterface(t) && code.HasMethod(t, "Write")
		if isWriter && fn.out.Opens == nil {
			fn.out.Opens = fn.openerOfResult(i)
		}
	}
	if recv := fn.Signature.Recv(); recv != nil && code.IsOnlyError(fn.Signature.Results()) {
		fn.out.NeverFails = fn.Signature.Params().Len() == 0 && trace.IsWriteOnly(recv.Type()) && fn.returnsOnlyNil()
		fn.out.Flushes = code.HasField(recv.Type(), maxNesting, trace.HoldsBack) && !fn.returnsOnlyNil() && fn.flushes(recv)
	}
}

func (fn *function) returnsOnlyNil() bool {
	return len(fn.returnedValues(0)) == 0 && !fn.defersOnResult()
}

// maxNesting bounds how many structs deep a writer is looked for.
const maxNesting = 2

// flushes reports whether the method calls the Flush or Close of a writer in its receiver.
func (fn *function) flushes(recv *types.Var) bool {
	for _, e := range fn.Events(recv) {
		if (e.How == "Flush" || e.How == "Close") && !e.Wrapped && trace.HoldsBack(e.Path.TypeIn(recv.Type())) {
			return true
		}
		if e.Call != nil && code.IsError(fn.info.TypeOf(e.Call)) && fn.called(e.Call).Flushes {
			return true
		}
	}
	return false
}

// paramIndex returns the index of the parameter that e names, or -1.
func (fn *function) paramIndex(e ast.Expr) int {
	return code.IndexIn(fn.Signature.Params(), code.Local(fn.info, e))
}
