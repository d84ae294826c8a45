package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A target is a value on which deferred code performs an operation that can fail.
type target struct {
	stmt  *ast.DeferStmt
	call  *ast.CallExpr
	value ast.Expr
	// method is one that completes the value's work. It is empty for any other operation, which may be an undo.
	method string

	joined        bool // the operation's error also shows when the function has failed
	ignoresClosed bool
}

var completing = []string{"Close", "Flush", "Sync", "Commit", "Err", "Error"}

// operationsIn lists the calls from which value, in deferred code, may get an error, and tells of a typed nil.
func (f *function) operationsIn(value ast.Expr) (calls []*ast.CallExpr, typedNil bool) {
	if literal := f.owner(value); literal != f.node {
		return f.facts.OperationsIn(literal, value)
	}
	return f.facts.OperationsIn(value, value)
}

// targets lists what the operation works on.
func (f *function) targets(d delivery, op summary.Operation) []target {
	targets := f.targetsOf(op.Call, map[*ast.FuncLit]bool{})
	for i := range targets {
		targets[i].stmt, targets[i].joined, targets[i].ignoresClosed = d.stmt, op.Joined, d.ignoresClosed
	}
	return targets
}

func (f *function) targetsOf(call *ast.CallExpr, seen map[*ast.FuncLit]bool) (targets []target) {
	// called adds the targets of a function value.
	called := func(fun ast.Expr) {
		method, _ := ast.Unparen(fun).(*ast.SelectorExpr)
		switch literal := f.facts.Literal(fun); {
		case literal != nil && !seen[literal] && code.Covers(f.node, literal.Pos()):
			seen[literal] = true
			for inner := range code.All[*ast.CallExpr](literal) {
				if code.ImplementsError(f.info.TypeOf(inner)) && !f.facts.Combines(inner) {
					targets = append(targets, f.targetsOf(inner, seen)...)
				}
			}
		case f.info.Selections[method] == nil || f.info.Selections[method].Kind() != types.MethodVal:
			targets = append(targets, target{call: call, value: fun})
		case slices.Contains(completing, method.Sel.Name):
			targets = append(targets, target{call: call, value: ast.Unparen(method.X), method: method.Sel.Name})
		default:
			targets = append(targets, target{call: call, value: method.X})
		}
	}
	called(call.Fun)
	for i, arg := range code.Arguments(f.info, call) {
		t := code.ParameterType(f.info, call, i)
		iface, _ := t.Underlying().(*types.Interface)
		switch fate := f.facts.Handed(call, arg).Fate & summary.MayEnd; {
		case code.Is[*types.Signature](t):
			called(arg)
		case fate == summary.Closed:
			targets = append(targets, target{call: call, value: ast.Unparen(arg), method: "Close"})
		case iface == nil || !iface.Empty() || fate != 0:
			targets = append(targets, target{call: call, value: arg})
		}
	}
	return targets
}

// operandsOf lists the variables that n, a part of stmt, works on, and those from which a path among them was made.
func (f *function) operandsOf(stmt *ast.DeferStmt, n ast.Node) (operands []types.Object) {
	for queue := []ast.Node{n}; len(queue) > 0; queue = queue[1:] {
		for id := range code.All[*ast.Ident](queue[0]) {
			v, ok := f.info.Uses[id].(*types.Var)
			if !ok || v.IsField() || slices.Contains(operands, types.Object(v)) || !mayBeResource(v.Type()) {
				continue
			}
			operands = append(operands, v)
			if code.Covers(stmt, v.Pos()) || code.Is[*types.Basic](v.Type()) || code.Is[*types.Signature](v.Type()) {
				for _, source := range f.sourcesOf(v) {
					if code.Call(source) == nil || !code.Is[*types.Signature](v.Type()) {
						queue = append(queue, source)
					}
				}
			}
		}
	}
	return operands
}

// mayBeResource reports whether a value of type t may stand for something that can be undone.
func mayBeResource(t types.Type) bool {
	if basic, ok := t.Underlying().(*types.Basic); ok {
		return basic.Info()&(types.IsString|types.IsInteger) != 0
	}
	name := code.TypeName(t)
	return !code.IsError(t) && !code.IsErrorPointer(t) && name != "context.Context" && name != "time.Time"
}

// sourcesOf lists what the function assigns to v, or hands to the literal whose parameter it is.
func (f *function) sourcesOf(v *types.Var) (values []ast.Expr) {
	for _, id := range f.mentions[v] {
		if value := f.assignedValue(id); value != nil {
			values = append(values, value)
		}
	}
	if id := f.declaration(v); id != nil && v.Kind() == types.ParamVar && f.owner(id) != f.node {
		literal := f.owner(id).(*ast.FuncLit)
		if call, ok := f.parent[literal].(*ast.CallExpr); ok && call.Fun == literal {
			for i, arg := range code.Arguments(f.info, call) {
				if f.info.TypeOf(literal).(*types.Signature).Params().At(i) == v {
					values = append(values, arg)
				}
			}
		}
	}
	return values
}
