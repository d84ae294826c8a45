package gosource

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// A comparison is a place where code tells one error from another.
type comparison struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

// compared holds, by a function's name, a place to which its error can get. The literals in a function F go by
// "F.func". Methods go by their own names, so that a call through an interface counts.
type compared struct {
	Identity map[string]comparison `json:"identity"` // by ==, a switch, a type assertion or the like
}

// comparisons finds whose errors the files of a folder compare. It works from syntax, so that it also sees external
// tests and the files of other builds, and errs on the side of finding too much.
func comparisons(dir string) (compared, error) {
	g := &errorGraph{from: map[string][]string{}}
	files := readFolder(dir, nil)
	own := map[string]bool{}
	for _, file := range files {
		own[file.Name.Name] = true
	}
	for _, file := range files {
		imports := file.importPaths()
		for _, decl := range file.Decls {
			r := &errorReader{errorGraph: g, file: file, imports: imports, own: own}
			r.read(decl)
		}
	}
	return compared{g.spread(g.identity)}, nil
}

// An errorGraph says where values come from. Its nodes are the names of functions, fields and package variables, a
// function's parameters ("F#0"), and the assignments to local variables. A function stands for its last result too.
type errorGraph struct {
	from     map[string][]string
	identity []sink
}

type sink struct {
	nodes []string
	at    comparison
}

func (g *errorGraph) spread(sinks []sink) map[string]comparison {
	reached, named := map[string]bool{}, map[string]comparison{}
	for _, s := range sinks {
		for queue := slices.Clone(s.nodes); len(queue) > 0; queue = queue[1:] {
			if node := queue[0]; !reached[node] {
				reached[node], queue = true, append(queue, g.from[node]...)
				if !strings.Contains(node, "#") {
					named[node] = s.at
				}
			}
		}
	}
	return named
}

// An errorReader adds one declaration to the graph.
type errorReader struct {
	*errorGraph
	file    sourceFile
	imports map[string]string
	own     map[string]bool // the names of the folder's packages
	name    string
	stores  map[string][]localStore // by the variable's name, in the order of the source
}

// A localStore is an assignment to a local variable, or its declaration.
type localStore struct {
	node     string
	pos      token.Pos
	block    ast.Node // in which every later statement comes after it
	function bool     // it stores a function literal
}

// readers are the methods whose errors the standard library compares with io.EOF.
var readers = []string{"Read", "ReadAt", "ReadByte", "ReadRune"}

func (r *errorReader) read(decl ast.Decl) {
	r.stores = map[string][]localStore{}
	if fn, ok := decl.(*ast.FuncDecl); ok {
		r.name = fn.Name.Name
		if fn.Recv != nil && slices.Contains(readers, r.name) && fn.Type.Results.NumFields() > 1 {
			r.identity = append(r.identity, r.sinkAt(fn, r.name))
		}
	}
	ast.PreorderStack(decl, nil, r.noteStores)
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		r.connect(n, stack)
		r.noteComparison(n, stack)
		return true
	})
}

func (r *errorReader) nodeAt(id *ast.Ident) string { return fmt.Sprint("#", id.Pos()) }

func (r *errorReader) noteStores(n ast.Node, stack []ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncType:
		position := 0
		for _, list := range []*ast.FieldList{n.Params, n.Results} {
			for i := 0; list != nil && i < len(list.List); i++ {
				for _, id := range list.List[i].Names {
					r.stores[id.Name] = append(r.stores[id.Name], localStore{node: r.nodeAt(id), pos: id.Pos(), block: stack[len(stack)-1]})
					if _, declared := stack[len(stack)-1].(*ast.FuncDecl); declared && list == n.Params {
						r.from[r.nodeAt(id)] = []string{fmt.Sprint(r.name, "#", position)}
					}
					position++
				}
			}
		}
	case *ast.AssignStmt, *ast.ValueSpec, *ast.RangeStmt:
		block := slices.IndexFunc(stack, func(n ast.Node) bool { _, ok := n.(*ast.BlockStmt); return ok })
		targets, values := assigned(n)
		for i, target := range targets {
			id, ok := target.(*ast.Ident)
			if assign, plain := n.(*ast.AssignStmt); !ok || block < 0 || plain && assign.Tok != token.DEFINE && r.stores[id.Name] == nil {
				continue
			}
			store := localStore{node: r.nodeAt(id), pos: n.End(), block: stack[len(stack)-1]}
			if loop, ok := n.(*ast.RangeStmt); ok {
				store.pos, store.block = loop.Body.Pos(), loop
			} else if _, ok := n.(*ast.ValueSpec); ok {
				store.block = stack[len(stack)-3]
			}
			if len(values) == len(targets) {
				_, store.function = values[i].(*ast.FuncLit)
			}
			r.stores[id.Name] = append(r.stores[id.Name], store)
		}
	}
	return true
}

func assigned(n ast.Node) (targets, values []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs, n.Rhs
	case *ast.ValueSpec:
		for _, name := range n.Names {
			targets = append(targets, name)
		}
		return targets, n.Values
	case *ast.RangeStmt:
		if n.Value == nil {
			return []ast.Expr{n.Key}, []ast.Expr{n.X} // perhaps a channel
		}
		return []ast.Expr{n.Key, n.Value}, []ast.Expr{&ast.BadExpr{}, n.X}
	case *ast.SendStmt:
		return []ast.Expr{n.Chan}, []ast.Expr{n.Value}
	case *ast.KeyValueExpr:
		return []ast.Expr{&ast.SelectorExpr{X: &ast.BadExpr{}, Sel: keyName(n.Key)}}, []ast.Expr{n.Value}
	}
	return nil, nil
}

func keyName(key ast.Expr) *ast.Ident {
	if id, ok := key.(*ast.Ident); ok {
		return id
	}
	return ast.NewIdent("_")
}

// connect adds the edges of an assignment, a call or a return.
func (r *errorReader) connect(n ast.Node, stack []ast.Node) {
	link := func(to []string, value ast.Expr) {
		sources := r.sources(value, stack)
		for _, node := range to {
			r.from[node] = append(r.from[node], sources...)
		}
	}
	targets, values := assigned(n)
	for i, target := range targets {
		if len(values) != len(targets) && (len(values) != 1 || i != carrying(values[0], len(targets))) || target == nil || isName(target, "_") {
			continue
		}
		to := r.sources(target, stack)
		if id, ok := target.(*ast.Ident); ok && slices.ContainsFunc(r.stores[id.Name], func(s localStore) bool { return s.node == r.nodeAt(id) }) {
			to = []string{r.nodeAt(id)}
		}
		link(to, values[min(i, len(values)-1)])
	}
	switch n := n.(type) {
	case *ast.CallExpr:
		if name, imported := r.nameOf(n.Fun); !imported && name != "" {
			for i, arg := range n.Args {
				link([]string{fmt.Sprint(name, "#", i)}, arg)
			}
		}
	case *ast.ReturnStmt:
		node, header := r.functionAround(stack)
		if len(n.Results) > 0 {
			link([]string{node}, n.Results[len(n.Results)-1])
		} else if header.Results.NumFields() > 0 {
			if names := header.Results.List[len(header.Results.List)-1].Names; len(names) > 0 {
				link([]string{node}, &ast.Ident{NamePos: n.Pos(), Name: names[len(names)-1].Name})
			}
		}
	}
}

// carrying gives which of several targets gets the error from one value.
func carrying(value ast.Expr, targets int) int {
	if _, isCall := ast.Unparen(value).(*ast.CallExpr); isCall {
		return targets - 1
	}
	return 0
}

func (r *errorReader) functionAround(stack []ast.Node) (node string, header *ast.FuncType) {
	for _, n := range slices.Backward(stack) {
		switch n := n.(type) {
		case *ast.FuncLit:
			return r.name + ".func", n.Type
		case *ast.FuncDecl:
			return r.name, n.Type
		}
	}
	return "", &ast.FuncType{}
}

// nameOf gives the last name in e, and whether it belongs to a package outside the folder.
func (r *errorReader) nameOf(e ast.Expr) (name string, imported bool) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name, false
	case *ast.SelectorExpr:
		x, ok := e.X.(*ast.Ident)
		if !ok || r.imports[x.Name] == "" || r.stores[x.Name] != nil {
			return e.Sel.Name, false
		}
		// An external test imports the package under any name.
		return e.Sel.Name, !strings.HasSuffix(r.file.Name.Name, "_test") || !r.own[x.Name] && !r.own[lastElement(r.imports[x.Name])]
	case *ast.IndexExpr:
		return r.nameOf(e.X)
	case *ast.IndexListExpr:
		return r.nameOf(e.X)
	}
	return "", false
}

func lastElement(importPath string) string { return importPath[strings.LastIndex(importPath, "/")+1:] }

// sources gives the nodes from which e may get its value.
func (r *errorReader) sources(e ast.Expr, stack []ast.Node) (nodes []string) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if r.stores[e.Name] != nil {
			return r.reaching(e, stack, false)
		}
	case *ast.FuncLit:
		return []string{r.name + ".func"}
	case *ast.UnaryExpr:
		return r.sources(e.X, stack)
	case *ast.StarExpr:
		return r.sources(e.X, stack)
	case *ast.IndexExpr:
		return r.sources(e.X, stack)
	case *ast.CompositeLit:
		for _, element := range e.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				element = pair.Value
			}
			if _, isAddress := element.(*ast.UnaryExpr); !isAddress && isList(e.Type) {
				nodes = append(nodes, r.sources(element, stack)...)
			}
		}
		return nodes
	case *ast.CallExpr:
		// A callee may hand on the error of a function that it is given.
		for _, arg := range e.Args {
			if id, ok := arg.(*ast.Ident); ok && r.stores[id.Name] != nil && !isName(e.Fun, "append") {
				nodes = append(nodes, r.reaching(id, stack, true)...)
			} else if _, isCall := arg.(*ast.CallExpr); !isCall || isName(e.Fun, "append") {
				nodes = append(nodes, r.sources(arg, stack)...)
			}
		}
		return append(nodes, r.sources(e.Fun, stack)...)
	}
	if name, imported := r.nameOf(e); name != "" && name != "nil" && name != "_" && !imported {
		return []string{name}
	}
	return nil
}

func isList(t ast.Expr) bool {
	switch t.(type) {
	case *ast.ArrayType, *ast.MapType:
		return true
	}
	return false
}

// reaching gives the stores whose value id may read: the last that surely precedes it, and those that may come between.
func (r *errorReader) reaching(id *ast.Ident, stack []ast.Node, onlyFunctions bool) (nodes []string) {
	stores, sure, until := r.stores[id.Name], token.NoPos, id.Pos()
	for _, store := range stores {
		if store.pos <= id.Pos() && id.Pos() < store.block.End() {
			sure = max(sure, store.pos)
		}
	}
	for _, around := range stack {
		switch around.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			if around.Pos() > sure {
				until = max(until, around.End())
			}
		case *ast.FuncLit:
			if around.Pos() > sure {
				until = stack[0].End()
			}
		}
	}
	for _, store := range stores {
		if sure <= store.pos && store.pos <= until && (store.function || !onlyFunctions) {
			nodes = append(nodes, store.node)
		}
	}
	return nodes
}

func (r *errorReader) sinkAt(n ast.Node, nodes ...string) sink {
	return sink{nodes, comparison{r.file.name, r.file.fset.PositionFor(n.Pos(), false).Line}}
}

func (r *errorReader) noteComparison(n ast.Node, stack []ast.Node) {
	note := func(operands ...ast.Expr) {
		for _, operand := range operands {
			r.identity = append(r.identity, r.sinkAt(n, r.sources(operand, stack)...))
		}
	}
	mayBeError := func(e ast.Expr) bool { _, literal := e.(*ast.BasicLit); return !literal && !isName(e, "nil") }
	switch n := n.(type) {
	case *ast.BinaryExpr:
		if (n.Op == token.EQL || n.Op == token.NEQ) && mayBeError(n.X) && mayBeError(n.Y) {
			note(n.X, n.Y)
		}
	case *ast.SwitchStmt:
		if n.Tag != nil && slices.ContainsFunc(n.Body.List, func(s ast.Stmt) bool { return slices.ContainsFunc(s.(*ast.CaseClause).List, mayBeError) }) {
			note(n.Tag)
		}
	case *ast.TypeAssertExpr:
		note(n.X)
	case *ast.CallExpr:
		name, imported := r.nameOf(n.Fun)
		_, isMethod := ast.Unparen(n.Fun).(*ast.SelectorExpr)
		switch {
		case slices.Contains([]string{"Is", "As", "AsType", "ErrorIs", "ErrorAs"}, name):
			// These see through a wrapper.
		case imported && strings.HasPrefix(name, "Is") && name != "IsNil", name == "Unwrap" && imported,
			isMethod && (strings.Contains(name, "Equal") || name == "Same" || name == "Diff"):
			note(n.Args...) // os.IsNotExist, and the assertions of tests
		}
	}
}
