package learn

import "go/types"

// callable lists the functions and methods that code can call through some members of a package, if it selects only the
// functions and fields that the two tests accept. It misses those of a type that the code comes by in another way, such
// as type inference.
func callable(members []types.Object, isNamed, isFieldNamed func(name string) bool) []*types.Func {
	var functions []*types.Func
	seen := map[types.Type]bool{}
	var visit func(t types.Type)
	visitFunction := func(fn *types.Func) {
		if fn.Exported() && isNamed(fn.Name()) {
			functions = append(functions, fn)
			visit(fn.Type())
		}
	}
	visit = func(t types.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		switch t := t.(type) {
		case *types.Alias:
			visit(t.Rhs())
		case *types.Named:
			for arg := range t.TypeArgs().Types() {
				visit(arg)
			}
			if t != t.Origin() {
				visit(t.Origin())
				return
			}
			for param := range t.TypeParams().TypeParams() {
				visit(param)
			}
			for method := range t.Methods() {
				visitFunction(method)
			}
			visit(t.Underlying())
		case *types.Struct:
			for field := range t.Fields() {
				if field.Embedded() || field.Exported() && isFieldNamed(field.Name()) {
					visit(field.Type())
				}
			}
		case *types.Interface:
			for method := range t.ExplicitMethods() {
				if method.Exported() && isNamed(method.Name()) {
					visit(method.Type())
				}
			}
			for embedded := range t.EmbeddedTypes() {
				visit(embedded)
			}
		case *types.Signature:
			for param := range t.TypeParams().TypeParams() {
				visit(param)
			}
			visit(t.Params())
			visit(t.Results())
		case *types.Tuple:
			for v := range t.Variables() {
				visit(v.Type())
			}
		case *types.TypeParam:
			visit(t.Constraint())
		case *types.Union:
			for term := range t.Terms() {
				visit(term.Type())
			}
		case *types.Map:
			visit(t.Key())
			visit(t.Elem())
		case interface{ Elem() types.Type }:
			visit(t.Elem())
		}
	}
	for _, object := range members {
		if fn, ok := object.(*types.Func); ok {
			visitFunction(fn)
		} else {
			visit(object.Type())
		}
	}
	return functions
}
