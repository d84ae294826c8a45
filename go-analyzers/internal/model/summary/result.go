package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
)

// NeverNil reports whether the error e is certainly not nil, whatever the local variables hold.
func (in *Facts) NeverNil(e ast.Expr) bool {
	e = code.Unconvert(in.info, e)
	t := in.info.TypeOf(e)
	if t == nil || code.IsNil(in.info, e) || code.Is[*types.Tuple](t) {
		return false
	}
	// A value of concrete type makes a non-nil interface, even a nil pointer.
	if !types.IsInterface(t) || code.IsGlobal(code.Object(in.info, e)) {
		return true
	}
	call := code.Call(e)
	if call == nil {
		return false
	}
	switch code.CalleeName(in.info, call) {
	case "errors.New", "fmt.Errorf", "google.golang.org/grpc/status.Error", "google.golang.org/grpc/status.Errorf":
		return true
	}
	return in.called(call).NeverNil
}

// returnedValues lists the expressions whose value may become result i.
func (fn *function) returnedValues(i int) (values []code.Assignment) {
	seen := map[*types.Var]bool{}
	var add func(list ...code.Assignment)
	add = func(list ...code.Assignment) {
		for _, value := range list {
			if v := code.Local(fn.info, value.Value); len(fn.Sources[v]) == 0 && !code.IsNil(fn.info, value.Value) {
				values = append(values, value)
			} else if !seen[v] {
				seen[v] = true
				add(fn.Sources[v]...)
			}
		}
	}
	for _, ret := range fn.ReturnStmts {
		if len(ret.Results) > 0 {
			add(code.Returned(ret, i))
		} else if result := fn.Signature.Results().At(i); !seen[result] {
			seen[result] = true
			add(fn.Sources[result]...)
		}
	}
	return values
}

func (fn *function) inferReturnedFunction() {
	values := fn.returnedValues(0)
	fn.returned = map[*ast.FuncLit]bool{}
	merged, known := &Summary{}, len(values) > 0
	for _, value := range values {
		if lit := code.Literal(value.Value); lit != nil {
			fn.returned[lit] = true
		}
		if s := fn.value(value.Value); s != nil {
			merged.merge(s)
		} else {
			known = false
		}
	}
	if known {
		fn.out.Returns = merged
	}
	fn.out.Undoes = len(values) > 0 && !slices.ContainsFunc(values, func(value code.Assignment) bool {
		return !fn.undoes(value.Value)
	})
}

// merge adds to s what another function that may stand in its place does.
func (s *Summary) merge(other *Summary) {
	s.Recovers = s.Recovers || other.Recovers
	if s.Format == nil {
		s.Format = other.Format
	}
	if s.Params == nil {
		s.Params = slices.Clone(other.Params)
		return
	}
	for i := range min(len(s.Params), len(other.Params)) {
		if !s.Params[i].Now.Has(Writes) {
			s.Params[i].Write = other.Params[i].Write
		}
		s.Params[i].Now |= other.Params[i].Now
		s.Params[i].Change |= other.Params[i].Change
	}
}

// defersOnResult reports whether deferred code may change the function's first result.
func (fn *function) defersOnResult() bool {
	return slices.ContainsFunc(fn.Names(fn.Signature.Results().At(0)), func(c inspector.Cursor) bool {
		_, isDeferred := code.Around[*ast.DeferStmt](c)
		return isDeferred
	})
}
