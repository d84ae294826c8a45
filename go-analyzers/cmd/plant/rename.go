package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// renameMethod gives a name without meaning to a method that ends or locks its receiver, throughout its package.
// It leaves alone a type whose values get into interfaces, where the method may be found by its name.
func renameMethod(fn *function) []*change {
	method := fn.info.Defs[fn.Name].(*types.Func)
	index := slices.Index(append([]string{"Lock", "RLock"}, endings...), method.Name())
	if fn.Recv == nil || index < 0 || method.Signature().RecvTypeParams().Len() > 0 || fn.pkg.boxes(method) {
		return nil
	}
	name := fmt.Sprintf("Twin%d", index)
	edits := []edit{replace(fn.Name, name)}
	for id, obj := range fn.info.Uses {
		if obj == method {
			edits = append(edits, replace(id, name))
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return int(b.from - a.from) })
	return []*change{{edits: edits}}
}

// boxes reports whether the package may put a value that has the method into an interface or a type parameter.
func (v *version) boxes(method *types.Func) bool {
	info := v.TypesInfo
	has := func(t types.Type) bool {
		if t == nil {
			return false
		}
		member, _, _ := types.LookupFieldOrMethod(t, true, method.Pkg(), method.Name())
		return member == method
	}
	for _, instance := range info.Instances {
		if slices.ContainsFunc(slices.Collect(instance.TypeArgs.Types()), has) {
			return true
		}
	}
	for _, file := range v.Syntax {
		for n := range code.All[ast.Node](file) {
			for _, t := range transfers(info, n) {
				if t.to != nil && types.IsInterface(t.to) && has(t.from) {
					return true
				}
			}
		}
	}
	return false
}

// A transfer is a value's way into a variable, parameter, result or element.
type transfer struct{ from, to types.Type }

func transfers(info *types.Info, n ast.Node) (all []transfer) {
	for _, a := range code.Assignments(n) {
		if a.Value != nil {
			all = append(all, transfer{code.ValueType(info, a.Value, a.Index), info.TypeOf(a.Target)})
		}
	}
	returned := func(sig types.Type, body *ast.BlockStmt) {
		for ret := range code.Own[*ast.ReturnStmt](body) {
			for i, result := range slices.Collect(sig.(*types.Signature).Results().Variables()) {
				if last := len(ret.Results) - 1; last >= 0 {
					all = append(all, transfer{code.ValueType(info, ret.Results[min(i, last)], max(0, i-last)), result.Type()})
				}
			}
		}
	}
	switch n := n.(type) {
	case *ast.FuncDecl:
		if n.Body != nil {
			returned(info.TypeOf(n.Name), n.Body)
		}
	case *ast.FuncLit:
		returned(info.TypeOf(n), n.Body)
	case *ast.SendStmt:
		all = append(all, transfer{info.TypeOf(n.Value), anyType})
	case *ast.CallExpr:
		if info.Types[n.Fun].IsType() {
			return []transfer{{info.TypeOf(n.Args[0]), info.TypeOf(n)}}
		}
		for i, arg := range code.Arguments(info, n) {
			all = append(all, transfer{info.TypeOf(arg), code.ParameterType(info, n, i)})
		}
	case *ast.CompositeLit:
		for i, element := range n.Elts {
			to := anyType // where it is not worked out
			fields, isStruct := info.TypeOf(n).Underlying().(*types.Struct)
			if pair, keyed := element.(*ast.KeyValueExpr); keyed {
				if element = pair.Value; isStruct {
					to = info.TypeOf(pair.Key)
				}
			} else if isStruct {
				to = fields.Field(i).Type()
			}
			all = append(all, transfer{info.TypeOf(element), to})
		}
	}
	return all
}
