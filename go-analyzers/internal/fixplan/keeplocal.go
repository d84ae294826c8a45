package fixplan

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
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

// A ClearedResult is a named result that a return clears before the literal of a defer statement uses it.
type ClearedResult struct {
	Stmt          *ast.DeferStmt
	Result        *types.Var
	Panics        bool // the literal panics after such a return, so nothing that works depends on what it does there
	IsThere       bool // the literal would find a value, or test for one, at every return
	AlsoOnSuccess bool // the literal has other uses for the result, which a success comes to
}

// KeepInLocal plans to turn a cleared result of fn into a local variable.
func KeepInLocal(pass *analysis.Pass, fn ast.Node, cleared ClearedResult) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		stmt, v := cleared.Stmt, cleared.Result
		edit := &keepLocalPlan{Kind: "keepLocal", Name: v.Name(), Result: rangeOf(f.declaration(v)), Bare: []Offset{}, Blocks: []Range{rangeOf(f.body)}}
		if !f.spellOutReturns(edit) || !f.declareLocal(edit, v) || len(edit.Bare) > maxPlaces {
			return nil
		}
		var why doubt
		switch {
		case !cleared.IsThere:
			why = doubtf("%s may have no value yet at some return, where the deferred call would still panic.", v.Name())
		case cleared.AlsoOnSuccess || f.actsOnNil(stmt, v):
			why = doubtf("The deferred call may tell a failure by %s being nil, which it would no longer be.", v.Name())
		case code.Is[*types.Basic](v.Type()) && slices.ContainsFunc(f.sourcesOf(v), f.mayNameOldFile):
			why = doubtf("%s may name something that was there before, which the clean-up would start to remove.", v.Name())
		default:
			why = cmp.Or(f.returnsWhatItKeeps(stmt, v), f.startsHarmlessly(cleared))
		}
		return f.offerUnless(why, edit, change{})
	})
}

// actsOnNil reports whether stmt's code has a branch that does something because v is nil.
func (f *function) actsOnNil(stmt *ast.DeferStmt, v *types.Var) bool {
	return f.anyUse(v, func(u use) bool {
		comparison, ok := f.parent[u.id].(*ast.BinaryExpr)
		if !ok || f.deferAround(u.id) != stmt {
			return false
		}
		test, ok := f.statementOf(u.id).(*ast.IfStmt)
		return !ok || test.Else != nil || comparison.Op == token.EQL && (len(test.Body.List) != 1 || !f.leaves(test.Body))
	})
}

func (f *function) mayNameOldFile(source ast.Expr) bool {
	call := code.Call(source)
	return call == nil || !slices.Contains([]string{"os.MkdirTemp", "io/ioutil.TempDir"}, code.CalleeName(f.info, call))
}

// spellOutReturns fails where a bare return gives a result that has no name to return it by.
func (f *function) spellOutReturns(edit *keepLocalPlan) bool {
	for _, ret := range f.returns {
		if len(ret.Results) == 0 {
			edit.Bare = append(edit.Bare, Offset(ret.End()))
		}
	}
	for result := range f.signature.Results().Variables() {
		edit.Results = append(edit.Results, result.Name())
	}
	return len(edit.Bare) == 0 || !slices.Contains(edit.Results, "_")
}

// declareLocal declares v where it is first assigned, if that is at the top level and gives it the same type.
func (f *function) declareLocal(edit *keepLocalPlan, v *types.Var) bool {
	first := f.mentions[v][1]
	var top ast.Node
	for around, child := range f.ancestors(first) {
		if around == f.body {
			top = child
		}
	}
	for _, ret := range f.returns {
		if len(ret.Results) == 0 && ret.Pos() < top.Pos() {
			top = f.body.List[0]
		}
	}
	if f.hasGoto {
		top = f.body.List[0]
	}
	if assign, ok := top.(*ast.AssignStmt); ok && f.parent[first] == top && len(f.mentionsIn(v, top.Pos(), top.End())) == 1 && f.mayDeclare(assign, first, v) {
		if assign.Tok == token.ASSIGN {
			edit.Define = new(Offset(assign.TokPos))
		}
		return true
	}
	spelled, ok := f.spell(v.Type(), top.Pos())
	edit.Var = &declaration{Offset(top.Pos()), spelled}
	return ok
}

func (f *function) mayDeclare(assign *ast.AssignStmt, target *ast.Ident, v *types.Var) bool {
	declares := false
	for a := range code.Assignments(assign) {
		t := f.info.TypeOf(a.Value)
		if tuple, ok := t.(*types.Tuple); ok {
			t = tuple.At(a.Index).Type()
		}
		other := code.Local(f.info, a.Target)
		switch {
		case a.Target == ast.Expr(target):
			// A constant or nil would take another type.
			declares = types.Identical(t, v.Type()) && f.info.Types[a.Value].Value == nil && !code.IsNil(f.info, a.Value)
		case !code.IsBlank(a.Target) && (other == nil || other.Parent() != f.scope):
			return false
		}
	}
	return declares && (assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE)
}

// returnsWhatItKeeps shows that the caller gets what it got, and that only stmt comes to see another value: the one that
// a return has dropped.
func (f *function) returnsWhatItKeeps(stmt *ast.DeferStmt, v *types.Var) doubt {
	index := slices.Index(slices.Collect(f.signature.Results().Variables()), v)
	if slices.ContainsFunc(f.flow.Defers, func(d *flow.Defer) bool { return f.calleeRecovers(d.Stmt.Call) }) {
		return doubtf("After a recovered panic, the caller would no longer get %s.", v.Name())
	}
	for _, u := range f.uses(v) {
		switch {
		case u.timing == inline && u.access != address:
		case u.access != read:
			return doubtf("Code that may run after the return sets %s, which would no longer change the result.", v.Name())
		case u.timing == escaped, u.timing == deferred && f.deferAround(u.id) != stmt:
			return doubtf("Other code that runs after the return reads %s too, and may expect nil.", v.Name())
		}
	}
	for _, ret := range f.returns {
		if ret.Pos() < stmt.Pos() && f.loopAround(ret, token.NoPos) == nil || len(ret.Results) == 0 {
			continue
		}
		if len(ret.Results) <= index || !f.is(ret.Results[index], v) && !f.dropsWithFailure(ret, index) {
			return doubtf("A return gives another value than %s, which the deferred call would no longer see.", v.Name())
		}
	}
	return ""
}

// startsHarmlessly shows that the clean-up finds nothing ended, and leaves the error alone. Where it panics today,
// only what is known to end the value counts.
func (f *function) startsHarmlessly(cleared ClearedResult) doubt {
	stmt := cleared.Stmt
	for _, u := range f.follow(cleared.Result) {
		call, isArgument := f.parent[u.Node].(*ast.CallExpr)
		if cleared.Panics && isArgument && call.Fun != u.Node && f.facts.Callee(call) == nil {
			continue
		}
		if f.deferAround(u.Node) != stmt && (u.Fate.Has(summary.MayEnd) || u.Fields != nil) {
			return doubtf("%s may already be ended, or handed on, where the clean-up would start to run.", u.Node)
		}
	}
	if !cleared.Panics && f.flow.Result != nil && f.anyUse(f.flow.Result, func(u use) bool { return u.access != read && f.deferAround(u.id) == stmt }) {
		return "The clean-up that would start to run may change the error that is returned."
	}
	return ""
}

// dropsWithFailure reports whether ret gives nil or "" for result index, and no plain nil for the error.
func (f *function) dropsWithFailure(ret *ast.ReturnStmt, index int) bool {
	_, failure := f.errorResult()
	value := ret.Results[index]
	return len(ret.Results) == f.signature.Results().Len() && (code.IsNil(f.info, value) || types.ExprString(value) == `""`) &&
		(f.flow.Result == nil || !code.IsNil(f.info, ret.Results[failure]))
}
