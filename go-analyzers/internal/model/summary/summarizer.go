package summary

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"govet-defer/go-analyzers/internal/model/trace"
)

// A Source is a package as a [Facts] reads it.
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

// New returns the facts of a package.
func New(s Source) *Facts {
	in := &Facts{
		pkg: s.Pkg, info: s.Info, load: s.Load, imported: s.Imported, position: s.Position,
		decls:      map[*types.Func]*ast.FuncDecl{},
		signatures: map[*types.Func]*types.Signature{},
		groups:     map[*types.Func][]*types.Func{},
		fixed:      map[*types.Var]ast.Expr{},
		final:      map[*types.Func]*Summary{},
		round:      newRound(nil, nil),
	}
	in.tracer = &trace.Package{
		Info: in.info, Pkg: in.pkg, Effects: in.effects, Direct: in.Direct, Close: in.closeEffects,
		Indexed: map[*ast.BlockStmt]*trace.Func{},
	}
	return in
}

// IsZero reports whether s, which may be nil, says nothing.
func (s *Summary) IsZero() bool { return s == nil || reflect.ValueOf(s).Elem().IsZero() }

// Facts answers questions about the functions that a package has and calls. It summarises each when it is first asked
// for, and a summary does not depend on the order of that. It is not safe for concurrent use.
type Facts struct {
	pkg      *types.Package
	info     *types.Info
	load     func(*types.Func) (*ast.FuncDecl, *types.Signature)
	position func(token.Pos) token.Position
	imported func(*types.Func) *Summary

	// isChecked says that the package is no mere dependency. Only then is it worth learning what the standard library
	// does to resources, since other packages go by what is known of it.
	isChecked bool

	decls      map[*types.Func]*ast.FuncDecl // those that were loaded
	signatures map[*types.Func]*types.Signature
	groups     map[*types.Func][]*types.Func // see groupOf
	fixed      map[*types.Var]ast.Expr       // see resolve
	unscanned  []ast.Node                    // the code whose variables are not in fixed yet

	tracer *trace.Package
	final  map[*types.Func]*Summary
	round  *round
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

// Function returns the summary of a declared function.
func (in *Facts) Function(fn *types.Func) *Summary {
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

func (in *Facts) declaration(fn *types.Func) *ast.FuncDecl {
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
func (in *Facts) summary(node ast.Node, sig *types.Signature, body *ast.BlockStmt) *Summary {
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
	r.summaries[node] = in.infer(node, sig, body)
	if !in.isChecked && r.group == nil {
		delete(in.tracer.Indexed, body) // no check and no further round needs it
	}
	return r.summaries[node]
}
