// Package code answers small questions about typed Go syntax.
package code

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

var errorType = types.Universe.Lookup("error").Type()

// IsError reports whether t is the type error, under any alias.
func IsError(t types.Type) bool {
	return t != nil && types.Unalias(t) == errorType
}

// IsErrorPointer reports whether t points to an error.
func IsErrorPointer(t types.Type) bool { return Is[*types.Pointer](t) && IsError(Elem(t)) }

// ImplementsError reports whether a value of type t can be stored in an error.
func ImplementsError(t types.Type) bool {
	return t != nil && types.Implements(t, errorType.Underlying().(*types.Interface))
}

// As returns the underlying type of t, which may be nil, if that is a T.
func As[T any](t types.Type) (underlying T, ok bool) {
	if t != nil {
		underlying, ok = t.Underlying().(T)
	}
	return underlying, ok
}

// Is reports whether the underlying type of t is a T.
func Is[T types.Type](t types.Type) bool {
	_, ok := As[T](t)
	return ok
}

// Elem returns what a pointer points to, or what a list, a map or a channel holds. It is nil for any other type.
func Elem(t types.Type) types.Type {
	if container, ok := As[interface{ Elem() types.Type }](t); ok {
		return container.Elem()
	}
	return nil
}

// HasMethod reports whether the method set of t has the exported method name.
func HasMethod(t types.Type, name string) bool { return MethodOf(t, name) != nil }

// MethodOf returns the exported method name of t, or nil.
func MethodOf(t types.Type, name string) *types.Func {
	if t == nil {
		return nil
	}
	member, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	method, _ := member.(*types.Func)
	return method
}

// TypeName returns "path.Name" for a named type or a pointer to one, and otherwise "".
func TypeName(t types.Type) string {
	if named := namedOf(t); named != nil {
		return Name(named.Obj())
	}
	return ""
}

func namedOf(t types.Type) *types.Named {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	return named
}

// Name returns "path.Name" for an object, and "path.Type.Name" for a method.
func Name(obj types.Object) string {
	if obj == nil {
		return ""
	}
	name := obj.Name()
	if fn, ok := obj.(*types.Func); ok {
		name = FuncName(fn)
	}
	if obj.Pkg() == nil {
		return name
	}
	return obj.Pkg().Path() + "." + name
}

// FuncName returns "Name" for a function and "Type.Name" for a method.
func FuncName(fn *types.Func) string {
	if recv := fn.Signature().Recv(); recv != nil {
		if named := namedOf(recv.Type()); named != nil {
			return named.Obj().Name() + "." + fn.Name()
		}
	}
	return fn.Name()
}

// CalleeName returns the [Name] of the function, method or built-in that call calls, or "".
func CalleeName(info *types.Info, call *ast.CallExpr) string {
	callee := typeutil.Callee(info, call)
	if _, isVar := callee.(*types.Var); isVar {
		return ""
	}
	return Name(callee)
}

// Signature returns the signature of the function that call calls, or nil for a conversion.
func Signature(info *types.Info, call *ast.CallExpr) (sig *types.Signature) {
	if fun := info.Types[call.Fun]; !fun.IsType() {
		sig, _ = As[*types.Signature](fun.Type)
	}
	return sig
}

// ErrorResult returns the last result of type error and its index, or nil.
func ErrorResult(sig *types.Signature) (*types.Var, int) {
	for i := sig.Results().Len() - 1; i >= 0; i-- {
		if result := sig.Results().At(i); IsError(result.Type()) {
			return result, i
		}
	}
	return nil, -1
}

// ReturnsError reports whether one of the results of call is an error.
func ReturnsError(info *types.Info, call *ast.CallExpr) bool {
	sig := Signature(info, call)
	if sig == nil {
		return false
	}
	result, _ := ErrorResult(sig)
	return result != nil
}

// ValueType returns the type of e or, where e has several values, of the one at index.
func ValueType(info *types.Info, e ast.Expr, index int) types.Type {
	if tuple, ok := info.TypeOf(e).(*types.Tuple); ok && index < tuple.Len() {
		return tuple.At(index).Type()
	}
	return info.TypeOf(e)
}

// InTestFile reports whether pos lies in a _test.go file.
func InTestFile(fset *token.FileSet, pos token.Pos) bool {
	return strings.HasSuffix(fset.File(pos).Name(), "_test.go")
}

// IsBool reports whether t is a boolean type.
func IsBool(t types.Type) bool {
	basic, ok := As[*types.Basic](t)
	return ok && basic.Info()&types.IsBoolean != 0
}

// IsAny reports whether t is the empty interface.
func IsAny(t types.Type) bool {
	methods, ok := types.Unalias(t).(*types.Interface)
	return ok && methods.Empty()
}

// IndexIn returns the index of v in a list of parameters or results, or -1.
func IndexIn(tuple *types.Tuple, v *types.Var) int {
	for i := range tuple.Len() {
		if tuple.At(i) == v {
			return i
		}
	}
	return -1
}

// HasField reports whether t is a struct, or points to one, with a field whose type passes the test. It looks that
// many structs deep, also into the elements of a field that is a slice.
func HasField(t types.Type, nesting int, test func(types.Type) bool) bool {
	fields := StructOf(t)
	return fields != nil && nesting > 0 && Any(fields.Fields(), func(field *types.Var) bool {
		inner := field.Type()
		if Is[*types.Slice](inner) {
			inner = Elem(inner)
		}
		return test(field.Type()) || HasField(inner, nesting-1, test)
	})
}

// Shape spells the types of the parameters and results of sig, without aliases.
func Shape(sig *types.Signature) string {
	var spell func(t types.Type) string
	spell = func(t types.Type) string {
		switch t := types.Unalias(t).(type) {
		case *types.Slice:
			return "[]" + spell(t.Elem())
		case *types.Basic:
			return types.Typ[t.Kind()].Name()
		default:
			return t.String()
		}
	}
	var parts []string
	for _, tuple := range []*types.Tuple{sig.Params(), sig.Results()} {
		for v := range tuple.Variables() {
			parts = append(parts, spell(v.Type()))
		}
	}
	return strings.Join(parts, " ")
}

// IsString reports whether t is a string type.
func IsString(t types.Type) bool {
	return t != nil && types.Identical(t.Underlying(), types.Typ[types.String])
}

// HoldsErrors reports whether t is an error, or a list of errors.
func HoldsErrors(t types.Type) bool { return ImplementsError(t) || ImplementsError(Elem(t)) }

// IsOnlyError reports whether a list of parameters or results is one error.
func IsOnlyError(tuple *types.Tuple) bool { return tuple.Len() == 1 && IsError(tuple.At(0).Type()) }

// HasType reports whether the type of one of the parameters or results in tuple passes the test.
func HasType(tuple *types.Tuple, test func(types.Type) bool) bool {
	return Any(tuple.Variables(), func(v *types.Var) bool { return test(v.Type()) })
}

// CalleePackage returns the package of the function or method that call calls, or nil.
func CalleePackage(info *types.Info, call *ast.CallExpr) *types.Package {
	if callee, ok := typeutil.Callee(info, call).(*types.Func); ok {
		return callee.Pkg()
	}
	return nil
}
