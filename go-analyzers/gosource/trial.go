package gosource

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// An errorValue says what an error is made of. The zero value is nil.
type errorValue uint8

const (
	earlier errorValue = 1 << iota // the function's failure
	closing                        // the failure of Close
	wrapped                        // it is a new value
)

// A trial runs the body of a would-be close helper on symbols. Whatever it does not understand confuses it.
type trial struct {
	pointer, closer string // the parameters' names
	result, closing errorValue
	locals          map[string]errorValue

	closes             int
	returned, confused bool
}

func (t *trial) block(list []ast.Stmt) {
	for _, stmt := range list {
		if !t.returned {
			t.statement(stmt)
		}
	}
}

func (t *trial) statement(stmt ast.Stmt) {
	switch stmt := stmt.(type) {
	case nil:
	case *ast.BlockStmt:
		t.block(stmt.List)
	case *ast.ReturnStmt:
		t.returned = true
	case *ast.IfStmt:
		t.statement(stmt.Init)
		if t.holds(stmt.Cond) {
			t.block(stmt.Body.List)
		} else {
			t.statement(stmt.Else)
		}
	case *ast.AssignStmt:
		id, isLocal := stmt.Lhs[0].(*ast.Ident)
		_, known := t.locals[types.ExprString(stmt.Lhs[0])]
		switch value := t.value(stmt.Rhs[0]); {
		case len(stmt.Lhs) > 1:
			t.confused = true
		case t.isResult(stmt.Lhs[0]):
			t.result = value
		case isLocal && (stmt.Tok != token.DEFINE || !known):
			t.locals[id.Name] = value
		default:
			t.confused = true
		}
	default:
		t.confused = true
	}
}

func (t *trial) isResult(e ast.Expr) bool {
	star, ok := ast.Unparen(e).(*ast.StarExpr)
	return ok && isName(star.X, t.pointer)
}

func (t *trial) holds(cond ast.Expr) bool {
	switch cond := ast.Unparen(cond).(type) {
	case *ast.UnaryExpr:
		return !t.holds(cond.X)
	case *ast.BinaryExpr:
		switch {
		case cond.Op == token.LAND:
			return t.holds(cond.X) && t.holds(cond.Y)
		case cond.Op == token.LOR:
			return t.holds(cond.X) || t.holds(cond.Y)
		case !isName(cond.Y, "nil"):
		case isName(cond.X, t.pointer), isName(cond.X, t.closer):
			return cond.Op == token.NEQ
		default:
			return (t.value(cond.X) == 0) == (cond.Op == token.EQL)
		}
	case *ast.CallExpr:
		// The failures of a trial are real ones, and not those of closing twice.
		if types.ExprString(cond.Fun) == "errors.Is" && len(cond.Args) == 2 && strings.HasSuffix(types.ExprString(cond.Args[1]), ".ErrClosed") {
			t.value(cond.Args[0])
			return false
		}
	}
	t.confused = true
	return false
}

func (t *trial) value(e ast.Expr) errorValue {
	call, isCall := ast.Unparen(e).(*ast.CallExpr)
	local, isLocal := t.locals[types.ExprString(e)]
	switch {
	case isLocal:
		return local
	case t.isResult(e):
		return t.result
	case isName(e, "nil"):
		return 0
	case !isCall:
	case isName(call.Fun, t.closer), types.ExprString(call.Fun) == t.closer+".Close":
		t.closes++
		return t.closing
	case types.ExprString(call.Fun) == "errors.Join":
		if all := t.operands(call); all != 0 {
			return all | wrapped
		}
		return 0
	case types.ExprString(call.Fun) == "fmt.Errorf" && len(call.Args) > 0 && strings.Contains(sourceOf(call.Args[0]), "%w"):
		if strings.Contains(sourceOf(call.Args[0]), "%v") && slices.ContainsFunc(call.Args[1:], t.isResult) {
			break // perhaps only the text of the function's failure is kept
		}
		return t.operands(call) | wrapped
	}
	t.confused = true
	return 0
}

// operands gives the errors among the arguments of call.
func (t *trial) operands(call *ast.CallExpr) (all errorValue) {
	for _, arg := range call.Args {
		_, isLocal := t.locals[types.ExprString(arg)]
		inner, isCall := arg.(*ast.CallExpr)
		if isLocal || t.isResult(arg) || isCall && types.ExprString(inner.Fun) != "fmt.Sprintf" {
			all |= t.value(arg)
		}
	}
	return all
}

// sourceOf gives the text of the string literals in e.
func sourceOf(e ast.Expr) (text string) {
	for n := range ast.Preorder(e) {
		if literal, ok := n.(*ast.BasicLit); ok {
			text += literal.Value
		}
	}
	return text
}
