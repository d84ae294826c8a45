package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A function is an index of one declared function or literal, and of the literals inside it.
type function struct {
	file
	unit      *unit
	flow      *flow.Func
	facts     *summary.Facts
	node      ast.Node
	header    *ast.FuncType
	body      *ast.BlockStmt
	signature *types.Signature
	scope     *types.Scope // of the parameters, the results and the body's top level

	parent   map[ast.Node]ast.Node
	mentions map[types.Object][]*ast.Ident // in source order, the declaration included
	named    map[string][]types.Object     // everything that is mentioned by a bare name
	calls    map[string][]*ast.CallExpr    // by the last name of what they call
	returns  []*ast.ReturnStmt             // the function's own
	recovers bool                          // one of its own deferred calls is known to
	hasGoto  bool

	// A function with a thousand findings asks the same questions a thousand times.
	usesOf            map[*types.Var][]use
	errAsResult       func() *Naming
	surrounding       func() *Surround
	resultPlans       map[*types.Var]finding.Plan
	followed          map[types.Object][]summary.Use
	firstSteps        map[*flow.Func]map[ast.Stmt]*flow.Step
	beforeSuccess     func() flow.Region
	namedCommits      func() []*ast.CallExpr
	readersOfResult   func() []delivery
	comparedByCallers func() bool

	declared map[string]Range // the variables that fixes add to the function's blocks, with the operand of each
}

// latest is the last index that was built. Findings come function by function, so one is enough.
var latest struct {
	sync.Mutex
	*function
}

// planIn runs plan on the index of fn. The pass's analyzer must require [flow.Analyzer].
func planIn(pass *analysis.Pass, fn ast.Node, plan func(*function) finding.Plan) finding.Plan {
	latest.Lock()
	defer latest.Unlock()
	// A package and its test variant may share syntax, but never types.
	switch {
	case latest.function == nil || latest.unit.model != flow.Of(pass):
		latest.function = newUnit(pass).index(fn)
	case latest.node != fn:
		latest.function = latest.unit.index(fn)
	}
	return plan(latest.function)
}

func (u *unit) index(fn ast.Node) *function {
	f := &function{
		file:        fileAt(u.pass, fn.Pos()),
		unit:        u,
		flow:        u.flows[fn],
		facts:       u.model.Facts,
		node:        fn,
		parent:      map[ast.Node]ast.Node{},
		mentions:    map[types.Object][]*ast.Ident{},
		named:       map[string][]types.Object{},
		calls:       map[string][]*ast.CallExpr{},
		usesOf:      map[*types.Var][]use{},
		resultPlans: map[*types.Var]finding.Plan{},
		followed:    map[types.Object][]summary.Use{},
		firstSteps:  map[*flow.Func]map[ast.Stmt]*flow.Step{},
		declared:    map[string]Range{},
	}
	f.header, f.body, f.signature = f.flow.Type, f.flow.Body, f.flow.Signature
	f.errAsResult, f.surrounding = sync.OnceValue(f.mergeErr), sync.OnceValue(f.surroundAnywhere)
	f.beforeSuccess, f.namedCommits = sync.OnceValue(f.findBeforeSuccess), sync.OnceValue(f.findNamedCommits)
	f.readersOfResult, f.comparedByCallers = sync.OnceValue(f.findReadersOfResult), sync.OnceValue(f.findComparedByCallers)
	f.scope = f.info.Scopes[f.header]
	f.near = f.scope
	ast.PreorderStack(fn, nil, func(n ast.Node, stack []ast.Node) bool {
		if len(stack) > 0 {
			f.parent[n] = stack[len(stack)-1]
		}
		f.record(n)
		return true
	})
	return f
}

func (f *function) record(n ast.Node) {
	switch n := n.(type) {
	case *ast.Ident:
		obj := f.info.ObjectOf(n)
		if sel, ok := f.parent[n].(*ast.SelectorExpr); obj == nil || obj.Parent() == nil || ok && sel.Sel == n {
			return
		}
		if f.mentions[obj] == nil {
			f.named[n.Name] = append(f.named[n.Name], obj)
		}
		f.mentions[obj] = append(f.mentions[obj], n)
	case *ast.CallExpr:
		f.calls[code.ShortName(n)] = append(f.calls[code.ShortName(n)], n)
	case *ast.ReturnStmt:
		if f.owner(n) == f.node {
			f.returns = append(f.returns, n)
		}
	case *ast.DeferStmt:
		f.recovers = f.recovers || f.owner(n) == f.node && f.calleeRecovers(n.Call)
	case *ast.BranchStmt:
		f.hasGoto = f.hasGoto || n.Tok == token.GOTO
	}
}

// ancestors yields each node around n, with its child that holds n, from the innermost up to the function.
func (f *function) ancestors(n ast.Node) iter.Seq2[ast.Node, ast.Node] {
	return func(yield func(parent, child ast.Node) bool) {
		for child := n; f.parent[child] != nil && yield(f.parent[child], child); {
			child = f.parent[child]
		}
	}
}

// owner gives the innermost function around n.
func (f *function) owner(n ast.Node) ast.Node {
	for around := range f.ancestors(n) {
		if _, ok := around.(*ast.FuncLit); ok {
			return around
		}
	}
	return f.node
}

// context gives the node that uses e, past any parentheses, and its child.
func (f *function) context(e ast.Node) (parent, child ast.Node) {
	for parent, child = range f.ancestors(e) {
		if _, ok := parent.(*ast.ParenExpr); !ok {
			break
		}
	}
	return parent, child
}

// siblings splits the list of statements that holds n. It fails where n is a part of another statement.
func (f *function) siblings(n ast.Node) (before, after []ast.Stmt, ok bool) {
	list := code.Statements(f.parent[n])
	i, ok := slices.BinarySearchFunc(list, n.Pos(), func(s ast.Stmt, pos token.Pos) int { return int(s.Pos() - pos) })
	if !ok {
		return nil, nil, false
	}
	return list[:i], list[i+1:], true
}

// inList reports whether other statements can be put beside n.
func (f *function) inList(n ast.Node) bool {
	_, _, ok := f.siblings(n)
	return ok
}

// loopAround gives the outermost loop around n that starts after pos.
func (f *function) loopAround(n ast.Node, pos token.Pos) (loop ast.Node) {
	for around := range f.ancestors(n) {
		switch around.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			if around.Pos() > pos {
				loop = around
			}
		}
	}
	return loop
}

// blocksAround lists the blocks around n, which a fix must open if they stand on one line.
func (f *function) blocksAround(n ast.Node) (blocks []Range) {
	for around := range f.ancestors(n) {
		if block, ok := around.(*ast.BlockStmt); ok {
			blocks = append(blocks, rangeOf(block))
		}
	}
	return blocks
}

// mentionsIn lists the mentions of obj from start up to end.
func (f *function) mentionsIn(obj types.Object, start, end token.Pos) []*ast.Ident {
	search := func(pos token.Pos) int {
		i, _ := slices.BinarySearchFunc(f.mentions[obj], pos, func(id *ast.Ident, pos token.Pos) int {
			return int(id.Pos() - pos)
		})
		return i
	}
	return f.mentions[obj][search(start):search(end)]
}

func (f *function) mentioned(obj types.Object, n ast.Node) bool {
	return len(f.mentionsIn(obj, n.Pos(), n.End())) > 0
}

// freshName gives a name like stem for use in n, which hides nothing there and is not among the reserved.
func (f *function) freshName(stem string, n ast.Node, reserved ...string) string {
	return numbered(stem, func(name string) bool { return !slices.Contains(reserved, name) && f.isFree(name, n) })
}

// isFree reports whether name is neither in scope at the start of n nor mentioned in it.
func (f *function) isFree(name string, n ast.Node) bool {
	return f.lookup(name, n.Pos()) == nil &&
		!slices.ContainsFunc(f.named[name], func(obj types.Object) bool { return f.mentioned(obj, n) })
}

// declaration gives the identifier that declares v, or nil for a variable from outside or of a type switch.
func (f *function) declaration(v types.Object) *ast.Ident {
	if ids := f.mentions[v]; len(ids) > 0 && f.info.Defs[ids[0]] == v {
		return ids[0]
	}
	return nil
}
