// Package fixplan works out, from types and scopes, the data that each fix needs: ranges, names and types.
// The files of ts/fixes/kinds declare the shape of that data, and turn it into edits.
//
// Each exported function plans one kind of fix, and has package safety judge it. It returns nil where it has no edit,
// or where the edit is not offered.
package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"sync"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/resource"
)

// Analyzer holds what the planners have learnt of a package. A check that plans fixes must require it.
var Analyzer = &analysis.Analyzer{
	Name:       "fixplan",
	Doc:        "index the functions for which fixes are planned",
	Requires:   []*analysis.Analyzer{flow.Analyzer, resource.Analyzer},
	ResultType: reflect.TypeFor[*planner](),
	Run: func(pass *analysis.Pass) (any, error) {
		return &planner{pass: pass, stores: sync.OnceValue(func() scope.Stores { return scope.StoresIn(pass) })}, nil
	},
}

// A planner serves one plan at a time. Findings come function by function, so it keeps only the latest of these.
type planner struct {
	pass   *analysis.Pass
	stores func() scope.Stores
	latest *function
}

// A function is one in which fixes are planned.
type function struct {
	*scope.Function
	judge *safety.Judge

	errAsResult func() *naming
	resultPlans map[*types.Var]finding.Plan
	declared    map[string]ast.Expr // the variables that fixes add to the function's blocks, with the operand of each
}

func in(pass *analysis.Pass, fn ast.Node) *function {
	p := pass.ResultOf[Analyzer].(*planner)
	if p.latest == nil || p.latest.Node != fn {
		f := &function{Function: scope.Index(p.pass, fn, p.stores), declared: map[string]ast.Expr{}}
		f.judge, f.resultPlans = safety.NewJudge(f.Function), map[*types.Var]finding.Plan{}
		f.errAsResult = sync.OnceValue(f.mergeErr)
		p.latest = f
	}
	return p.latest
}

// fields are the data of an edit, or of a part of one. They hold nodes and positions, up to [Resolve].
type fields map[string]any

// A plan is an edit, with the verdict on it.
type plan struct {
	Edit   fields `json:"-"`
	Reason string `json:"reason,omitempty"` // makes the fix a suggestion
	Wraps  bool   // see [safety.Verdict.Wraps]

	Package  string
	Function token.Pos // where the innermost function starts
	Depth    int       // how many functions lie around that
}

// offer makes the plan of an edit that has been judged. Every planner ends in it.
func (f *function) offer(kind string, verdict safety.Verdict, edit fields) finding.Plan {
	if !verdict.Offered() {
		return nil
	}
	edit["kind"] = kind
	p := &plan{edit, verdict.Reason(), verdict.Wraps, f.Pass.Pkg.Name(), f.Node.Pos(), 0}
	for outer := f.Flow.Parent; outer != nil; outer = outer.Parent {
		p.Depth++
	}
	return p
}

// maxPlaces bounds a plan. Nobody would review a larger fix, and each finding in a function carries its own copy.
const maxPlaces = 200

func between(start, end token.Pos) finding.Span { return finding.Span{From: start, To: end} }

// blocksAround lists the blocks around n, which a fix must open if they stand on one line.
func (f *function) blocksAround(n ast.Node) (blocks []ast.Node) {
	for block := range f.Flow.CursorAt(n).Parent().Enclosing((*ast.BlockStmt)(nil)) {
		blocks = append(blocks, block.Node())
	}
	return blocks
}
