package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

type returnErrorPlan struct {
	Kind       string   `json:"kind"`
	Variable   string   `json:"variable"`
	Assignment Range    `json:"assignment"`
	Others     []string `json:"others"` // the results before the error
	// Value is set where the assigned error is a failure, and can be returned with no test.
	Value  *Offset `json:"value,omitempty"`
	Blocks []Range `json:"blocks"`
}

// ReturnError plans to return from fn the error that assign, the last statement of block, leaves unread in v.
func ReturnError(pass *analysis.Pass, fn ast.Node, block *ast.IfStmt, assign *ast.AssignStmt, v *types.Var) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		result, index := f.errorResult()
		targets := f.mentionsIn(v, assign.Pos(), assign.TokPos)
		if result == nil || index != f.signature.Results().Len()-1 || f.owner(assign) != f.node ||
			assign.Tok != token.ASSIGN || len(targets) != 1 || !code.IsError(v.Type()) {
			return nil
		}
		value := f.assignedValue(targets[0])
		if value == nil || code.IsNil(f.info, value) {
			return nil
		}
		plan := &returnErrorPlan{Kind: "returnError", Variable: v.Name(), Assignment: rangeOf(assign)}
		for i := range index {
			text, ok := f.valueOnFailure(f.signature.Results().At(i), assign.Pos())
			if !ok {
				return nil
			}
			plan.Others = append(plan.Others, text)
		}
		wrapsFailure := f.mentioned(v, value) && f.implies(block.Cond, true, v, token.NEQ)
		if len(assign.Lhs) == 1 && (f.isFailure(value) || wrapsFailure) && f.erasable(assign.Pos(), value.Pos()) {
			plan.Value = new(Offset(value.Pos()))
		} else {
			plan.Blocks = f.blocksAround(assign)
		}
		return f.offer(plan, change{returnsEarly: true})
	})
}

// valueOnFailure gives what to return for a result beside an error: itself if it has a name, or else its zero.
func (f *function) valueOnFailure(result *types.Var, pos token.Pos) (string, bool) {
	if hasName(result) && f.lookup(result.Name(), pos) == result {
		return result.Name(), true
	}
	text, spelled := f.spell(result.Type(), pos)
	if _, ok := types.Unalias(result.Type()).(*types.TypeParam); ok {
		return "*new(" + text + ")", spelled
	}
	switch t := result.Type().Underlying().(type) {
	case *types.Struct, *types.Array:
		return text + "{}", spelled
	case *types.Basic:
		switch {
		case t.Info()&types.IsBoolean != 0:
			return "false", true
		case t.Info()&types.IsString != 0:
			return `""`, true
		case t.Info()&types.IsNumeric != 0:
			return "0", true
		}
	}
	return "nil", true
}
