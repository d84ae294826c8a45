// Package fixplan works out, from types and scopes, the data that each fix needs: ranges, names and types.
// The files of ts/fixes turn that data into edits, and ts/fixes/plan.ts mirrors its shape.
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
	"govet-defer/go-analyzers/internal/model/summary"
)

// Analyzer holds what the planners have learnt of a package. A check that plans fixes must require it.
var Analyzer = &analysis.Analyzer{
	Name:       "fixplan",
	Doc:        "index the functions for which fixes are planned",
	Requires:   []*analysis.Analyzer{flow.Analyzer, resource.Analyzer},
	ResultType: reflect.TypeFor[*planner](),
	Run: func(pass *analysis.Pass) (any, error) {
		return &planner{pkg: &scope.Package{Pass: pass}}, nil
	},
}

// A planner serves one plan at a time. Findings come function by function, so it keeps only the latest of these.
type planner struct {
	pkg    *scope.Package
	latest *function
}

// A function is one in which fixes are planned.
type function struct {
	*scope.Function
	judge *safety.Judge

	errAsResult func() *Naming
	surrounding func() *Surround
	resultPlans map[*types.Var]finding.Plan
	declared    map[string]Range // the variables that fixes add to the function's blocks, with the operand of each
}

func in(pass *analysis.Pass, fn ast.Node) *function {
	p := pass.ResultOf[Analyzer].(*planner)
	if p.latest == nil || p.latest.Node != fn {
		f := &function{Function: p.pkg.Index(fn), resultPlans: map[*types.Var]finding.Plan{}, declared: map[string]Range{}}
		f.judge = safety.NewJudge(f.Function)
		f.errAsResult, f.surrounding = sync.OnceValue(f.mergeErr), sync.OnceValue(f.surroundAnywhere)
		p.latest = f
	}
	return p.latest
}

// A plan is an edit, with the verdict on it.
type plan struct {
	Edit   any    `json:"edit"`
	Reason string `json:"reason,omitempty"` // makes the fix a suggestion

	// Wraps says that the fix is safe only if nothing in the folder compares the function's error. A pass does not see
	// all the files that could.
	Wraps bool `json:"wraps,omitempty"`

	Package  string `json:"package"`
	Function Offset `json:"function"` // where the innermost function starts
	Depth    int    `json:"depth"`    // how many functions lie around that
}

// offer makes the plan of an edit that has been judged. Every planner ends in it.
func (f *function) offer(edit any, verdict safety.Verdict) finding.Plan {
	return f.offerWrapping(edit, verdict, false)
}

// offerDelivery is offer for an edit that lets an error arrive.
func (f *function) offerDelivery(edit any, d safety.Delivery) finding.Plan {
	return f.offerWrapping(edit, f.judge.Delivery(d), d.Change().Has(summary.Wraps))
}

func (f *function) offerWrapping(edit any, verdict safety.Verdict, wraps bool) finding.Plan {
	if !verdict.Offered() {
		return nil
	}
	p := &plan{Edit: edit, Reason: verdict.Reason(), Wraps: wraps, Package: f.Pkg.Name(), Function: Offset(f.Node.Pos())}
	for outer := f.Flow.Parent; outer != nil; outer = outer.Parent {
		p.Depth++
	}
	return p
}

// maxPlaces bounds a plan. Nobody would review a larger fix, and each finding in a function carries its own copy.
const maxPlaces = 200

// A Range is a part of the finding's file.
type Range struct {
	Start Offset `json:"start"`
	End   Offset `json:"end"`
}

func rangeOf(n ast.Node) Range { return between(n.Pos(), n.End()) }

func between(start, end token.Pos) Range { return Range{Offset(start), Offset(end)} }

func rangesOf(ids []*ast.Ident) []Range {
	ranges := make([]Range, len(ids))
	for i, id := range ids {
		ranges[i] = rangeOf(id)
	}
	return ranges
}

// blocksAround lists the blocks around n, which a fix must open if they stand on one line.
func (f *function) blocksAround(n ast.Node) (blocks []Range) {
	for around := range f.Ancestors(n) {
		if block, ok := around.(*ast.BlockStmt); ok {
			blocks = append(blocks, rangeOf(block))
		}
	}
	return blocks
}
