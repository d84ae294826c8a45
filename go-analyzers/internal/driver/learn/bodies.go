package learn

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/summary"
)

// A body is the declaration of a function, not yet parsed.
type body struct {
	*file
	span

	// scope is a place in the outline at which the function's type parameters are declared, but not its parameters.
	scope token.Pos
}

// summary returns the summary of one of d's functions. Its lock is taken only from packages that import d.
func (d *dependency) summary(fn *types.Func) *summary.Summary {
	d.mu.Lock()
	defer d.mu.Unlock()
	defer blame(d.source)
	s, err := d.infer(fn)
	if err != nil && d.withC != nil {
		d.summarizer = nil // it has stopped midway
		whole := must(d.withC())
		return whole.summary(lookUp(whole.types, fn))
	}
	return must(s, err)
}

func (d *dependency) infer(fn *types.Func) (_ *summary.Summary, err error) {
	defer catch(&err)
	if d.summarizer == nil {
		d.info = &types.Info{
			Types:      map[ast.Expr]types.TypeAndValue{},
			Defs:       map[*ast.Ident]types.Object{},
			Uses:       map[*ast.Ident]types.Object{},
			Implicits:  map[ast.Node]types.Object{},
			Instances:  map[*ast.Ident]types.Instance{},
			Scopes:     map[ast.Node]*types.Scope{},
			Selections: map[*ast.SelectorExpr]*types.Selection{},
		}
		d.summarizer = summary.NewSummarizer(summary.Source{
			Pkg: d.types, Info: d.info, Load: d.check, Imported: d.Learner.summary, Position: d.position,
		})
		d.parsed = map[*token.File]body{}
	}
	return d.summarizer.Function(fn), nil
}

// check parses and type-checks the declaration of fn. Package types cannot add a body to a package that it has
// checked, so it is checked as a function literal, whose first parameter stands for the receiver.
func (d *dependency) check(fn *types.Func) (*ast.FuncDecl, *types.Signature) {
	b, ok := d.bodies[fn.Pos()]
	if !ok {
		return nil, nil
	}
	decl := d.parse(b)
	d.loadImports(b.file, decl, fn.Scope().Parent())

	funcType := &ast.FuncType{Func: decl.Type.Func, Params: decl.Type.Params, Results: decl.Type.Results}
	recv := fn.Signature().Recv()
	if recv != nil {
		// The type's own spelling may not serve outside a receiver, as in T[_].
		const typeName = "receiver type"
		fn.Scope().Insert(types.NewTypeName(token.NoPos, d.types, typeName, recv.Type()))
		field := &ast.Field{Names: decl.Recv.List[0].Names, Type: &ast.Ident{NamePos: decl.Recv.Pos(), Name: typeName}}
		funcType.Params = &ast.FieldList{List: allNamed(slices.Concat([]*ast.Field{field}, decl.Type.Params.List))}
	}
	literal := &ast.FuncLit{Type: funcType, Body: decl.Body}
	if err := types.CheckExpr(d.fset, d.types, b.scope, literal, d.info); err != nil {
		panic(err)
	}
	d.info.Defs[decl.Name] = fn
	sig := d.info.TypeOf(literal).(*types.Signature)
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
func (d *dependency) parse(b body) *ast.FuncDecl {
	text := slices.Concat([]byte(clause), b.content[b.start:b.end])
	syntax := must(parser.ParseFile(d.fset, b.path, text, parser.SkipObjectResolution))
	d.parsed[d.fset.File(syntax.FileStart)] = b
	return syntax.Decls[0].(*ast.FuncDecl)
}

// position returns the place in the real file of what parse has returned.
func (d *dependency) position(pos token.Pos) token.Position {
	parsed := d.fset.File(pos)
	b := d.parsed[parsed]
	before := b.content[:b.start+parsed.Offset(pos)-len(clause)]
	line, column := bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n')
	return token.Position{Filename: b.path, Offset: len(before), Line: line, Column: column}
}

// loadImports declares in the scope of f those of its imports that decl is the first to mention.
func (d *dependency) loadImports(f *file, decl *ast.FuncDecl, scope *types.Scope) {
	ast.Inspect(decl, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && f.unloaded[id.Name] != nil {
				scope.Insert(types.NewPkgName(token.NoPos, d.types, id.Name, d.require(f.unloaded[id.Name]).types))
				delete(f.unloaded, id.Name)
			}
		}
		return len(f.unloaded) > 0
	})
}
