package abridge

import (
	"go/ast"
	"go/token"
	"slices"
)

// keepReachable keeps the exported parts, and all that they lead to.
func (p *pkg) keepReachable() error {
	for _, f := range p.files {
		if f.whole {
			p.read(f, f.syntax, inSource)
		}
	}
	for name, parts := range p.byName {
		if token.IsExported(name) || p.names[name] {
			p.names[name] = true
			p.offer(parts)
		}
	}
	for len(p.queue) > 0 {
		part := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		if err := p.readPart(part); err != nil {
			return err
		}
	}
	return nil
}

// offer keeps parts whose name has come up. An unexported method needs both its own name and its type's.
func (p *pkg) offer(parts []*part) {
	for _, part := range parts {
		wanted := part.method == "" || p.names[part.receiver] && (token.IsExported(part.method) || p.members[part.method])
		if wanted && !part.kept {
			part.kept = true
			p.queue = append(p.queue, part)
		}
	}
}

func (p *pkg) mention(name string) {
	if !p.names[name] {
		p.names[name] = true
		p.offer(p.byName[name])
	}
}

func (p *pkg) mentionMember(name string) {
	if !p.members[name] {
		p.members[name] = true
		p.offer(p.byMember[name])
		p.useFields(name)
	}
}

func (p *pkg) mentionMembers(names []*ast.Ident) {
	for _, name := range names {
		p.mentionMember(name.Name)
	}
}

// readPart decides what becomes of the blocks in a kept part, and follows its references.
func (p *pkg) readPart(part *part) (err error) {
	f := part.file
	if decl, ok := part.node.(*ast.FuncDecl); ok && decl.Body != nil {
		return p.readFunction(f, decl)
	}
	p.read(f, part.node, inOutline)
	for node := range ast.Preorder(part.node) {
		switch node := node.(type) {
		case *ast.FuncLit:
			f.stub(node.Body)
		case *ast.CompositeLit:
			if !countsElements(node) {
				continue
			}
			whole, err := f.parseWhole("var _ = ", node, node.Lbrace)
			if err != nil {
				return err
			}
			f.restore(node.Lbrace, node.End())
			p.read(f, whole, inSource)
		}
	}
	return nil
}

// countsElements reports whether the type of lit is [...]T.
func countsElements(lit *ast.CompositeLit) bool {
	array, ok := lit.Type.(*ast.ArrayType)
	if ok {
		_, ok = array.Len.(*ast.Ellipsis)
	}
	return ok
}

func (p *pkg) readFunction(f *file, decl *ast.FuncDecl) error {
	if p.NeedsBody(decl) || p.hasTelltale(f.blocks[offset(decl.Body.Lbrace)]) {
		whole, err := f.parseWhole("", decl, decl.Body.Lbrace)
		if err != nil {
			return err
		}
		if whole, ok := whole.(*ast.FuncDecl); ok && p.NeedsBody(whole) {
			f.restore(decl.Body.Lbrace, decl.End())
			p.read(f, whole, inSource)
			return nil
		}
	}
	if decl.Type.TypeParams != nil {
		// A generic function must have a body.
		f.stub(decl.Body)
	} else {
		f.drop(decl.Body.Pos(), decl.Body.End())
	}
	p.read(f, decl, inOutline)
	return nil
}

// parseWhole parses node again, as a declaration, with the source of the block at its end.
func (f *file) parseWhole(prefix string, node ast.Node, lbrace token.Pos) (ast.Decl, error) {
	text := slices.Concat([]byte("package p;"+prefix), f.text[offset(node.Pos()):offset(lbrace)], f.blocks[offset(lbrace)])
	syntax, err := parse(text, 0)
	if err != nil {
		return nil, err
	}
	return syntax.Decls[0], nil
}

// A place says where code is that is read.
type place bool

const (
	inOutline place = true  // it can still be cut
	inSource  place = false // it is kept as it is
)

// read notes the names that root mentions.
func (p *pkg) read(f *file, root ast.Node, where place) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			p.mention(node.Name)
		case *ast.Field:
			p.read(f, node.Type, where)
			return false
		case *ast.InterfaceType:
			for _, method := range node.Methods.List {
				p.mentionMembers(method.Names)
			}
		case *ast.StructType:
			if where == inOutline {
				p.readStruct(f, node)
				return false
			}
			p.useAllFields(node)
		case *ast.CompositeLit:
			if node.Type != nil {
				p.readLiteral(node)
			}
		case *ast.SelectorExpr:
			p.mentionMember(node.Sel.Name)
			// The parser's own resolution of names is enough to tell a local variable from a package.
			if name, ok := node.X.(*ast.Ident); ok && name.Obj == nil {
				f.qualifiers[name.Name] = true
			}
			p.read(f, node.X, where)
			return false
		}
		return true
	})
}
