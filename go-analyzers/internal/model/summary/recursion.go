package summary

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// maxRounds bounds the search for a fixed point among mutually recursive functions.
const maxRounds = 8

// solve settles the summaries of fn, which depends on itself, and of its whole group, in the order of the source.
func (in *Facts) solve(fn *types.Func) {
	outer := in.round
	defer func() { in.round = outer }()
	members, group := in.groupOf(fn), map[*types.Func]bool{}
	for _, member := range members {
		group[member] = true
	}
	// Should an inference ask for more than mentioned lists, groups can lead to one another. This keeps that finite.
	maps.Copy(group, outer.group)

	var summaries map[ast.Node]*Summary
	for range maxRounds {
		in.round = newRound(group, summaries)
		for _, member := range members {
			in.Function(member)
		}
		summaries = in.round.summaries
		isChanged := func(member *types.Func) bool {
			return !reflect.DeepEqual(in.round.earlier[in.decls[member]], summaries[in.decls[member]])
		}
		if !slices.ContainsFunc(members, func(member *types.Func) bool { return in.final[member] == nil && isChanged(member) }) {
			break
		}
	}
	for _, member := range members {
		in.final[member] = cmp.Or(in.final[member], summaries[in.decls[member]])
	}
}

// groupOf returns fn, and the functions that it leads to and that lead back to it by mentioning one another, in the
// order of the source. This is Tarjan's search for strongly connected components.
func (in *Facts) groupOf(fn *types.Func) []*types.Func {
	var stack []*types.Func
	index := map[*types.Func]int{}
	var visit func(fn *types.Func) int
	visit = func(fn *types.Func) int {
		if in.groups[fn] != nil {
			return len(stack)
		}
		if at, ok := index[fn]; ok {
			return at
		}
		at := len(stack)
		index[fn], stack = at, append(stack, fn)
		lowest := at
		for _, other := range in.mentioned(fn) {
			lowest = min(lowest, visit(other))
		}
		if lowest == at {
			group := slices.SortedFunc(slices.Values(stack[at:]), byPosition)
			for _, member := range group {
				in.groups[member] = group
			}
			stack = stack[:at]
		}
		return lowest
	}
	visit(fn)
	return in.groups[fn]
}

// mentioned lists the package's functions whose summaries that of fn may depend on: those that it names, and the
// Close methods of its values.
func (in *Facts) mentioned(fn *types.Func) []*types.Func {
	var functions []*types.Func
	add := func(other *types.Func) {
		if other != nil && other.Pkg() == in.pkg && in.declaration(other.Origin()) != nil {
			functions = append(functions, other.Origin())
		}
	}
	seen := map[types.Type]bool{nil: true}
	for e := range code.All[ast.Expr](in.declaration(fn)) {
		if id, ok := e.(*ast.Ident); ok {
			other, _ := in.info.Uses[id].(*types.Func)
			add(other)
		}
		if t := in.info.TypeOf(e); !seen[t] {
			seen[t] = true
			member, _, _ := types.LookupFieldOrMethod(t, true, nil, "Close")
			method, _ := member.(*types.Func)
			add(method)
		}
	}
	return functions
}

func byPosition(a, b *types.Func) int { return cmp.Compare(a.Pos(), b.Pos()) }

// harmless is the first guess at a recursive function: it does nothing with its pointers.
func harmless(sig *types.Signature) *Summary {
	s := &Summary{Params: make([]Param, sig.Params().Len())}
	for i := range s.Params {
		if code.IsErrorPointer(sig.Params().At(i).Type()) {
			s.Params[i].Now = Followed
		}
	}
	return s
}
