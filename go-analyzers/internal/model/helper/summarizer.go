package helper

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Summarizer summarises the functions of one package, each when it is first asked for. A summary does not depend on
// which others were asked for, or in what order. It is not safe for concurrent use.
type Summarizer struct{ in *inference }

// A Source is a package as a [Summarizer] reads it.
type Source struct {
	Pkg  *types.Package
	Info *types.Info // of what Load has returned

	// Load returns the declaration of one of the package's functions, or nil if it has no body. The signature has the
	// variables that the body uses.
	Load func(*types.Func) (*ast.FuncDecl, *types.Signature)

	// Imported returns the summary of an exported function of another package, or nil.
	Imported func(*types.Func) *Summary

	// Position returns a place in the file, without regard to //line directives.
	Position func(token.Pos) token.Position
}

// NewSummarizer returns the Summarizer of a package.
func NewSummarizer(s Source) *Summarizer {
	return &Summarizer{&inference{
		pkg: s.Pkg, info: s.Info, load: s.Load, imported: s.Imported, position: s.Position,
		decls:      map[*types.Func]*ast.FuncDecl{},
		signatures: map[*types.Func]*types.Signature{},
		mentions:   map[*types.Func][]*types.Func{},
		literals:   map[*types.Var]*ast.FuncLit{},
		final:      map[*types.Func]*Summary{},
		round:      newRound(nil, nil),
	}}
}

// Function returns the summary of one of the package's functions.
func (s *Summarizer) Function(fn *types.Func) *Summary { return s.in.function(fn) }

// IsZero reports whether s, which may be nil, says nothing.
func (s *Summary) IsZero() bool { return s == nil || reflect.ValueOf(s).Elem().IsZero() }

// inference is the state of a Summarizer. Of other functions, an inference may know only their summaries.
type inference struct {
	pkg      *types.Package
	info     *types.Info
	load     func(*types.Func) (*ast.FuncDecl, *types.Signature)
	position func(token.Pos) token.Position
	imported func(*types.Func) *Summary

	decls      map[*types.Func]*ast.FuncDecl // those that were loaded
	signatures map[*types.Func]*types.Signature
	mentions   map[*types.Func][]*types.Func // see mentioned
	literals   map[*types.Var]*ast.FuncLit   // see literal
	unscanned  []ast.Node                    // the code whose variables are not in literals yet

	final map[*types.Func]*Summary
	round *round
}

// A round is one pass over a group of mutually recursive functions. The first one, which has no group, never ends.
type round struct {
	group     map[*types.Func]bool
	earlier   map[ast.Node]*Summary // the last round's, which stand in for a function that is being summarised
	summaries map[ast.Node]*Summary
	open      map[ast.Node]bool
}

func newRound(group map[*types.Func]bool, earlier map[ast.Node]*Summary) *round {
	return &round{group, earlier, map[ast.Node]*Summary{}, map[ast.Node]bool{}}
}

// maxRounds bounds the search for a fixed point among mutually recursive functions.
const maxRounds = 8

func (in *inference) function(fn *types.Func) *Summary {
	if s := in.final[fn]; s != nil {
		return s
	}
	s := nothing
	switch {
	case fn.Pkg() != in.pkg:
		if fn.Exported() && fn.Pkg() != nil {
			s = cmp.Or(in.imported(fn), nothing)
		}
	case in.declaration(fn) == nil:
	case in.round.group[fn]:
		return in.summary(in.decls[fn], in.signatures[fn], in.decls[fn].Body)
	case in.round.open[in.decls[fn]]:
		in.solve(fn)
	default:
		s = in.summary(in.decls[fn], in.signatures[fn], in.decls[fn].Body)
	}
	// If it has turned out to be recursive, its group's result stands.
	in.final[fn] = cmp.Or(in.final[fn], s)
	return in.final[fn]
}

func (in *inference) declaration(fn *types.Func) *ast.FuncDecl {
	decl, ok := in.decls[fn]
	if !ok {
		decl, in.signatures[fn] = in.load(fn)
		if in.decls[fn] = decl; decl != nil {
			in.unscanned = append(in.unscanned, decl)
		}
	}
	return decl
}

// summary returns the summary of a declaration or a literal, as far as this round knows it.
func (in *inference) summary(node ast.Node, sig *types.Signature, body *ast.BlockStmt) *Summary {
	r := in.round
	if s := r.summaries[node]; s != nil {
		return s
	}
	// A literal that is met again leads on to the declared function through which it recurs.
	if _, isDeclared := node.(*ast.FuncDecl); isDeclared && r.open[node] {
		return cmp.Or(r.earlier[node], harmless(sig))
	}
	r.open[node] = true
	defer delete(r.open, node)
	r.summaries[node] = in.infer(sig, body)
	return r.summaries[node]
}

// solve settles the summaries of fn, which depends on itself, and of its whole group, in the order of the source.
func (in *inference) solve(fn *types.Func) {
	outer := in.round
	defer func() { in.round = outer }()
	group := in.groupOf(fn)
	members := slices.SortedFunc(maps.Keys(group), byPosition)
	// Should an inference ask for more than mentioned lists, groups can lead to one another. This keeps that finite.
	maps.Copy(group, outer.group)

	var summaries map[ast.Node]*Summary
	for range maxRounds {
		in.round = newRound(group, summaries)
		for _, member := range members {
			in.function(member)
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

// groupOf returns fn, and the functions that it leads to and that lead back to it by mentioning one another.
func (in *inference) groupOf(fn *types.Func) map[*types.Func]bool {
	mentionedBy := map[*types.Func][]*types.Func{}
	reach(fn, func(from *types.Func) []*types.Func {
		for _, to := range in.mentioned(from) {
			mentionedBy[to] = append(mentionedBy[to], from)
		}
		return in.mentioned(from)
	})
	return reach(fn, func(to *types.Func) []*types.Func { return mentionedBy[to] })
}

func reach(start *types.Func, next func(*types.Func) []*types.Func) map[*types.Func]bool {
	seen := map[*types.Func]bool{start: true}
	for queue := []*types.Func{start}; len(queue) > 0; queue = queue[1:] {
		for _, fn := range next(queue[0]) {
			if !seen[fn] {
				seen[fn] = true
				queue = append(queue, fn)
			}
		}
	}
	return seen
}

// mentioned lists the package's functions whose summaries that of fn may depend on: those that it names, and the
// Close methods of its values.
func (in *inference) mentioned(fn *types.Func) []*types.Func {
	functions, ok := in.mentions[fn]
	if ok || in.declaration(fn) == nil {
		return functions
	}
	add := func(other *types.Func) {
		if other != nil && other.Pkg() == in.pkg && in.declaration(other.Origin()) != nil {
			functions = append(functions, other.Origin())
		}
	}
	seen := map[types.Type]bool{nil: true}
	for e := range code.All[ast.Expr](in.decls[fn]) {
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
	in.mentions[fn] = functions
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
