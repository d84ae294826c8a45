package summary

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Opener returns how call opens the given result for writing, or nil if it does not. sources are the assignments of
// the function around it.
func (in *Facts) Opener(call *ast.CallExpr, result int, sources code.Sources) *known.Opener {
	opener := in.opener(call, result, sources)
	if opener == nil || opener.ByFlags || opener.Kind == known.Pipe {
		return nil
	}
	return opener
}

// CloseFlushes reports whether the Close of t completes a writer that t holds.
func (in *Facts) CloseFlushes(t types.Type) bool {
	return code.HasField(t, maxNesting, trace.HoldsBack) && in.closeOf(t).Flushes
}

func (in *Facts) closeOf(t types.Type) *Summary {
	if method := code.MethodOf(t, "Close"); method != nil && !types.IsInterface(method.Signature().Recv().Type()) {
		return in.Function(method.Origin())
	}
	return nothing
}

// opener leaves ByFlags set where the flags of call are not seen to ask for writing.
func (in *Facts) opener(call *ast.CallExpr, result int, sources code.Sources) *known.Opener {
	opener, ok := known.Openers[code.CalleeName(in.info, in.Direct(call))]
	if !ok && in.called(call).Opens != nil {
		opener, ok = *in.called(call).Opens, true
	}
	if !ok || opener.Result != result {
		return in.openerByType(call, result)
	}
	if opener.Kind == known.FileWriter && opensNoFile(in.info, call, sources) {
		return &known.Opener{Kind: known.Pipe, Result: result, Sink: known.NoSink}
	}
	if flags := code.Argument(in.info, call, opener.Flags); opener.ByFlags && flags != nil {
		opener.ByFlags = !HasWriteFlag(in.info, flags, sources)
	}
	return &opener
}

// openerByType judges a call of which only the type of the result is known.
func (in *Facts) openerByType(call *ast.CallExpr, result int) *known.Opener {
	t := code.ValueType(in.info, call, result)
	if code.Signature(in.info, call) == nil || !code.HasMethod(t, "Close") || !trace.IsWriteOnly(t) && !in.CloseFlushes(t) {
		return nil
	}
	opener := &known.Opener{Kind: known.OtherWriter, Result: result, Sink: known.NoSink}
	if in.isPipe(t) {
		opener.Kind = known.Pipe
	}
	for i, arg := range code.Arguments(in.info, call) {
		if opener.Sink == known.NoSink && trace.IsWriter(in.info.TypeOf(arg)) {
			opener.Sink = i
		}
	}
	return opener
}

// isPipe reports whether the Close of the writer t has nothing to report.
func (in *Facts) isPipe(t types.Type) bool {
	method := code.MethodOf(t, "Close")
	return method != nil && (code.Name(method) == "io.PipeWriter.Close" || in.closeOf(t).NeverFails)
}

// openerOfResult returns an opener if every value that result i can have is a writer of one kind that was opened here.
func (fn *function) openerOfResult(i int) *known.Opener {
	var result *known.Opener
	for _, value := range fn.returnedValues(i) {
		opener := fn.openerOfValue(value)
		if opener == nil || result != nil && (result.Kind != opener.Kind || result.ByFlags != opener.ByFlags) {
			return nil
		}
		result = opener
		result.Result = i
	}
	return result
}

// openerOfValue describes a returned value in terms of the function's own parameters.
func (fn *function) openerOfValue(value code.Assignment) *known.Opener {
	pipe := &known.Opener{Kind: known.Pipe, Sink: known.NoSink}
	call := code.Call(value.Value)
	if call == nil {
		if t := fn.info.TypeOf(value.Value); trace.IsWriteOnly(t) && fn.isPipe(t) {
			return pipe
		}
		return nil
	}
	opener := fn.opener(call, value.Index, fn.Sources)
	if opener == nil {
		return nil
	}
	if opener.ByFlags {
		if opener.Flags = fn.paramIn(code.Argument(fn.info, call, opener.Flags)); opener.Flags < 0 {
			return nil
		}
	}
	sink := code.Argument(fn.info, call, opener.Sink)
	if opener.Sink = fn.paramIndex(sink); sink != nil && opener.Sink < 0 && trace.CannotFail(fn.info, sink) {
		return pipe
	}
	return opener
}

// paramIn returns the index of the first parameter that e, which may be nil, mentions, or -1.
func (fn *function) paramIn(e ast.Expr) int {
	if e != nil {
		for id := range code.Own[*ast.Ident](e) {
			if i := fn.paramIndex(id); i >= 0 {
				return i
			}
		}
	}
	return -1
}
