// Package paths follows the paths through a function that are possible once something is assumed, such as that a
// call has failed. It remembers what is nil or false on the way, and leaves out the branches that contradict this.
//
// Where paths meet, it keeps only what holds on all of them. All searches of one function share a budget that is
// linear in its size.
package paths

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/cfg"

	"govet-defer/go-analyzers/internal/model/code"
)

// Callees tells what is known of the functions that a body calls.
type Callees struct {
	Nilness      func(err ast.Expr, ofOperand func(ast.Expr) Value) Value
	NeverReturns func(call *ast.CallExpr) bool
}

// A Graph is the control flow of one function. Its nodes are those of package cfg: simple statements, variable
// specifications, conditions and other operands of compound statements, break and continue, and a return at the
// closing brace.
type Graph struct {
	Blocks  []*cfg.Block // the entry first
	info    *types.Info
	sig     *types.Signature
	callees Callees

	rank     []int // of each block, in reverse postorder
	position map[ast.Node]position
	tags     map[ast.Stmt]ast.Expr      // of the switch around each case clause
	volatile func() map[*types.Var]bool // any call may change these
	subjects map[ast.Expr]*subject

	always Reached // nil until it is first needed
	budget int     // the nodes that may still be visited
}

type position struct {
	block *cfg.Block
	index int
}

const (
	baseBudget    = 1 << 14
	budgetPerNode = 8
)

// New returns the graph of the function that has the given signature and body.
func New(info *types.Info, sig *types.Signature, body *ast.BlockStmt, callees Callees) *Graph {
	blocks := cfg.New(body, func(call *ast.CallExpr) bool { return !callees.NeverReturns(call) }).Blocks
	addJumps(body, blocks)
	g := &Graph{
		info: info, sig: sig, callees: callees,
		Blocks:   blocks,
		rank:     make([]int, len(blocks)),
		position: map[ast.Node]position{},
		tags:     map[ast.Stmt]ast.Expr{},
		volatile: sync.OnceValue(func() map[*types.Var]bool { return volatileIn(info, body) }),
		subjects: map[ast.Expr]*subject{},
	}
	for _, block := range blocks {
		for i, n := range block.Nodes {
			g.position[n] = position{block, i}
		}
		if s, ok := block.Stmt.(*ast.SwitchStmt); ok {
			for _, clause := range s.Body.List {
				g.tags[clause] = s.Tag
			}
		}
	}
	g.order(g.Blocks[0], len(blocks))
	g.budget = baseBudget + budgetPerNode*(len(g.position)+len(blocks))
	return g
}

func (g *Graph) order(block *cfg.Block, next int) int {
	g.rank[block.Index] = -1
	for _, succ := range slices.Backward(block.Succs) {
		if g.rank[succ.Index] == 0 {
			next = g.order(succ, next)
		}
	}
	g.rank[block.Index] = next
	return next - 1
}

// Fork returns a graph of the same function, whose searches leave the budget of g alone.
func (g *Graph) Fork() *Graph { return new(*g) }

// NodeAt returns the node of g that the syntax at c is part of, or nil.
func (g *Graph) NodeAt(c inspector.Cursor) ast.Node {
	for outer := range c.Enclosing() {
		if g.BlockOf(outer.Node()) != nil {
			return outer.Node()
		}
	}
	return nil
}

// BlockOf returns the block that has the node n, or nil.
func (g *Graph) BlockOf(n ast.Node) *cfg.Block { return g.position[n].block }

// Exhausted reports whether the budget has run out. From then on, searches reach nothing.
func (g *Graph) Exhausted() bool { return g.budget < 0 }

// Reached holds the nodes that a search came to, each with what is known just before it.
type Reached map[ast.Node]Known

// Nodes returns the nodes in the order of the source.
func (r Reached) Nodes() []ast.Node {
	return slices.SortedFunc(maps.Keys(r), func(a, b ast.Node) int { return cmp.Compare(a.Pos(), b.Pos()) })
}

// Returns yields the return statements among the nodes, in no order.
func (r Reached) Returns() iter.Seq2[*ast.ReturnStmt, Known] {
	return func(yield func(*ast.ReturnStmt, Known) bool) {
		for n, known := range r {
			if ret, ok := n.(*ast.ReturnStmt); ok && !yield(ret, known) {
				return
			}
		}
	}
}

// A Search says which paths to follow. Each of its functions may be nil.
type Search struct {
	// Stop reports whether paths end at a node. That node still counts as reached.
	Stop func(n ast.Node) bool

	// Avoid reports whether to leave out the outcome truth of a condition that is not decided by what is known.
	// The condition holds no &&, || or !. For a case of a type switch it is the *ast.CaseClause.
	Avoid func(cond ast.Node, truth bool) bool

	// Assume returns what is known after a node, given what follows from the node itself.
	Assume func(n ast.Node, after Known) Known
}

// Entry returns what holds at the start of the function.
func (g *Graph) Entry() (known Known) {
	for result := range g.sig.Results().Variables() {
		known = known.WithVar(result, Zero)
	}
	return known
}

// Before returns what holds on every path to the node n, and whether there is such a path.
func (g *Graph) Before(n ast.Node) (Known, bool) {
	if g.always == nil {
		g.always = g.FromEntry(g.Entry(), Search{})
	}
	known, ok := g.always[n]
	return known, ok
}

// FromEntry follows the paths from the start of the function, at which known holds.
func (g *Graph) FromEntry(known Known, s Search) Reached {
	w := &walk{Graph: g, Search: s, reached: Reached{}, entries: map[*cfg.Block]Known{}}
	w.enter(g.Blocks[0], known)
	return w.finish()
}

// From follows the paths that leave the node n, just after which known holds.
func (g *Graph) From(n ast.Node, known Known, s Search) Reached {
	w := &walk{Graph: g, Search: s, reached: Reached{}, entries: map[*cfg.Block]Known{}}
	if at, ok := g.position[n]; ok {
		w.run(at.block, at.index+1, known)
	}
	return w.finish()
}

// A walk is one search under way.
type walk struct {
	*Graph
	Search
	reached Reached
	entries map[*cfg.Block]Known
	work    []*cfg.Block // the lowest rank last
}

func (w *walk) finish() Reached {
	for len(w.work) > 0 && !w.Exhausted() {
		block := w.work[len(w.work)-1]
		w.work = w.work[:len(w.work)-1]
		w.run(block, 0, w.entries[block])
	}
	if w.Exhausted() {
		return Reached{}
	}
	return w.reached
}

func (w *walk) enter(block *cfg.Block, known Known) {
	if loop, ok := block.Stmt.(*ast.RangeStmt); ok && block.Kind == cfg.KindRangeBody {
		known = w.forget(w.forget(known, loop.Key), loop.Value)
	}
	if earlier, ok := w.entries[block]; ok {
		if known = earlier.meet(known); len(known) == len(earlier) {
			return
		}
	}
	w.entries[block] = known
	i, queued := slices.BinarySearchFunc(w.work, block, func(a, b *cfg.Block) int { return w.rank[b.Index] - w.rank[a.Index] })
	if !queued {
		w.work = slices.Insert(w.work, i, block)
	}
}

func (w *walk) run(block *cfg.Block, from int, known Known) {
	w.budget--
	for _, n := range block.Nodes[from:] {
		if w.budget--; w.Exhausted() {
			return
		}
		if earlier, ok := w.reached[n]; ok {
			known = earlier.meet(known)
		}
		w.reached[n] = known
		if w.Stop != nil && w.Stop(n) {
			return
		}
		if known = w.After(n, known); w.Assume != nil {
			known = w.Assume(n, known)
		}
	}
	cond := w.ConditionOf(block)
	for i, succ := range block.Succs {
		truth := i == 0
		switch cond := cond.(type) {
		case nil:
			w.enter(succ, known)
		case ast.Expr:
			if after, possible := w.branch(known, cond, truth, isGuardClause(block.Succs[1-i])); possible {
				w.enter(succ, after)
			}
		default:
			if w.Avoid == nil || !w.Avoid(cond, truth) {
				w.enter(succ, known)
			}
		}
	}
}

// ConditionOf returns what chooses between the two successors of block, or nil.
func (g *Graph) ConditionOf(block *cfg.Block) ast.Node {
	if len(block.Succs) != 2 {
		return nil
	}
	switch first := block.Succs[0]; first.Kind {
	case cfg.KindIfThen, cfg.KindForBody:
		return block.Nodes[len(block.Nodes)-1]
	case cfg.KindSwitchCaseBody:
		tag, isExpressionSwitch := g.tags[first.Stmt]
		if !isExpressionSwitch {
			return first.Stmt
		}
		value := block.Nodes[len(block.Nodes)-1].(ast.Expr)
		if tag == nil {
			return value
		}
		return &ast.BinaryExpr{X: tag, Op: token.EQL, Y: value}
	}
	return nil
}

// isGuardClause reports whether block is a branch of an if or a switch that does nothing but leave the function.
func isGuardClause(block *cfg.Block) bool {
	isBranch := block.Kind == cfg.KindIfThen || block.Kind == cfg.KindIfElse || block.Kind == cfg.KindSwitchCaseBody
	return isBranch && len(block.Succs) == 0
}

// volatileIn returns the variables that a literal assigns or whose address is taken, outside defer statements.
func volatileIn(info *types.Info, body *ast.BlockStmt) map[*types.Var]bool {
	volatile := map[*types.Var]bool{}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.DeferStmt:
			return false
		case *ast.UnaryExpr:
			volatile[code.Root(info, code.Addressed(n))] = true
		case *ast.FuncLit:
			for _, a := range code.AllAssignments(n.Body) {
				volatile[code.Root(info, a.Target)] = true
			}
		}
		return true
	})
	delete(volatile, nil)
	return volatile
}
