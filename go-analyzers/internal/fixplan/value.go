package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"govet-defer/go-analyzers/internal/model/code"
)

func (f file) is(e ast.Expr, obj types.Object) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && f.info.ObjectOf(id) == obj
}

// compares reports whether cond is `v op nil`.
func (f file) compares(cond ast.Expr, v types.Object, op token.Token) bool {
	x, isNil := code.NilTest(f.info, cond, true)
	return x != nil && f.is(x, v) && isNil == (op == token.EQL)
}

// implies reports whether `v op nil` must hold when cond has the given outcome.
func (f file) implies(cond ast.Expr, outcome bool, v types.Object, op token.Token) bool {
	joiner, test := token.LAND, op
	if !outcome {
		joiner, test = token.LOR, map[token.Token]token.Token{token.EQL: token.NEQ, token.NEQ: token.EQL}[op]
	}
	if b, ok := ast.Unparen(cond).(*ast.BinaryExpr); ok && b.Op == joiner {
		return f.implies(b.X, outcome, v, op) || f.implies(b.Y, outcome, v, op)
	}
	return f.compares(cond, v, test)
}

// guarded reports whether, inside its own function, n runs only after `v op nil` has held.
func (f *function) guarded(n ast.Node, v types.Object, op token.Token) bool {
	leftOtherwise := func(s ast.Stmt) bool {
		guard, ok := s.(*ast.IfStmt)
		return ok && f.leaves(guard.Body) && f.implies(guard.Cond, false, v, op)
	}
	for parent, child := range f.ancestors(n) {
		switch parent := parent.(type) {
		case *ast.FuncLit:
			return false
		case *ast.IfStmt:
			if (child == parent.Body || child == parent.Else) && f.implies(parent.Cond, child == parent.Body, v, op) {
				return true
			}
		case *ast.CaseClause:
			if len(parent.List) == 1 && f.implies(parent.List[0], true, v, op) {
				return true
			}
		}
		if before, _, _ := f.siblings(child); slices.ContainsFunc(before, leftOtherwise) {
			return true
		}
	}
	return false
}

// leaves reports whether s ends in a return, or in a call that never returns.
func (f *function) leaves(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BlockStmt:
		return len(s.List) > 0 && f.leaves(s.List[len(s.List)-1])
	case *ast.IfStmt:
		return s.Else != nil && f.leaves(s.Body) && f.leaves(s.Else)
	case *ast.ExprStmt:
		call := code.Call(s.X)
		if call == nil {
			return false
		}
		callee := f.facts.Callee(call)
		return f.callsBuiltin(call, "panic") || callee != nil && callee.NeverReturns
	}
	return false
}

func (f file) callsBuiltin(n ast.Node, name string) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && f.is(call.Fun, types.Universe.Lookup(name))
}

func (f *function) calleeRecovers(call *ast.CallExpr) bool {
	callee := f.facts.Callee(call)
	return callee != nil && callee.Recovers
}

// makesError reports whether e makes an error on the spot, which is never nil and equals no other.
func (f file) makesError(e ast.Expr) bool {
	call := code.Call(e)
	return call != nil && slices.Contains([]string{"fmt.Errorf", "errors.New"}, code.CalleeName(f.info, call))
}

// isFailure reports whether e is known not to be nil.
func (f *function) isFailure(e ast.Expr) bool {
	_, asserts := ast.Unparen(e).(*ast.TypeAssertExpr)
	v := code.Local(f.info, e)
	return asserts || f.facts.NeverNil(e) || v != nil && f.guarded(e, v, token.NEQ)
}

// assignedValue gives the expression that is assigned to id, which may yield other values too.
func (f *function) assignedValue(id *ast.Ident) ast.Expr {
	var targets int
	var values []ast.Expr
	switch parent, child := f.context(id); parent := parent.(type) {
	case *ast.AssignStmt:
		targets, values = slices.Index(parent.Lhs, child.(ast.Expr)), parent.Rhs
	case *ast.ValueSpec:
		targets, values = slices.Index(parent.Names, id), parent.Values
	}
	if targets < 0 || len(values) == 0 {
		return nil
	}
	return values[min(targets, len(values)-1)]
}

// derives reports whether a node that matches stands in e, or in what e's own function assigns to a variable of e.
func (f *function) derives(e ast.Expr, matches func(ast.Node) bool) bool {
	owner, seen := f.owner(e), map[types.Object]bool{}
	for queue := []ast.Node{e}; len(queue) > 0; queue = queue[1:] {
		for n := range ast.Preorder(queue[0]) {
			if matches(n) {
				return true
			}
			if id, ok := n.(*ast.Ident); ok && !seen[f.info.Uses[id]] {
				seen[f.info.Uses[id]] = true
				queue = append(queue, f.sources(f.info.Uses[id], owner)...)
			}
		}
	}
	return false
}

// sources lists what gives a value to obj, if it is a variable of owner.
func (f *function) sources(obj types.Object, owner ast.Node) (values []ast.Node) {
	if obj == nil || !code.Covers(owner, obj.Pos()) {
		return nil
	}
	for _, id := range f.mentions[obj] {
		if value := f.assignedValue(id); value != nil {
			values = append(values, value)
		}
		for around := range f.ancestors(id) {
			if s, ok := around.(*ast.TypeSwitchStmt); ok && code.Covers(s.Assign, obj.Pos()) {
				values = append(values, s.Assign)
			}
		}
	}
	return values
}

// nameAfterWriter suggests a name for an error variable with these mentions: after a call, only if that is its one
// writer. Wrapping the variable in place is no other writer.
func (f *function) nameAfterWriter(mentions []*ast.Ident) string {
	var writers []ast.Expr
	for _, id := range mentions {
		if value := f.assignedValue(id); value != nil && !f.mentioned(f.info.ObjectOf(id), value) {
			writers = append(writers, value)
		}
	}
	if len(writers) != 1 {
		return "innerErr"
	}
	return errorName(writers[0])
}

// errorName suggests a name for the error that e gives: closeErr for f.Close().
func errorName(e ast.Expr) string {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if name := lastName(call.Fun); name != "" && !strings.HasPrefix(name, "_") && !strings.HasPrefix(name, "err") {
			return name + "Err"
		}
	}
	return "innerErr"
}

// finalName gives the name that ends e: Body for resp.Body.
func finalName(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

// lastName gives the name that ends e, with its leading capitals in lower case: body for resp.Body.
func lastName(e ast.Expr) string {
	name := finalName(e)
	end := strings.IndexFunc(name, func(r rune) bool { return !unicode.IsUpper(r) })
	if end < 0 {
		return strings.ToLower(name)
	}
	if _, size := utf8.DecodeLastRuneInString(name[:end]); end > size {
		end -= size // the last capital starts the next word, as in URLPath
	}
	return strings.ToLower(name[:end]) + name[end:]
}
