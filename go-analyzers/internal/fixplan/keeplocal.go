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

// KeepInLocal plans to turn the result v of fn, which a return clears before stmt uses it, into a local variable.
func KeepInLocal(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	var results []string // what the bare returns must now spell out
	for result := range f.Flow.Signature.Results().Variables() {
		results = append(results, result.Name())
	}
	bare := f.bareReturns()
	if len(bare) > maxPlaces || len(bare) > 0 && slices.Contains(results, "_") {
		return nil
	}
	edit := fields{"name": v.Name(), "result": f.Declaration(v), "bare": bare, "results": results}

	// The local is declared at the top level, where it is first needed.
	top := f.Body.List[slices.IndexFunc(f.Body.List, func(s ast.Stmt) bool { return f.Mentioned(v, s) })]
	if f.HasGoto || len(bare) > 0 && bare[0] <= top.Pos() {
		top = f.Body.List[0]
	}
	if assign, ok := top.(*ast.AssignStmt); !ok || !f.mayDeclare(assign, v) {
		spelled, ok := f.Spell(v.Type(), top.Pos())
		if !ok {
			return nil
		}
		edit["var"] = fields{"before": top.Pos(), "type": spelled, "blocks": f.blocksAround(top)}
	} else if assign.Tok == token.ASSIGN {
		edit["define"] = assign.TokPos
	}
	return f.offer("keepLocal", f.judge.KeepInLocal(stmt, v), edit)
}

// bareReturns gives the end of each of the function's own returns that has no operands.
func (f *function) bareReturns() (ends []token.Pos) {
	for _, ret := range f.Flow.ReturnStmts {
		if len(ret.Results) == 0 {
			ends = append(ends, ret.End())
		}
	}
	return ends
}

// mayDeclare reports whether assign, with a ":=", would declare v with the type that it has, and nothing else anew.
func (f *function) mayDeclare(assign *ast.AssignStmt, v *types.Var) (declares bool) {
	for _, a := range code.Assignments(assign) {
		if other := code.Local(f.Info, a.Target); other == v {
			// A constant or nil would take another type.
			isTyped := f.Info.Types[a.Value].Value == nil && !code.IsNil(f.Info, a.Value)
			declares = isTyped && types.Identical(code.ValueType(f.Info, a.Value, a.Index), v.Type())
		} else if !code.IsBlank(a.Target) && (other == nil || other.Parent() != f.Scope) {
			return false
		}
	}
	isPlain := assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE
	return declares && isPlain && len(f.MentionsIn(v, assign.Pos(), assign.End())) == 1
}
