package writer

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
)

// Actions is a set of things done to a writer.
type Actions uint8

const (
	Writes    Actions = 1 << iota
	Closes            // and heeds the error, on a path that may succeed; likewise the next two
	Flushes           //
	Syncs             //
	HandsOver         // gives it to code that cannot be followed, which may complete it
)

// A Use is one mention of a variable.
type Use struct {
	Ident    *ast.Ident
	Node     ast.Node // the call, or else the identifier
	Method   string   // the method called on it, if any
	Actions  Actions
	Deferred bool // it stands in a defer statement
	Heeded   bool // something receives the results of the method
	Failed   bool // it runs only after a failure
}

// Callee tells what the function that call calls does to a writer of concrete type in parameter i.
type Callee func(call *ast.CallExpr, i int) Actions

// UsesIn lists the uses in body of each local variable that could hold a writer.
func UsesIn(info *types.Info, body *ast.BlockStmt, callee Callee) map[*types.Var][]Use {
	c := collector{info, callee, map[*types.Var][]Use{}, map[*types.Var]token.Pos{}}
	c.walk(context{}, body)
	return c.uses
}

type collector struct {
	info   *types.Info
	callee Callee
	uses   map[*types.Var][]Use
	set    map[*types.Var]token.Pos // where each variable was last assigned
}

type context struct {
	failed   token.Pos // of the innermost test that has found an error
	deferred bool
}

func (c collector) walk(outer context, body *ast.BlockStmt) {
	guard.Walker[context]{
		Assume: func(at context, cond ast.Expr, truth bool) context {
			if x, isNil := code.NilTest(c.info, cond, truth); x != nil && !isNil && code.IsError(c.info.TypeOf(x)) {
				at.failed = x.Pos()
			}
			return at
		},
		Visit: c.visit,
	}.Walk(outer, body.List)
}

func (c collector) visit(at context, root ast.Node) {
	if _, ok := root.(*ast.DeferStmt); ok {
		at.deferred = true
	}
	for a := range code.Assignments(root) {
		c.set[code.Local(c.info, a.Target)] = a.Target.Pos()
	}
	ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			c.walk(at, n.Body)
			return false
		case *ast.Ident:
			if v := code.Local(c.info, n); v != nil && len(stack) > 0 && MayHold(v.Type()) {
				use := c.classify(n, stack)
				use.Ident, use.Deferred = n, at.deferred
				// A failure from before the writer was opened says nothing about how its writes went.
				if use.Failed = at.failed > c.set[v]; use.Failed {
					use.Actions &^= Closes | Flushes | Syncs
				}
				c.uses[v] = append(c.uses[v], use)
			}
		}
		return true
	})
}

// MayHold reports whether a variable of type t can hold what an opener returns.
func MayHold(t types.Type) bool {
	return IsConcrete(t) || code.Is[*types.Interface](t) && !code.IsError(t) || code.HasMethod(t, "Close")
}

func (c collector) classify(id *ast.Ident, stack []ast.Node) Use {
	use := Use{Node: id}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.SelectorExpr:
		return c.member(id, parent, stack[:len(stack)-1])
	case *ast.CallExpr:
		use.Node = parent
		for i, arg := range code.Arguments(c.info, parent) {
			if arg != id {
				continue
			}
			if t := code.ParameterType(c.info, parent, i); IsConcrete(t) {
				use.Actions = c.callee(parent, i)
			} else {
				use.Actions = storedAs(t)
			}
		}
	case *ast.AssignStmt, *ast.ValueSpec:
		for a := range code.Assignments(parent) {
			if a.Value == id {
				use.Actions = storedAs(c.info.TypeOf(a.Target))
			}
		}
	case *ast.KeyValueExpr:
		if parent.Value == id {
			use.Actions = storedAs(c.info.TypeOf(parent.Key))
		}
	case *ast.CompositeLit, *ast.ReturnStmt, *ast.SendStmt, *ast.UnaryExpr, *ast.TypeAssertExpr:
		use.Actions = HandsOver
	}
	return use
}

// storedAs tells what may be done to a writer through a variable of type t.
func storedAs(t types.Type) Actions {
	var actions Actions
	if code.Is[*types.Interface](t) && (code.HasMethod(t, "Write") || code.HasMethod(t, "WriteAt") || code.HasMethod(t, "WriteString")) {
		actions |= Writes
	}
	if code.HasMethod(t, "Close") || code.HasMethod(t, "Flush") || code.HasMethod(t, "Sync") {
		actions |= HandsOver
	}
	return actions
}

var completing = map[string]Actions{"Close": Closes, "Flush": Flushes, "Sync": Syncs}

func (c collector) member(id *ast.Ident, selector *ast.SelectorExpr, stack []ast.Node) Use {
	use := Use{Node: id, Method: selector.Sel.Name}
	use.Heeded = true // a method value may be called by anyone
	if len(stack) > 0 {
		if call, ok := stack[len(stack)-1].(*ast.CallExpr); ok && call.Fun == selector {
			use.Node = call
			use.Heeded = len(stack) == 1 || !dropsResults(stack[len(stack)-2])
		}
	}
	switch typeName := code.TypeName(c.info.TypeOf(id)); {
	case typeName == "encoding/csv.Writer" && use.Method == "Error":
		// Its Flush returns nothing: Error tells how that went.
		use.Actions = Flushes
	case typeName == "encoding/csv.Writer" && use.Method == "Flush":
	case typeName == "encoding/csv.Writer" && use.Method == "WriteAll",
		typeName == "encoding/xml.Encoder" && (use.Method == "Encode" || use.Method == "EncodeElement"):
		use.Actions = Writes | Flushes
	case writingMethod(use.Method):
		use.Actions = Writes
	case use.Heeded:
		use.Actions = completing[use.Method]
	}
	return use
}

func writingMethod(name string) bool {
	return strings.HasPrefix(name, "Write") && name != "WriteTo" || strings.HasPrefix(name, "Create") ||
		name == "ReadFrom" || name == "AddFS" || name == "Copy" || name == "EncodeToken"
}

// dropsResults reports whether n, the parent of a call, ignores what the call returns.
func dropsResults(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.ExprStmt, *ast.DeferStmt, *ast.GoStmt:
		return true
	case *ast.AssignStmt:
		return len(n.Lhs) == 1 && code.IsBlank(n.Lhs[0])
	}
	return false
}
