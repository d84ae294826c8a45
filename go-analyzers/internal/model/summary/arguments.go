package summary

import (
	"encoding/json"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

// Listed names a parameter that is written through, of a function that inference cannot see into.
type Listed struct {
	PkgPath  string `json:"pkgPath"`
	FuncName string `json:"funcName"` // "Func", or "Type.Method"
	ArgPos   int    `json:"argPos"`
}

// A List is the value of the helpers setting. It is a flag.Value, written as JSON.
type List []Listed

// Set replaces the list with the one in text.
func (l *List) Set(text string) error { return json.Unmarshal([]byte(text), l) }

func (l *List) String() string {
	if len(*l) == 0 {
		return ""
	}
	text, _ := json.Marshal(l) // strings and numbers cannot fail
	return string(text)
}

// A Pointer is an argument &x of a call.
type Pointer struct {
	Arg    ast.Expr   // &x
	Target ast.Expr   // x
	Root   *types.Var // the local variable that x is, or is a field of
	Effect Effect
	Change Change
	Write  finding.Place // in the callee, where that is known
	Callee string        // as the call spells it
}

// MayWrite reports whether the callee writes through p, or cannot be shown not to.
func (p Pointer) MayWrite() bool { return !p.Effect.Has(Followed) || p.Effect.Has(Writes|Keeps) }

// Pointers lists the addresses of local variables that call hands over, each with what the call does to it.
// For f(&x)(), that is what the returned function does. The helpers in extra count beside the configured ones.
func (in *Facts) Pointers(call *ast.CallExpr, extra List) []Pointer {
	pointers := in.arguments(call, extra, func(p Param) Effect { return p.Now })
	if first := code.Call(call.Fun); first != nil {
		later := func(p Param) Effect { return p.Later | p.Now&(Followed|Keeps) }
		pointers = append(pointers, in.arguments(first, extra, later)...)
	}
	return pointers
}

func (in *Facts) arguments(call *ast.CallExpr, extra List, effectOf func(Param) Effect) []Pointer {
	info := in.info
	var pointers []Pointer
	position := -1
	for i, arg := range code.Arguments(info, call) {
		position++
		target := code.Addressed(code.Unconvert(info, arg))
		root := code.Root(info, target)
		if root == nil {
			continue
		}
		p := Pointer{Arg: arg, Target: target, Root: root, Callee: code.ShortName(call)}
		if code.IsError(info.TypeOf(target)) {
			param := in.Callee(call).Param(i)
			p.Effect, p.Change, p.Write = effectOf(param), param.Change, param.Write
		}
		if configured.has(info, call, position) || extra.has(info, call, position) {
			p.Effect |= Followed | Reads | Writes | Always
		}
		pointers = append(pointers, p)
	}
	return pointers
}

func (l List) has(info *types.Info, call *ast.CallExpr, position int) bool {
	if len(l) == 0 {
		return false
	}
	names := []string{code.Name(typeutil.Callee(info, call))}
	// A method may also be listed under the type that embeds it.
	if receiver, method := code.Method(info, call); receiver != nil {
		names = append(names, code.TypeName(info.TypeOf(receiver))+"."+method)
	}
	return slices.ContainsFunc(l, func(listed Listed) bool {
		return listed.ArgPos == position && slices.Contains(names, listed.PkgPath+"."+listed.FuncName)
	})
}
