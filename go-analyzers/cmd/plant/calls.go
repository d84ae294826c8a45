package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
)

// handlesResource reports whether call is one of a declared function or method that takes or returns a resource.
func (fn *function) handlesResource(call *ast.CallExpr) bool {
	callee, ok := typeutil.Callee(fn.info, call).(*types.Func)
	if !ok || callee.Signature().TypeParams().Len() > 0 {
		return false
	}
	receiver, _ := code.Method(fn.info, call)
	return receiver != nil && isResource(fn.info.TypeOf(receiver)) ||
		slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.Literal(arg) == nil && isResource(fn.info.TypeOf(arg)) }) ||
		callee.Signature().Results().Len() > 0 && isResource(callee.Signature().Results().At(0).Type())
}

// extractCalls moves a call into a helper that takes its operands and returns its results.
func extractCalls(fn *function, elsewhere bool) (changes []*change) {
	for c, call := range cursors[*ast.CallExpr](fn) {
		isDelayed := c.ParentEdgeKind() == edge.DeferStmt_Call || c.ParentEdgeKind() == edge.GoStmt_Call
		if !fn.handlesResource(call) || isDelayed && (fn.recovers(call) || fn.mayPanicEarly(call)) {
			continue
		}
		x := &extraction{function: fn, name: fmt.Sprintf("Twin%d", call.Lparen)}
		text := x.declare(call)
		if elsewhere && x.needsOwnPackage {
			continue
		}
		name, home, edits := x.name, fn.pkg.Name, []edit(nil)
		if elsewhere {
			at, _ := fn.pkg.slotAt(fn.Pos())
			name, home = helperPackage+"."+name, helperPackage
			edits = append(edits, insert(fn.pkg.Syntax[at.file].Name.End(), fmt.Sprintf("; import %q", fn.pkg.PkgPath+"/"+home)))
		}
		edits = append(edits, replace(call, name+"("+strings.Join(x.operands, ", ")+")"))
		changes = append(changes, &change{edits: edits, helper: &helper{"package " + home + "\n" + x.imports + text, elsewhere}})
	}
	return changes
}

// recovers reports whether the callee calls recover, which works only where it is deferred itself.
func (fn *function) recovers(call *ast.CallExpr) bool {
	if decl := fn.decls[typeutil.Callee(fn.info, call).(*types.Func).Origin()]; decl != nil {
		for inner := range code.Own[*ast.CallExpr](decl.Body) {
			if types.ExprString(inner.Fun) == "recover" {
				return true
			}
		}
	}
	return false
}

// mayPanicEarly reports whether a defer statement looks into the receiver of call, and that may be nil. A helper would
// panic later. What a call has returned with a nil error is taken to be there.
func (fn *function) mayPanicEarly(call *ast.CallExpr) bool {
	receiver, _ := code.Method(fn.info, call)
	if receiver == nil {
		return false
	}
	sel := fn.info.Selections[ast.Unparen(call.Fun).(*ast.SelectorExpr)]
	if len(sel.Index()) == 1 && code.Is[*types.Pointer](sel.Obj().(*types.Func).Signature().Recv().Type()) {
		return false
	}
	v := code.Local(fn.info, code.Base(receiver))
	return !slices.ContainsFunc(fn.acquisitions(), func(a acquisition) bool {
		return fn.is(a.assign.Lhs[0], v) && a.test.End() <= call.Pos() && fn.isConstant(v)
	})
}

// An extraction writes one helper.
type extraction struct {
	*function
	name            string
	imports         string
	params          []string
	operands        []string // what the caller gives for params
	needsOwnPackage bool
}

func (x *extraction) declare(call *ast.CallExpr) string {
	callee := typeutil.Callee(x.info, call).(*types.Func)
	fun := callee.Name()
	if receiver, _ := code.Method(x.info, call); receiver != nil {
		text, t := x.source(receiver), x.info.TypeOf(receiver)
		if types.NewMethodSet(t).Lookup(callee.Pkg(), fun) == nil {
			text, t = "&"+text, types.NewPointer(t)
		}
		fun = x.pass(text, t) + "." + fun
		x.needsOwnPackage = x.needsOwnPackage || !callee.Exported()
	} else if prefix := x.qualify(callee.Pkg()); prefix != "" {
		fun = prefix + "." + fun
	}
	var args []string
	for _, arg := range call.Args {
		named, _ := code.Object(x.info, arg).(*types.Const)
		switch tv := x.info.Types[arg]; {
		case tv.IsNil():
			args = append(args, "nil")
		case named != nil && named.Pkg() != nil && named.Pkg() != x.pkg.Types:
			args = append(args, x.qualify(named.Pkg())+"."+named.Name())
		case tv.Value != nil && slices.Contains([]constant.Kind{constant.Bool, constant.String, constant.Int}, tv.Value.Kind()):
			args = append(args, x.spell(types.Default(tv.Type))+"("+tv.Value.ExactString()+")")
		default:
			args = append(args, x.pass(x.source(arg), types.Default(tv.Type)))
		}
	}
	body := fun + "(" + strings.Join(args, ", ")
	if call.Ellipsis.IsValid() {
		body += "..."
	}
	var results []string
	for result := range code.Signature(x.info, call).Results().Variables() {
		results = append(results, x.spell(result.Type()))
	}
	if results != nil {
		body = "return " + body
	}
	return fmt.Sprintf("func %s(%s) (%s) { %s) }\n", x.name, strings.Join(x.params, ", "), strings.Join(results, ", "), body)
}

// pass adds a parameter for an operand, and returns its name.
func (x *extraction) pass(operand string, t types.Type) string {
	name := fmt.Sprintf("twin%d", len(x.params))
	x.params, x.operands = append(x.params, name+" "+x.spell(t)), append(x.operands, operand)
	return name
}

func (x *extraction) spell(t types.Type) string {
	if code.Is[*types.Tuple](t) {
		return "tuple" // f(g()) has no helper that compiles
	}
	return types.TypeString(t, x.qualify)
}

func (x *extraction) qualify(pkg *types.Package) string {
	if pkg == x.pkg.Types {
		x.needsOwnPackage = true
		return ""
	}
	if line := fmt.Sprintf("import %s %q\n", pkg.Name(), pkg.Path()); !strings.Contains(x.imports, line) {
		x.imports += line
	}
	return pkg.Name()
}

// callMethodValues binds a method just before the statement that starts by calling it.
func callMethodValues(fn *function) (changes []*change) {
	for c, stmt := range cursors[ast.Stmt](fn) {
		call := firstCall(stmt)
		if _, inList := following(c); !inList || call == nil || !fn.handlesResource(call) {
			continue
		}
		if receiver, _ := code.Method(fn.info, call); receiver != nil {
			edits := []edit{insert(stmt.Pos(), "twin := "+fn.source(call.Fun)+"; "), replace(call.Fun, "twin")}
			changes = append(changes, &change{edits: edits})
		}
	}
	return changes
}

// firstCall returns the call before which stmt does nothing, or nil.
func firstCall(stmt ast.Stmt) *ast.CallExpr {
	switch stmt := stmt.(type) {
	case *ast.IfStmt:
		return firstCall(stmt.Init)
	case *ast.AssignStmt:
		if !slices.ContainsFunc(stmt.Lhs, func(e ast.Expr) bool { _, isName := e.(*ast.Ident); return !isName }) {
			return code.Call(stmt.Rhs[0])
		}
	case *ast.ReturnStmt:
		if len(stmt.Results) == 1 {
			return code.Call(stmt.Results[0])
		}
	}
	return code.SoleCall(stmt)
}
