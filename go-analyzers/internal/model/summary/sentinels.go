package summary

import (
	"go/ast"
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/sentinel"
)

func (fn *function) sentinel() string {
	result, index := code.ErrorResult(fn.Signature)
	if result == nil || known.Networking[fn.pkg.Path()] {
		return "" // callers go by the package
	}
	seen := map[*types.Var]bool{}
	var inVariable func(e ast.Expr) string
	first := func(values []code.Assignment) (name string) {
		for _, value := range values {
			if name == "" {
				name = fn.Sentinel(value.Value, inVariable)
			}
		}
		return name
	}
	inVariable = func(e ast.Expr) string {
		v := code.Local(fn.info, e)
		if seen[v] {
			return ""
		}
		seen[v] = true
		return first(fn.Sources[v])
	}
	return first(fn.returnedValues(index))
}

// Sentinel names an error that callers may compare with ==, and that e may be. It returns "" if there is none.
// inVariable answers for a local variable.
func (in *Facts) Sentinel(e ast.Expr, inVariable func(ast.Expr) string) string {
	info := in.info
	e = code.Unconvert(info, e)
	if code.Local(info, e) != nil {
		return inVariable(e)
	}
	if obj := code.Object(info, e); obj != nil {
		return sentinel.Named(obj)
	}
	if field, ok := e.(*ast.SelectorExpr); ok {
		return sentinel.StoredIn(info.TypeOf(field.X))
	}
	call := code.Call(e)
	if call == nil {
		return sentinel.OfType(info.TypeOf(e))
	}
	name := sentinel.Promised(info, call)
	if name != "" {
		return name
	}
	callee := in.Callee(call)
	if callee == nil && known.Iterates[known.Verb(code.ShortName(call))] {
		return sentinel.EndOfInput // the name tells a reader or an iterator
	} else if callee != nil && !known.ReadsToEnd[code.CalleeName(info, call)] {
		name = callee.Sentinel
	}
	if strings.HasPrefix(code.CalleeName(info, call), "fmt.") || callee != nil && callee.NeverNil {
		return name
	}
	for _, arg := range call.Args {
		if literal := code.Literal(arg); literal != nil {
			// A callback's error comes back.
			for ret := range code.Own[*ast.ReturnStmt](literal.Body) {
				for _, value := range ret.Results {
					if name == "" && code.ImplementsError(info.TypeOf(value)) {
						name = in.Sentinel(value, inVariable)
					}
				}
			}
		} else if name == "" && code.IsError(info.TypeOf(arg)) {
			name = in.Sentinel(arg, inVariable)
		}
	}
	return name
}
