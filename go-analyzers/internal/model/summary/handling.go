package summary

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Fate is a set of things that code may do with a value that can be ended, such as a file or a transaction.
type Fate uint8

const (
	Closed   Fate = 1 << iota // its Close is called
	Ended                     // it is ended in another way: see [IsEnding]. A function is ended by calling it
	Kept                      // it goes, as something that can be ended, where it cannot be followed
	Held                      // it is stored as a plain reader or writer, and its holder's Close leaves it alone
	Passed                    // it comes back as the result
	NilAware                  // it is compared with nil

	// MayEnd holds the fates after which the value may have been ended.
	MayEnd = Closed | Ended | Kept
)

// Has reports whether f holds any of flags.
func (f Fate) Has(flags Fate) bool { return f&flags != 0 }

// A Handling says what becomes of a value.
type Handling struct {
	Fate   Fate
	Fields []string // those of its fields, or of their parts, that may be ended
}

func (h *Handling) add(other Handling) {
	h.Fate |= other.Fate
	for _, field := range other.Fields {
		if i, found := slices.BinarySearch(h.Fields, field); !found {
			h.Fields = slices.Insert(slices.Clip(h.Fields), i, field)
		}
	}
}

var endings = []string{
	"Close", "CloseWithError", "Commit", "Rollback", "Abort", "Discard", "Finish",
	"Cancel", "Stop", "Shutdown", "Release", "Unlock", "RUnlock",
}

// IsEnding reports whether a method of this name, by convention, ends the use of its receiver.
func IsEnding(method string) bool { return slices.Contains(endings, method) }

// CanEnd reports whether a value of type t has a method that ends it, or is a clean-up function.
func CanEnd(t types.Type) bool {
	if t == nil {
		return false
	}
	if sig, ok := t.Underlying().(*types.Signature); ok {
		return sig.Params().Len() == 0
	}
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	switch types.Unalias(t).(type) {
	case *types.Named, *types.Interface, *types.Struct, *types.TypeParam:
		return slices.ContainsFunc(endings, func(name string) bool {
			member, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
			_, isMethod := member.(*types.Func)
			return isMethod
		})
	}
	return false
}

// mayBeEnded also holds for a reader, a writer or an any, in which an assertion can find a closer, and for lists.
func mayBeEnded(t types.Type) bool {
	if t == nil {
		return false
	}
	if list, ok := t.Underlying().(interface{ Elem() types.Type }); ok && !code.Is[*types.Pointer](t) {
		t = list.Elem()
	}
	if iface, ok := t.Underlying().(*types.Interface); ok && (iface.Empty() || code.HasMethod(t, "Read") || code.HasMethod(t, "Write")) {
		return true
	}
	return CanEnd(t)
}

// hasEndingField reports whether t is a struct, or points to one, with a field that can be ended.
func hasEndingField(t types.Type) bool {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, ok := t.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool {
		t := field.Type()
		if list, ok := t.Underlying().(*types.Slice); ok {
			t = list.Elem()
		}
		return code.HasMethod(t, "Close")
	})
}

func (fn *function) inferHandling() {
	var roots []*types.Var
	track := func(v *types.Var) {
		if v != nil && v.Name() != "" && (mayBeEnded(v.Type()) || hasEndingField(v.Type())) {
			roots = append(roots, v)
		}
	}
	track(fn.sig.Recv())
	for param := range fn.sig.Params().Variables() {
		track(param)
	}
	for _, root := range roots {
		var all Handling
		for _, use := range fn.follow(fn.body, func(e ast.Expr) bool { return code.Local(fn.info, e) == root }) {
			all.add(use.Handling)
		}
		switch i := slices.Index(slices.Collect(fn.sig.Params().Variables()), root); {
		case all.Fate == 0 && all.Fields == nil:
		case i < 0:
			fn.Receiver = all
		default:
			fn.param(i).Handling = all
		}
	}
}

// Of returns the summary of a declared function or method.
func (f *Facts) Of(fn *types.Func) *Summary {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.function(fn.Origin())
}

// Handed says what call may do with operand, which is its receiver or one of its arguments.
// A callee that cannot be resolved may keep whatever it gets as more than a plain reader or writer.
func (f *Facts) Handed(call *ast.CallExpr, operand ast.Expr) Handling {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.handed(call, operand)
}

func (in *inference) handed(call *ast.CallExpr, operand ast.Expr) Handling {
	operand = ast.Unparen(operand)
	if receiver, _ := code.Method(in.info, call); receiver == operand {
		return in.method(ast.Unparen(call.Fun).(*ast.SelectorExpr))
	}
	for i, arg := range code.Arguments(in.info, call) {
		if ast.Unparen(arg) != operand {
			continue
		}
		if in.info.Types[call.Fun].IsBuiltin() {
			if name := code.CalleeName(in.info, call); name == "append" {
				return Handling{Fate: Passed}
			}
			return Handling{}
		}
		if callee := in.callee(call); callee != nil {
			return callee.Param(i).Handling
		}
		t := code.ParameterType(in.info, call, i)
		if iface, ok := t.Underlying().(*types.Interface); ok && !CanEnd(t) && (!iface.Empty() || !CanEnd(in.info.TypeOf(arg))) {
			return Handling{}
		}
		break
	}
	return Handling{Fate: Kept}
}

// method says what the selected method does with its receiver.
func (in *inference) method(selector *ast.SelectorExpr) (h Handling) {
	if s := in.value(selector); s != nil {
		h = s.Receiver
	}
	// Where another package's type keeps its own values is that type's business.
	if in.info.Selections[selector].Obj().Pkg() != in.pkg {
		h.Fate &^= Kept
	}
	switch name := selector.Sel.Name; {
	case name == "Close":
		h.Fate = h.Fate&NilAware | Closed
	case IsEnding(name):
		h.Fate |= Ended
	}
	// A promoted method works on the embedded field.
	if selection := in.info.Selections[selector]; len(selection.Index()) > 1 && h.Fate.Has(Closed|Ended) {
		if fields := structOf(selection.Recv()); fields != nil {
			h.add(Handling{Fields: []string{fields.Field(selection.Index()[0]).Name()}})
		}
	}
	return h
}

// stored says what becomes of a value that is put in a field of a struct of type owner.
func (in *inference) stored(owner types.Type, field *types.Var) Fate {
	if !types.IsInterface(field.Type()) || CanEnd(field.Type()) {
		return Kept
	}
	member, _, _ := types.LookupFieldOrMethod(owner, true, nil, "Close")
	if closer, ok := member.(*types.Func); ok && slices.Contains(in.function(closer.Origin()).Receiver.Fields, field.Name()) {
		return Kept
	}
	return Held
}

func structOf(t types.Type) *types.Struct {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, _ := t.Underlying().(*types.Struct)
	return fields
}
