package fixplan

import (
	"go/ast"
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// buildsEverywhere shows that the edit builds on every platform and under every tag. That the name of a new import is
// free is seen to later, by code that reads the whole folder.
func (f *function) buildsEverywhere(c change) doubt {
	for _, e := range c.spelled {
		if !f.hasPortableType(e, map[types.Object]bool{}) {
			return doubtf("The fix writes out the type of %s, which may differ on another platform.", e)
		}
	}
	return ""
}

// hasPortableType reports whether all that decides the type of e is declared alike wherever this file is built.
func (f *function) hasPortableType(e ast.Expr, seen map[types.Object]bool) bool {
	if call := code.Call(e); call != nil && !f.info.Types[call.Fun].IsBuiltin() && !f.isGeneric(call) {
		e = call.Fun
	}
	for id := range code.Own[*ast.Ident](e) {
		obj := f.info.Uses[id]
		if _, isPackage := obj.(*types.PkgName); obj == nil || isPackage || obj.Pkg() == nil || seen[obj] {
			continue
		}
		if seen[obj] = true; !f.isPortable(obj, seen) {
			return false
		}
	}
	return true
}

func (f *function) isGeneric(call *ast.CallExpr) bool {
	for id := range code.Own[*ast.Ident](call.Fun) {
		if _, instantiated := f.info.Instances[id]; instantiated {
			return true
		}
	}
	return false
}

func (f *function) isPortable(obj types.Object, seen map[types.Object]bool) bool {
	if obj.Pkg() != f.pkg {
		return isStandard(obj) && obj.Pkg().Path() != "syscall" && !strings.Contains(obj.Pkg().Path(), "internal")
	}
	if !code.Covers(f.syntax, obj.Pos()) && !f.unit.isUnconstrained(obj.Pos()) || strings.HasPrefix(obj.Name(), "_C") {
		return false
	}
	v, ok := obj.(*types.Var)
	if !ok || v.Kind() != types.LocalVar && v.Kind() != types.PackageVar {
		return true // its type is written out, by names that mean the right thing on each platform
	}
	id := f.declaration(v)
	if spec, ok := f.parent[id].(*ast.ValueSpec); ok && spec.Type != nil {
		return true
	}
	if loop, ok := f.parent[id].(*ast.RangeStmt); ok {
		return f.hasPortableType(loop.X, seen)
	}
	return id != nil && f.assignedValue(id) != nil && f.hasPortableType(f.assignedValue(id), seen)
}
