package summary

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

var formatters = map[string]*Format{
	"fmt.Errorf":  {Wraps: true},
	"fmt.Sprintf": {},
	"fmt.Printf":  {},
	"fmt.Fprintf": {Param: 1},
	"fmt.Appendf": {Param: 1},
}

// format finds the call to which the function hands on both a format and its variadic arguments.
func (fn *function) format() (format *Format) {
	params := fn.Signature.Params()
	if !fn.Signature.Variadic() || params.Len() < 2 || !code.IsAny(code.Elem(params.At(params.Len()-1).Type())) {
		return nil
	}
	args := params.At(params.Len() - 1)
	for call := range code.All[*ast.CallExpr](fn.Body) {
		if use := fn.forwardedFormat(call, args); use != nil {
			// Of two uses, believe the one that allows more.
			format = cmp.Or(format, use)
			format.Wraps, format.Optional = format.Wraps || use.Wraps, format.Optional || fn.testsLength(args)
		}
	}
	return format
}

func (fn *function) forwardedFormat(call *ast.CallExpr, args *types.Var) *Format {
	if !call.Ellipsis.IsValid() {
		return nil
	}
	inner := cmp.Or(formatters[code.CalleeName(fn.info, call)], fn.called(call).Format)
	if inner == nil {
		return nil
	}
	format := new(*inner)
	text, operands := code.Argument(fn.info, call, inner.Param), call.Args[len(call.Args)-1]
	if !fn.readFormat(text, format) || !fn.readOperands(operands, args, format, 0) {
		return nil
	}
	return format
}

// readFormat matches e against constant + parameter + constant, and records the three in format.
func (fn *function) readFormat(e ast.Expr, format *Format) bool {
	if sum, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && sum.Op == token.ADD {
		if text := fn.info.Types[sum.Y].Value; text != nil {
			format.Suffix = constant.StringVal(text) + format.Suffix
			return fn.readFormat(sum.X, format)
		}
		if text := fn.info.Types[sum.X].Value; text != nil {
			format.Prefix += constant.StringVal(text)
			return fn.readFormat(sum.Y, format)
		}
		return false
	}
	format.Param = fn.paramIndex(e)
	return format.Param >= 0 && len(fn.Sources[code.Local(fn.info, e)]) == 0
}

// maxCopies bounds how many variables the arguments are followed through.
const maxCopies = 4

// readOperands matches e against the variadic parameter args, or a copy of it, with operands added at either end.
func (fn *function) readOperands(e ast.Expr, args *types.Var, format *Format, copies int) bool {
	if v := code.Local(fn.info, e); v != nil {
		sources := fn.Sources[v]
		if len(sources) == 0 || v == args && copies > 0 && len(sources) == 1 && code.Within(e, sources[0].Value) {
			return v == args
		}
		return len(sources) == 1 && copies < maxCopies && fn.readOperands(sources[0].Value, args, format, copies+1)
	}
	call := code.Call(e)
	if call == nil {
		return false
	}
	switch code.CalleeName(fn.info, call) {
	case "slices.Clone", "slices.Clip":
		return fn.readOperands(call.Args[0], args, format, copies)
	case "make":
		// A slice as long as args, to be filled from it.
		return len(call.Args) == 2 && fn.isLength(call.Args[1], args)
	case "append":
		if !call.Ellipsis.IsValid() {
			format.After += len(call.Args) - 1
			return fn.readOperands(call.Args[0], args, format, copies)
		}
		start := code.Unconvert(fn.info, call.Args[0])
		if list, ok := start.(*ast.CompositeLit); ok {
			format.Before += len(list.Elts)
		} else if !code.IsNil(fn.info, start) {
			return false
		}
		return fn.readOperands(call.Args[1], args, format, copies)
	}
	return false
}

func (fn *function) isLength(e ast.Expr, args *types.Var) bool {
	call := code.Call(e)
	return call != nil && code.CalleeName(fn.info, call) == "len" && code.Local(fn.info, call.Args[0]) == args
}

func (fn *function) testsLength(args *types.Var) bool {
	return code.Any(code.All[*ast.IfStmt](fn.Body), func(stmt *ast.IfStmt) bool {
		return code.Any(code.All[*ast.BinaryExpr](stmt.Cond), func(test *ast.BinaryExpr) bool {
			return fn.isLength(test.X, args) || code.Local(fn.info, test.X) == args
		})
	})
}
