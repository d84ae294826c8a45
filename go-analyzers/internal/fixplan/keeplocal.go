package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

type keepLocalPlan struct {
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Result Range  `json:"result"` // its name in the header

	// The local is declared by a "=" that becomes ":=", by a new statement, or else by a ":=" that is there.
	Define *Offset      `json:"define,omitempty"`
	Var    *declaration `json:"var,omitempty"`

	Bare    []Offset `json:"bare"`    // the ends of the bare returns
	Results []string `json:"results"` // what they return
	Blocks  []Range  `json:"blocks"`
}

type declaration struct {
	Before Offset `json:"before"`
	Type   string `json:"type"`
}

// KeepInLocal plans to turn the result v of fn, which a return clears before stmt uses it, into a local variable.
func KeepInLocal(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	edit := &keepLocalPlan{Kind: "keepLocal", Name: v.Name(), Result: rangeOf(f.Declaration(v)), Bare: []Offset{}, Blocks: []Range{rangeOf(f.Body)}}
	if !f.spellOutReturns(edit) || !f.declareLocal(edit, v) || len(edit.Bare) > maxPlaces {
		return nil
	}
	return f.offer(edit, f.judge.KeepInLocal(stmt, v))
}

// spellOutReturns fails where a bare return gives a result that has no name to return it by.
func (f *function) spellOutReturns(edit *keepLocalPlan) bool {
	for _, ret := range f.Returns {
		if len(ret.Results) == 0 {
			edit.Bare = append(edit.Bare, Offset(ret.End()))
		}
	}
	for result := range f.Flow.Signature.Results().Variables() {
		edit.Results = append(edit.Results, result.Name())
	}
	return len(edit.Bare) == 0 || !slices.Contains(edit.Results, "_")
}

// declareLocal declares v where it is first assigned, if that is at the top level and gives it the same type.
func (f *function) declareLocal(edit *keepLocalPlan, v *types.Var) bool {
	first := f.Mentions[v][1]
	var top ast.Node
	for around, child := range f.Ancestors(first) {
		if around == f.Body {
			top = child
		}
	}
	for _, ret := range f.Returns {
		if len(ret.Results) == 0 && ret.Pos() < top.Pos() {
			top = f.Body.List[0]
		}
	}
	if f.HasGoto {
		top = f.Body.List[0]
	}
	if assign, ok := top.(*ast.AssignStmt); ok && f.Parent(first) == top && len(f.MentionsIn(v, top.Pos(), top.End())) == 1 && f.mayDeclare(assign, first, v) {
		if assign.Tok == token.ASSIGN {
			edit.Define = new(Offset(assign.TokPos))
		}
		return true
	}
	spelled, ok := f.Spell(v.Type(), top.Pos())
	edit.Var = &declaration{Offset(top.Pos()), spelled}
	return ok
}

func (f *function) mayDeclare(assign *ast.AssignStmt, target *ast.Ident, v *types.Var) bool {
	declares := false
	for _, a := range code.Assignments(assign) {
		t := f.Info.TypeOf(a.Value)
		if tuple, ok := t.(*types.Tuple); ok {
			t = tuple.At(a.Index).Type()
		}
		other := code.Local(f.Info, a.Target)
		switch {
		case a.Target == ast.Expr(target):
			// A constant or nil would take another type.
			declares = types.Identical(t, v.Type()) && f.Info.Types[a.Value].Value == nil && !code.IsNil(f.Info, a.Value)
		case !code.IsBlank(a.Target) && (other == nil || other.Parent() != f.Scope):
			return false
		}
	}
	return declares && (assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE)
}
