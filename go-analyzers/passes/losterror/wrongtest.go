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

// wrongTests finds the calls right behind which stands a test of another error, whose outcome is known already.
func wrongTests(fn *flow.Func) (findings []finding.Finding) {
	for n := range code.Own[ast.Node](fn.Body) {
		list := code.Statements(n)
		for i, stmt := range list {
			test, ok := stmt.(*ast.IfStmt)
			if !ok || test.Init == nil && i == 0 {
				continue
			}
			above := test.Init
			if above == nil {
				above = list[i-1]
			}
			if f, ok := wrongTest(fn, above, test); ok {
				findings = append(findings, f)
			}
		}
	}
	return findings
}

func wrongTest(fn *flow.Func, stmt ast.Stmt, test *ast.IfStmt) (f finding.Finding, ok bool) {
	x, isNil := code.NilTest(fn.Info, test.Cond, true)
	read := fn.ReadAt(x)
	if read == nil || isNil || !code.IsError(read.Var.Type()) || code.Mentions(fn.Info, stmt, read.Var) {
		return f, false
	}
	call, own := failingCall(fn, stmt)
	switch state := read.Prev[0].State; {
	case call == nil:
		return f, false
	case own == nil && state == flow.Nil:
		f = finding.At(call, "the error of %s is dropped, and the test behind it reads %s, which is nil here",
			code.ShortName(call), read.Var.Name())
	case own != nil && (state == flow.Nil || state == flow.NonNil) && isUsedOnlyIn(fn, own, test.Body):
		f = finding.At(stmt, "%s is never tested: the test behind it reads %s, whose outcome is known here", own.Name(), read.Var.Name())
	default:
		return f, false
	}
	f.Relate(test.Cond, "this tests %s", read.Var.Name())
	f.Losses = losses(stmt)
	return f, true
}

// failingCall returns the call in stmt that may fail, and the variable that gets its error, if one does. A lone _
// drops an error on purpose.
func failingCall(fn *flow.Func, stmt ast.Stmt) (call *ast.CallExpr, own *types.Var) {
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

func isUsedOnlyIn(fn *flow.Func, v *types.Var, body ast.Node) bool {
	isRead := func(step *flow.Step) bool { return step.Reads }
	isElsewhere := func(step *flow.Step) bool {
		return step.Reads && !code.Within(step.Node, body) || step.Kind == flow.Test
	}
	return fn.Owns(v) && !fn.IsResult(v) && slices.ContainsFunc(fn.StepsOf(v), isRead) && !slices.ContainsFunc(fn.StepsOf(v), isElsewhere)
}
