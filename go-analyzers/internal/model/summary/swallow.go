package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Swallow is how a deferred function ends a panic and leaves the error nil.
type Swallow struct {
	Assignment ast.Stmt // the one that stores nil in the error, if there is one
}

// Swallow returns how lit, when it is deferred, lets a panic end with its function's result err nil, or else nil.
func (in *Facts) Swallow(lit *ast.FuncLit, err *types.Var) *Swallow {
	return in.bodyOf(lit).swallow(err)
}

// isOnlyNoted reports whether a helper does no more than to log or count the panic's value, which it gets in param.
func (fn *function) isOnlyNoted(param *types.Var) bool {
	r := fn.recovery(param, nil)
	return !r.handsOn() && !r.panicsOrExits()
}

// A recovery is a function that holds the value of a panic.
type recovery struct {
	*function
	value  *types.Var       // the parameter in which it gets that, if any
	err    *types.Var       // the result that it captures, if any
	stored code.Ingredients // of its own variables
}

func (fn *function) swallow(err *types.Var) *Swallow {
	r := fn.recovery(nil, err)
	if r.isBare() || r.writesOutside() || r.handsOn() {
		return nil
	}
	if s := r.leavesErrorNil(); s != nil && (s.Assignment != nil || !r.panicsOrExits()) {
		return s
	}
	return nil
}

func (fn *function) recovery(value, err *types.Var) *recovery {
	r := &recovery{fn, value, err, maps.Clone(fn.Ingredients())}
	maps.DeleteFunc(r.stored, func(v *types.Var, _ []ast.Expr) bool { return !r.owns(v) })
	return r
}

// carries reports whether n holds the value, or something made from it.
func (r *recovery) carries(n ast.Node) bool {
	return r.stored.Any(r.info, n, func(e ast.Expr) bool {
		return code.IsRecover(r.info, e) || r.value != nil && code.Local(r.info, e) == r.value
	})
}

func (r *recovery) owns(v *types.Var) bool {
	return v != nil && code.Covers(r.Body, v.Pos())
}

// isError reports whether e is the error that the caller of the deferring function gets.
func (r *recovery) isError(e ast.Expr) bool {
	if star, ok := e.(*ast.StarExpr); ok {
		return code.IsErrorPointer(r.info.TypeOf(star.X))
	}
	return r.err != nil && code.Local(r.info, e) == r.err
}

// isBare exempts a recover whose value nothing looks at, or after which nothing happens: its author means just that.
func (r *recovery) isBare() bool {
	recovers, acts := false, false
	for n := range code.Own[ast.Node](r.Body) {
		if call, ok := n.(*ast.CallExpr); ok && code.IsRecover(r.info, call) && !trace.DropsResults(r.CursorAt(call)) {
			recovers, acts = true, acts || r.CursorAt(call).ParentEdgeKind() == edge.CallExpr_Args
		} else if assign, assigns := n.(*ast.AssignStmt); ok || assigns {
			acts = acts || ok && recovers || assigns && slices.ContainsFunc(assign.Lhs, r.isError)
		}
	}
	return !recovers || !acts
}

// writesOutside exempts a recovery that sets another result, or any variable or field by which others learn of it.
func (r *recovery) writesOutside() bool {
	for lit := range code.Own[*ast.FuncLit](r.Body) {
		for _, a := range code.AllAssignments(lit) {
			if r.isError(a.Target) {
				return true
			}
		}
	}
	for _, a := range code.AllAssignments(r.Body) {
		id, isName := a.Target.(*ast.Ident)
		local := isName && r.info.Uses[id] == nil || r.owns(code.Root(r.info, a.Target))
		if !local && !r.isError(a.Target) && r.paramIndex(a.Target) < 0 {
			return true
		}
	}
	return false
}

// panicsOrExits exempts a recovery that panics again or ends the process, at least for some values. One that does so
// only under an option loses the panic without that.
func (r *recovery) panicsOrExits() bool {
	for _, n := range guard.Outside(r.Body, r.isOption) {
		for stmt := range code.All[*ast.ExprStmt](n) {
			if call := code.Call(stmt.X); call != nil && r.Exits(call) {
				return true
			}
		}
	}
	return false
}

// isOption reports whether cond only reads settings: constants, fields, parameters, the packages' variables and the
// environment. A local may be a flag that tells how far the function has got, and a call may ask for its state.
func (r *recovery) isOption(cond ast.Expr, _ bool) bool {
	if cond == nil || r.carries(cond) {
		return false
	}
	for e := range code.All[ast.Expr](cond) {
		v, call := code.Local(r.info, e), code.Call(e)
		isSetting := v == nil || v.Kind() == types.RecvVar || v.Kind() == types.ParamVar
		if !isSetting || code.IsError(r.info.TypeOf(e)) || call != nil && code.CalleeName(r.info, call) != "os.Getenv" {
			return false
		}
	}
	return true
}

// handsOn exempts a recovery that sends something, or gives the value or the error's address to a function that
// does more than print it.
func (r *recovery) handsOn() (found bool) {
	r.Cursor.Inspect([]ast.Node{(*ast.SendStmt)(nil), (*ast.GoStmt)(nil), (*ast.CallExpr)(nil)}, func(c inspector.Cursor) bool {
		call, isCall := c.Node().(*ast.CallExpr)
		if found || isCall && (trace.Prints(r.info, call) || r.Exits(call)) {
			return false
		}
		found = !isCall || r.receives(call, c)
		return true
	})
	return found
}

func (r *recovery) receives(call *ast.CallExpr, at inspector.Cursor) bool {
	if lit := r.Literal(call.Fun); lit != nil {
		return lit.Pos() < r.Body.Pos() // it may set whatever it captures
	}
	setsError := func(a code.Assignment) bool { return a.Value == call && r.isError(a.Target) }
	builds := known.Pure.MatchString(code.CalleeName(r.info, call)) && !trace.DropsResults(at) ||
		slices.ContainsFunc(code.Assignments(code.Parent(at).Node()), setsError)
	for i, arg := range code.Arguments(r.info, call) {
		if code.IsErrorPointer(r.info.TypeOf(arg)) || !builds && r.carries(arg) && !r.onlyNotes(call, i) {
			return true
		}
	}
	return false
}

// onlyNotes reports whether the callee does no more with argument i than to log or count it. A tracker is an interface,
// or another package's code that sends it somewhere. A handler in a variable may do anything.
func (r *recovery) onlyNotes(call *ast.CallExpr, i int) bool {
	if !code.IsAny(code.ParameterType(r.info, call, i)) {
		return false
	}
	if callee := r.Callee(call); callee != nil {
		return callee.Param(i).OnlyNoted
	}
	receiver, _ := code.Method(r.info, call)
	return receiver != nil
}

// leavesErrorNil follows a panic whose value passes none of the function's tests, and finds a way to its end on which
// the error gets no failure.
func (r *recovery) leavesErrorNil() *Swallow {
	g := r.Graph(r.Signature, r.Body)
	known := paths.Known{}.WithVar(r.err, paths.Zero)
	for e := range code.Own[ast.Expr](r.Body) {
		if code.IsRecover(r.info, e) {
			known = g.With(known, e, paths.NonZero)
		} else if star, ok := e.(*ast.StarExpr); ok && r.isError(e) {
			known = g.With(g.With(known, star.X, paths.NonZero), e, paths.Zero)
		}
	}
	search := paths.Search{
		Stop:  func(n ast.Node) bool { return r.assignmentIn(n) == setsFailure },
		Avoid: r.matchesValue,
		Assume: func(n ast.Node, after paths.Known) paths.Known {
			for _, a := range code.Assignments(n) {
				if r.failsAssertion(n, a) {
					after = g.With(after, a.Target, paths.Zero)
				}
			}
			return after
		},
	}
	// A way that does not recover ends no panic.
	before := g.FromEntry(known, search)
	nodes := slices.DeleteFunc(before.Nodes(), func(n ast.Node) bool {
		return !code.Any(code.Own[ast.Expr](n), func(e ast.Expr) bool { return code.IsRecover(r.info, e) })
	})
	if len(nodes) == 0 || search.Stop(nodes[0]) {
		return nil
	}
	nodes = append(nodes[:1], g.From(nodes[0], search.Assume(nodes[0], g.After(nodes[0], before[nodes[0]])), search).Nodes()...)
	if !slices.ContainsFunc(nodes, code.IsNode[*ast.ReturnStmt]) {
		return nil
	}
	if i := slices.IndexFunc(nodes, func(n ast.Node) bool { return r.assignmentIn(n) == setsNil }); i >= 0 {
		return &Swallow{Assignment: nodes[i].(ast.Stmt)}
	}
	return &Swallow{}
}

// An assignment says what a statement does to the error.
type assignment uint8

const (
	setsNothing assignment = iota
	setsNil
	setsFailure // or may
)

func (r *recovery) assignmentIn(n ast.Node) assignment {
	for _, a := range code.Assignments(n) {
		switch {
		case !r.isError(a.Target):
		case code.IsNil(r.info, a.Value) || r.failsAssertion(n, a) || r.onlyAsserted(code.Local(r.info, a.Value)):
			return setsNil
		default:
			return setsFailure
		}
	}
	return setsNothing
}

// failsAssertion reports whether a is one side of "e, ok = p.(T)", which gives nil and false for other values.
func (r *recovery) failsAssertion(n ast.Node, a code.Assignment) bool {
	assertion, ok := a.Value.(*ast.TypeAssertExpr)
	stmt, isStatement := n.(*ast.AssignStmt)
	return ok && isStatement && len(stmt.Lhs) == 2 && len(stmt.Rhs) == 1 && r.carries(assertion.X)
}

// onlyAsserted reports whether v gets its one value from "v, _ := p.(error)".
func (r *recovery) onlyAsserted(v *types.Var) bool {
	sources := r.Sources[v]
	if len(sources) != 1 || !code.IsError(v.Type()) {
		return false
	}
	_, ok := sources[0].Value.(*ast.TypeAssertExpr)
	return ok && code.Is[*types.Tuple](r.info.TypeOf(sources[0].Value)) && r.carries(sources[0].Value)
}

// matchesValue reports whether an outcome means that the value is of some type, or equal to some other.
func (r *recovery) matchesValue(cond ast.Node, truth bool) bool {
	_, isTypeCase := cond.(*ast.CaseClause)
	return (isTypeCase || r.carries(cond)) && truth == isPositive(cond)
}

// isPositive reports whether cond is true of a match, as all but x != y are.
func isPositive(cond ast.Node) bool {
	comparison, ok := cond.(*ast.BinaryExpr)
	return !ok || comparison.Op != token.NEQ
}

// onlyRecovers reports whether the function does nothing unless its recover returns a value.
func (fn *function) onlyRecovers() bool {
	isRecover := func(e ast.Expr) bool { return code.IsRecover(fn.info, fn.ValueOf(e)) }
	for _, root := range guard.Outside(fn.Body, guard.Nil(fn.info, false, isRecover)) {
		for n := range code.All[ast.Node](root) {
			call, isCall := n.(*ast.CallExpr)
			isLocal := func(target ast.Expr) bool { return code.Local(fn.info, target) != nil }
			if isCall && !isRecover(call) || code.Acts(n, isLocal) {
				return false
			}
		}
	}
	return true
}
