package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

// A pkg is what the functions of one package need to know of each other.
type pkg struct {
	unlockers     *unlockers
	fatalFailures *fatalFailures
}

// A function holds what all the resources of one function need. Most of it is worked out when it is first asked for.
type function struct {
	*flow.Func
	*pkg
	pass *analysis.Pass

	releases  map[place][]*release      // in the order of the source
	takes     map[place][]*ast.CallExpr // calls such as Lock and Start, likewise
	inLiteral map[*ast.FuncLit][]release

	deferredUnlocks map[types.Object]token.Pos // see releasedByEarlierDefer
	lastingDefers   map[place]token.Pos        // likewise
	captures        map[*types.Var]token.Pos   // likewise
	parents         map[ast.Node]ast.Node
	paths           *paths.Graph
}

func newFunction(pass *analysis.Pass, fn *flow.Func, shared *pkg) *function {
	return &function{Func: fn, pass: pass, pkg: shared}
}

func (f *function) graph() *paths.Graph {
	if f.paths == nil {
		f.paths = f.Facts.Graph(f.Signature, f.Body)
	}
	return f.paths
}

func (f *function) parent(n ast.Node) ast.Node {
	if f.parents == nil {
		f.parents = map[ast.Node]ast.Node{}
		ast.PreorderStack(f.Body, nil, func(n ast.Node, stack []ast.Node) bool {
			if len(stack) > 0 {
				f.parents[n] = stack[len(stack)-1]
			}
			return true
		})
	}
	return f.parents[n]
}

// nodeOf returns the node of the graph that n is part of.
func (f *function) nodeOf(n ast.Node) ast.Node {
	for n != nil && !f.graph().Has(n) {
		n = f.parent(n)
	}
	return n
}

// A place is equal for the expressions that name the same variable or the same part of one.
type place struct {
	root types.Object
	path string
}

// overlaps reports whether one of the places is the other, or a part of it.
func (p place) overlaps(q place) bool {
	if len(p.path) > len(q.path) {
		p, q = q, p
	}
	rest, ok := strings.CutPrefix(q.path, p.path)
	return p.root == q.root && ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// placeOf returns the place of e, whose root is nil if it has none. An embedded field shares that of its struct.
func placeOf(info *types.Info, e ast.Expr) place {
	if obj := code.Object(info, e); obj != nil {
		return place{root: obj}
	}
	var p place
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		p = placeOf(info, e.X)
		if field, ok := info.Uses[e.Sel].(*types.Var); !ok || !field.Embedded() {
			p.path += "." + e.Sel.Name
		}
	case *ast.IndexExpr:
		p = placeOf(info, e.X)
		p.path += "[" + types.ExprString(e.Index) + "]"
		for v := range code.Locals(info, e.Index) {
			p.path += strconv.Itoa(int(v.Pos()))
		}
	case *ast.StarExpr:
		p = placeOf(info, e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			p = placeOf(info, e.X)
		}
	}
	return p
}
