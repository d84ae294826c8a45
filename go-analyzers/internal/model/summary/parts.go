package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// parts is what a value is made of.
type parts struct {
	derived   bool // something of the variable
	whole     bool // more of it than whether it is nil
	swallowed bool // it goes through a function that may give nil for it
	recovered bool
	typedNil  bool
	calls     []*ast.CallExpr // operations that give an error
}

// seen says how much code that gets the value learns of the variable.
func (p parts) seen() Change {
	switch {
	case p.whole:
		return Branches | Inspects
	case p.derived:
		return Branches
	}
	return 0
}

func (w *changeWalker) partsOf(at path, value ast.Expr) (p parts) {
	seen := map[*types.Var]bool{}
	var add func(value ast.Expr, checked bool)
	add = func(value ast.Expr, checked bool) {
		ast.Inspect(value, func(n ast.Node) bool {
			e, ok := n.(ast.Expr)
			if !ok {
				return true
			}
			if x, _ := code.NilTest(w.info, e, true); x != nil && w.isCopy(x) {
				p.derived = true
				return false
			}
			if w.isError(e) {
				p.derived, p.whole = true, true
				return false
			}
			if v := code.Local(w.info, e); v != nil && !seen[v] && !(code.IsErrorPointer(v.Type()) && w.isPointer(e)) {
				seen[v] = true
				tested := slices.ContainsFunc(at.nonNil, func(x ast.Expr) bool { return code.Local(w.info, x) == v })
				for _, source := range w.stored[v] {
					add(source, tested && !types.IsInterface(v.Type()))
				}
			}
			if call, ok := e.(*ast.CallExpr); ok {
				w.addCall(&p, call, checked)
			}
			return true
		})
	}
	add(value, false)
	return p
}

// addCall notes what call, though not its arguments, adds to a value. If checked, its result is known not to be nil.
func (w *changeWalker) addCall(p *parts, call *ast.CallExpr, checked bool) {
	name := code.CalleeName(w.info, call)
	takesError := slices.ContainsFunc(call.Args, w.isCopy)
	switch {
	case name == "recover":
		p.recovered = true
	case takesError && !strings.HasPrefix(name, "fmt."):
		callee := w.Callee(call)
		p.swallowed = p.swallowed || callee == nil || callee.Swallows
	}
	if w.Combines(call) {
		return
	}
	t := w.info.TypeOf(call)
	if results, ok := t.(*types.Tuple); ok && results.Len() > 0 {
		t = results.At(results.Len() - 1).Type()
	}
	if !code.Is[*types.Tuple](t) && code.ImplementsError(t) {
		p.calls = append(p.calls, call)
		p.typedNil = p.typedNil || !checked && !types.IsInterface(t)
	}
}

// Combines reports whether call only makes one error or text of others, as fmt.Errorf and errors.Join do.
func (in *Facts) Combines(call *ast.CallExpr) bool {
	name := code.CalleeName(in.info, call)
	receiver, method := code.Method(in.info, call)
	switch {
	case name == "panic":
		return false
	case in.info.Types[call.Fun].IsType(), known.Pure.MatchString(name), name == "recover", strings.HasPrefix(name, "os.Is"):
		return true
	case method == "Error" && code.ImplementsError(in.info.TypeOf(receiver)):
		return true
	case name == "", !code.ImplementsError(in.info.TypeOf(call)):
		return false
	case receiver != nil && !code.IsGlobal(code.Object(in.info, receiver)):
		// A method that is handed a variable may act on it. One that is handed a call's error wraps that.
		return len(call.Args) == 1 && code.Call(call.Args[0]) != nil && code.IsError(in.info.TypeOf(call.Args[0]))
	}
	takesError := false
	for i, arg := range code.Arguments(in.info, call) {
		t := code.ParameterType(in.info, call, i)
		switch {
		case code.IsError(t), code.IsError(in.info.TypeOf(arg)), code.IsAny(t) && code.Signature(in.info, call).Variadic():
			takesError = true
		case !code.Is[*types.Basic](t) && !call.Ellipsis.IsValid():
			return false
		}
	}
	return takesError || in.called(call).NeverNil
}
