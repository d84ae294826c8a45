package learn

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/summary"
)

// A body is the declaration of a function, not yet parsed.
type body struct {
	*file
	span

	// scope is a place in the outline at which the function's type parameters are declared, but not its parameters.
	scope token.Pos
}

// A reader infers summaries, and holds the syntax of the bodies that it has needed.
type reader struct {
	*dependency
	info   *types.Info
	parsed map[*token.File]body
	facts  *summary.Facts
}

// summary returns the summary of one of d's functions.
func (d *dependency) summary(fn *types.Func) *summary.Summary {
	d.mu.Lock()
	defer d.mu.Unlock()
	defer blame(d.source)
	if s, ok := d.summaries[fn]; ok {
		return s
	}
	s, err := d.infer(fn)
	if err != nil {
		d.reader = spare(d.newReader) // it has stopped midway
	}
	if err != nil && d.withC != nil {
		whole := must(d.withC())
		s, err = whole.summary(whole.lookUp(fn)), nil
	}
	d.summaries[fn] = must(s, err)
	return s
}

func (d *dependency) infer(fn *types.Func) (_ *summary.Summary, err error) {
	defer catch(&err)
	return d.reader().facts.Function(fn), nil
}

func (d *dependency) newReader() *reader {
	r := &reader{dependency: d, parsed: map[*token.File]body{}, info: &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Implicits:  map[ast.Node]types.Object{},
		Instances:  map[*ast.Ident]types.Instance{},
		Scopes:     map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}}
	r.facts = summary.New(summary.Source{
		Pkg: d.types, Info: r.info, Load: r.check, Imported: d.Learner.summary, Position: r.position,
	})
	return r
}

// check parses and type-checks the declaration of fn. Package types cannot add a body to a package that it has
// checked, so it is checked as a function literal, whose first parameter stands for the receiver.
func (r *reader) check(fn *types.Func) (*ast.FuncDecl, *types.Signature) {
	b, ok := r.bodies[fn.Pos()]
	if !ok {
		return nil, nil
	}
	decl := r.parse(b)
	needs := needs{}
	r.declare(r.scan(b.file, b.content()[b.start:b.end], nil, needs), needs)

	funcType := &ast.FuncType{Func: decl.Type.Func, Params: decl.Type.Params, Results: decl.Type.Results}
	recv := fn.Signature().Recv()
	if recv != nil {
		// The type's own spelling may not serve outside a receiver, as in T[_].
		const typeName = "receiver type"
		fn.Scope().Insert(types.NewTypeName(token.NoPos, r.types, typeName, recv.Type()))
		field := &ast.Field{Names: decl.Recv.List[0].Names, Type: &ast.Ident{NamePos: decl.Recv.Pos(), Name: typeName}}
		funcType.Params = &ast.FieldList{List: allNamed(slices.Concat([]*ast.Field{field}, decl.Type.Params.List))}
	}
	literal := &ast.FuncLit{Type: funcType, Body: decl.Body}
	if err := types.CheckExpr(r.fset, r.types, b.scope, literal, r.info); err != nil {
		panic(err)
	}
	r.info.Defs[decl.Name] = fn
	sig := r.info.TypeOf(literal).(*types.Signature)
	if recv == nil {
		return decl, sig
	}
	params := slices.Collect(sig.Params().Variables())
	params[0].SetKind(types.RecvVar)
	return decl, types.NewSignatureType(params[0], nil, nil, types.NewTuple(params[1:]...), sig.Results(), sig.Variadic())
}

// allNamed gives the name _ to the fields that have none.
func allNamed(fields []*ast.Field) []*ast.Field {
	for i, field := range fields {
		if len(field.Names) == 0 {
			fields[i] = &ast.Field{Names: []*ast.Ident{{NamePos: field.Pos(), Name: "_"}}, Type: field.Type}
		}
	}
	return fields
}

// clause starts the text in which a declaration is parsed.
const clause = "package p;"

// parse parses one declaration as a file of its own.
func (r *reader) parse(b body) *ast.FuncDecl {
	text := slices.Concat([]byte(clause), b.content()[b.start:b.end])
	syntax := must(parser.ParseFile(r.fset, b.path, text, parser.SkipObjectResolution))
	r.parsed[r.fset.File(syntax.FileStart)] = b
	return syntax.Decls[0].(*ast.FuncDecl)
}

// position returns the place in the real file of what parse has returned.
func (r *reader) position(pos token.Pos) token.Position {
	parsed := r.fset.File(pos)
	b := r.parsed[parsed]
	before := b.content()[:b.start+parsed.Offset(pos)-len(clause)]
	line, column := bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n')
	return token.Position{Filename: b.path, Offset: len(before), Line: line, Column: column}
}

// lookUp returns the function of d that has the same name as fn.
func (d *dependency) lookUp(fn *types.Func) *types.Func {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, member, _ := strings.Cut(nameOf(fn), " ")
	name, method, isMethod := strings.Cut(member, ".")
	d.declare([]string{name}, needs{})
	object := d.types.Scope().Lookup(name)
	if isMethod {
		object, _, _ = types.LookupFieldOrMethod(object.Type(), true, d.types, method)
	}
	return object.(*types.Func)
}
