package losterror

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/trace"
)

// wrongTests reports the calls right behind which stands a test of another error, whose outcome is known already.
func (fn *function) wrongTests() {
	for test := range code.Own[*ast.IfStmt](fn.Body) {
		x, isNil := code.NilTest(fn.Info, test.Cond, true)
		read := fn.ReadAt(x)
		if read == nil || isNil || !fn.IsError(x) || fn.StateOf(x) != flow.Nil && fn.StateOf(x) != flow.NonNil {
			continue
		}
		above, at := ast.Node(test.Init), fn.CursorAt(test)
		if previous, ok := at.PrevSibling(); ok && above == nil {
			above = previous.Node()
		}
		var f *finding.Finding
		switch call, own := fn.failingCall(above); {
		case call == nil || code.Statements(at.Parent().Node()) == nil || code.Mentions(fn.Info, above, read.Var):
			continue
		case own == nil && fn.isNilVariable(x):
			f = fn.reportf(above, "the error of %s is dropped, and the test behind it reads %s, which is nil here",
				code.ShortName(call), read.Var.Name())
			f.Pos, f.End = call.Pos(), call.End()
		case own != nil && fn.isUsedOnlyIn(own, test.Body):
			f = fn.reportf(above, "%s is never tested: the test behind it reads %s, whose outcome is known here",
				own.Name(), read.Var.Name())
		default:
			continue
		}
		f.Relate(test.Cond, "this tests %s", read.Var.Name())
	}
}

// failingCall returns the call in stmt that may fail, and the variable that gets its error, if one does. A lone _
// drops an error on purpose.
func (fn *function) failingCall(stmt ast.Node) (call *ast.CallExpr, own *types.Var) {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		call = code.Call(stmt.X)
	case *ast.AssignStmt:
		for _, a := range code.Assignments(stmt) {
			own = code.Local(fn.Info, a.Target)
			isKept := own != nil || code.IsBlank(a.Target) && len(stmt.Lhs) > 1
			if isKept && len(stmt.Rhs) == 1 && code.IsError(code.ValueType(fn.Info, a.Value, a.Index)) {
				call = code.Call(a.Value)
				break
			}
		}
	}
	if call == nil || !code.ReturnsError(fn.Info, call) || fn.Facts.NeverNil(call) || fn.Facts.OnlyBuilds(call) {
		return nil, nil
	}
	receiver, _ := code.Method(fn.Info, call)
	if strings.HasPrefix(code.CalleeName(fn.Info, call), "fmt.") || receiver != nil && trace.CannotFail(fn.Info, receiver) {
		return nil, nil
	}
	return call, own
}

func (fn *function) isUsedOnlyIn(v *types.Var, body ast.Node) bool {
	isRead := func(step *flow.Step) bool { return step.Reads }
	isElsewhere := func(s *flow.Step) bool { return s.Reads && !code.Within(s.Node, body) || s.Kind == flow.Test }
	steps := fn.StepsOf(v)
	return fn.Owns(v) && !fn.IsResult(v) && slices.ContainsFunc(steps, isRead) && !slices.ContainsFunc(steps, isElsewhere)
}
