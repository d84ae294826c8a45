package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// ReturnError plans to return from fn the error that assign leaves unread in v.
func ReturnError(pass *analysis.Pass, fn ast.Node, assign *ast.AssignStmt, v *types.Var) finding.Plan {
	f := in(pass, fn)
	others, ok := f.resultsOnFailure(assign.Pos())
	targets := f.MentionsIn(v, assign.Pos(), assign.TokPos)
	if !ok || assign.Tok != token.ASSIGN || len(targets) != 1 {
		return nil
	}
	value := f.AssignedValue(targets[0])
	if value == nil || code.IsNil(f.Info, value) {
		return nil
	}
	edit := fields{"variable": v.Name(), "assignment": assign, "others": others, "blocks": f.blocksAround(assign)}
	wrapsFailure := f.Mentioned(v, value) && f.StateAt(v, assign) == flow.NonNil
	if len(assign.Lhs) == 1 && (f.isFailure(value) || wrapsFailure) && f.Erasable(assign.Pos(), value.Pos()) {
		edit["value"] = value.Pos() // it can be returned with no test
	}
	return f.offer("returnError", f.judge.EarlyReturn(assign), edit)
}

// resultsOnFailure gives what a return at pos puts before the error, which must be the last result.
func (f *function) resultsOnFailure(pos token.Pos) (others []string, ok bool) {
	results := f.Flow.Signature.Results()
	for i := range results.Len() - 1 {
		text, ok := f.valueOnFailure(results.At(i), pos)
		if !ok {
			return nil, false
		}
		others = append(others, text)
	}
	return others, f.ErrorResult == results.At(len(others))
}

// valueOnFailure gives what to return for a result beside an error: itself if it has a name, or else its zero.
func (f *function) valueOnFailure(result *types.Var, pos token.Pos) (string, bool) {
	t := result.Type()
	text, spelled := f.Spell(t, pos)
	switch _, isParameter := types.Unalias(t).(*types.TypeParam); {
	case scope.HasName(result) && f.Lookup(result.Name(), pos) == result:
		return result.Name(), true
	case isParameter:
		return "*new(" + text + ")", spelled
	case types.AssignableTo(types.Typ[types.UntypedNil], t):
		return "nil", true
	case code.IsBool(t):
		return "false", true
	case code.IsString(t):
		return `""`, true
	case code.Is[*types.Basic](t):
		return "0", true
	}
	return text + "{}", spelled
}
