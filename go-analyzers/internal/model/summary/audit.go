package summary

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"
)

// A Verdict says whether an entry of the helpers setting can match a call.
type Verdict struct {
	Entry int    `json:"entry"` // its index in the setting
	Fault string `json:"fault"` // empty if it can
}

// Audit judges the configured helpers of pkg and of the packages that its imports make known. One that is at
// fault here may be correct for another platform, or in a test.
func Audit(pkg *types.Package) []Verdict {
	if len(configured) == 0 {
		return nil
	}
	loaded := map[string]*types.Package{pkg.Path(): pkg}
	whole := map[*types.Package]bool{pkg: true} // of the others, only what these mention is known
	for _, direct := range pkg.Imports() {
		whole[direct] = true
		loaded[direct.Path()] = direct
		for _, indirect := range direct.Imports() {
			loaded[indirect.Path()] = indirect
		}
	}
	var verdicts []Verdict
	for i, entry := range configured {
		home := loaded[entry.PkgPath]
		if home == nil {
			continue
		}
		name, _, _ := strings.Cut(entry.FuncName, ".")
		isHidden := !whole[home] || home != pkg && token.IsIdentifier(name) && !token.IsExported(name)
		if home.Scope().Lookup(name) != nil || !isHidden {
			verdicts = append(verdicts, Verdict{i, entry.faultIn(home)})
		}
	}
	return verdicts
}

func (l Listed) faultIn(pkg *types.Package) string {
	signatures := signaturesOf(pkg, l.FuncName)
	if len(signatures) == 0 {
		return "its package has no such function or method; write a function as Name, and a method as Type.Name"
	}
	for _, sig := range signatures {
		if l.ArgPos < sig.Params().Len() || sig.Variadic() {
			return ""
		}
	}
	if count := signatures[0].Params().Len(); count > 0 {
		return fmt.Sprintf("argPos is %d, but its last argument is number %d; the first is 0, and a receiver does not count", l.ArgPos, count-1)
	}
	return fmt.Sprintf("argPos is %d, but it takes no arguments", l.ArgPos)
}

// signaturesOf returns the signatures of all that [List.has] knows by this name: a function, a variable or a field
// that holds one, or a method.
func signaturesOf(pkg *types.Package, funcName string) []*types.Signature {
	var found []*types.Signature
	add := func(obj types.Object) {
		if _, isType := obj.(*types.TypeName); obj == nil || isType {
			return
		}
		if sig, ok := obj.Type().Underlying().(*types.Signature); ok {
			found = append(found, sig)
		}
	}
	if typeName, method, ok := strings.Cut(funcName, "."); ok {
		if named, ok := pkg.Scope().Lookup(typeName).(*types.TypeName); ok {
			member, _, _ := types.LookupFieldOrMethod(named.Type(), true, pkg, method)
			if fn, ok := member.(*types.Func); ok {
				add(fn)
			}
		}
		return found
	}
	add(pkg.Scope().Lookup(funcName))
	for _, name := range pkg.Scope().Names() {
		field, _, _ := types.LookupFieldOrMethod(pkg.Scope().Lookup(name).Type(), true, pkg, funcName)
		if field, ok := field.(*types.Var); ok {
			add(field)
		}
	}
	return found
}
