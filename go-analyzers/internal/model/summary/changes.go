package summary

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/guard"
	"govet-defer/go-analyzers/internal/model/trace"
)

// A Change is a set of things that code may do to an error variable, or because of it.
type Change uint16

const (
	Adds     Change = 1 << iota // it puts the error of an operation in the place of nil
	Foreign                     // and that operation is no Close or Flush
	Invents                     // it puts a failure in the place of nil, though nothing is known to have failed
	Joins                       // it combines a failure with another, or replaces it by another
	Wraps                       // it makes another value of a failure, though nothing else has failed
	Flattens                    // it keeps only the text of a failure, so that errors.Is no longer finds it
	Erases                      // it replaces a failure by nil, or by something unrelated
	Branches                    // what else it does depends on whether the error is nil
	Inspects                    // what it does, if only to the error, depends on which failure it is
	Unseen                      // the variable's address goes to code that cannot be followed
)

// Has reports whether c holds any of flags.
func (c Change) Has(flags Change) bool { return c&flags != 0 }

// An Operation is a call whose error goes into the variable, or a call of a helper that makes such a call.
type Operation struct {
	Call      *ast.CallExpr
	OnSuccess bool // its error may take the place of nil
	Joined    bool // its error may be combined with a failure, or replace one
}

// Changes is what a piece of code does to one error variable.
type Changes struct {
	Change     Change
	Operations []Operation
}

// ChangesBy says what the deferred call does to v when it runs. The statements for which skip holds are left out.
func (in *Facts) ChangesBy(call *ast.CallExpr, v *types.Var, skip func(ast.Node) bool) Changes {
	w := &changeWalker{Facts: in, skip: skip}
	w.isError = func(e ast.Expr) bool { return code.Local(w.info, e) == v }
	w.isPointer = func(e ast.Expr) bool { return w.isError(code.Addressed(code.Unconvert(w.info, e))) }
	w.lend(path{}, call)
	if first := code.Call(call.Fun); first != nil {
		w.lend(path{}, first)
	}
	for _, part := range append([]ast.Expr{call.Fun}, call.Args...) {
		if lit := in.Literal(part); lit != nil {
			w.root, w.stored = lit, code.IngredientsIn(w.info, lit)
			w.walk(path{}, lit.Body)
		}
	}
	return w.Changes
}

// OperationsIn lists the calls from which value, which stands in root, may get an error.
// It also reports whether value may be a nil pointer that makes a non-nil error.
func (in *Facts) OperationsIn(root ast.Node, value ast.Expr) (calls []*ast.CallExpr, typedNil bool) {
	w := &changeWalker{Facts: in, root: root, stored: code.IngredientsIn(in.info, root)}
	w.isError = func(ast.Expr) bool { return false }
	w.isPointer = w.isError
	parts := w.partsOf(path{}, value)
	return parts.calls, parts.typedNil
}

// Inert reports whether call only builds, tests or prints an error.
func (in *Facts) Inert(call *ast.CallExpr) bool {
	isStandard := trace.IsStandard(code.CalleePackage(in.info, call)) || in.info.Types[call.Fun].IsBuiltin()
	if in.Combines(call) {
		makesNoError := in.info.Types[call.Fun].IsType() || !code.ImplementsError(in.info.TypeOf(call))
		return isStandard || makesNoError || in.OnlyBuilds(call)
	}
	for e := range code.Own[ast.Expr](call) {
		if e != call && code.IsError(in.info.TypeOf(e)) {
			return isStandard && trace.Prints(in.info, call)
		}
	}
	return false
}

// mayBeRelease reports whether call is a Close or a Flush, or that of a function which a helper was handed.
func (w *changeWalker) mayBeRelease(call *ast.CallExpr) bool {
	_, method := code.Method(w.info, call)
	v := code.Local(w.info, call.Fun)
	return method == "Close" || method == "Flush" || v != nil && v.Kind() == types.ParamVar
}

type changeWalker struct {
	*Facts
	Changes
	root               ast.Node
	stored             code.Ingredients
	isError, isPointer func(ast.Expr) bool
	skip               func(ast.Node) bool
	tested             Change // Branches and Inspects, for the conditions that have been passed
}

// A path is what is known where a statement runs.
type path struct {
	failed, succeeded bool       // the variable is not nil, or is
	nonNil            []ast.Expr // other failures, and what recover has returned
	depends           bool       // on a condition about the variable
}

func (w *changeWalker) walk(at path, body *ast.BlockStmt) {
	guard.Walker[path]{Assume: w.assume, Visit: w.visit}.Walk(at, body.List)
}

func (w *changeWalker) assume(at path, cond ast.Expr, truth bool) path {
	if cond == nil {
		at.depends = at.depends || w.tested != 0
		return at
	}
	if w.partsOf(at, cond).derived {
		at.depends = true
	}
	switch x, isNil := code.NilTest(w.info, cond, truth); {
	case x == nil:
		if call := code.Call(cond); call != nil && truth && strings.HasPrefix(code.CalleeName(w.info, call), "errors.") {
			at.failed = at.failed || w.isError(call.Args[0])
		}
	case w.isCopy(x):
		at.failed, at.succeeded = !isNil, isNil
	case !isNil && (code.ImplementsError(w.info.TypeOf(x)) || w.partsOf(at, x).recovered):
		at.nonNil = append(slices.Clip(at.nonNil), x)
	}
	return at
}

// isCopy reports whether e is the variable, or a local that is only ever set to it.
func (w *changeWalker) isCopy(e ast.Expr) bool {
	values := w.stored[code.Local(w.info, e)]
	return w.isError(e) || len(values) == 1 && w.isError(values[0]) && !w.isPointer(e)
}

func (w *changeWalker) visit(at path, root ast.Node) {
	if w.skip != nil && w.skip(root) {
		if at.depends {
			w.Change |= w.tested
		}
		return
	}
	if cond, ok := root.(ast.Expr); ok {
		w.tested |= w.partsOf(at, cond).seen()
	}
	acts := false
	for n := range code.Own[ast.Node](root) {
		switch n := n.(type) {
		case *ast.FuncLit:
			w.walk(at, n.Body)
		case *ast.SendStmt:
			acts = true
			w.show(at, n.Value)
		case *ast.IncDecStmt, *ast.GoStmt:
			acts = true
		case *ast.CallExpr:
			if !w.lend(at, n) && !w.Inert(n) {
				acts = true
				w.show(at, append([]ast.Expr{n.Fun}, n.Args...)...)
			}
		}
		for _, a := range code.Assignments(n) {
			switch {
			case a.Value == nil:
			case w.isError(a.Target):
				w.assign(at, a.Value)
			case w.isOutside(a.Target):
				acts = true
				w.show(at, a.Value)
				if w.isPointer(a.Value) {
					w.Change |= Unseen
				}
			case code.Addressed(a.Value) != nil && w.isPointer(a.Value):
				w.Change |= Unseen
			}
		}
	}
	if acts && at.depends {
		w.Change |= w.tested | Branches
	}
}

// show notes that the values go to other code.
func (w *changeWalker) show(at path, values ...ast.Expr) {
	for _, value := range values {
		if code.Literal(value) == nil {
			w.Change |= w.partsOf(at, value).seen()
		}
	}
}

// isOutside reports whether an assignment to target is seen outside the code that is walked.
func (w *changeWalker) isOutside(target ast.Expr) bool {
	if index, ok := target.(*ast.IndexExpr); ok && code.Is[*types.Slice](w.info.TypeOf(index.X)) {
		target = index.X
	}
	v := code.Root(w.info, target)
	isOwn := v != nil && v.Pos() < w.root.End() && (v.Pos() >= w.root.Pos() || v.Kind() == types.ParamVar)
	return !isOwn && !code.IsBlank(target)
}

// lend takes over what call does with the variable's address, and reports whether it gets that.
func (w *changeWalker) lend(at path, call *ast.CallExpr) (passed bool) {
	if w.info.Types[call.Fun].IsBuiltin() {
		return false
	}
	for i, arg := range code.Arguments(w.info, call) {
		if !w.isPointer(arg) {
			continue
		}
		param := w.Callee(call).Param(i)
		if !param.Now.Has(Followed) && !code.IsErrorPointer(w.info.TypeOf(code.Unconvert(w.info, arg))) {
			continue // a list of arguments for a format
		}
		passed = true
		change := param.Change
		if !param.Now.Has(Followed) || (param.Now | param.Later).Has(Keeps) {
			change |= Unseen
		}
		if at.failed {
			change &^= Adds | Foreign | Invents
		}
		if at.succeeded {
			change &^= Joins | Wraps | Flattens | Erases
		}
		if at.depends && param.Now.Has(Always) {
			change |= w.tested
		}
		if w.Change |= change; change.Has(Adds | Joins) {
			w.Operations = append(w.Operations, Operation{call, change.Has(Adds), change.Has(Joins)})
		}
	}
	return passed
}

func (w *changeWalker) assign(at path, value ast.Expr) {
	if w.isCopy(value) {
		return
	}
	p := w.partsOf(at, value)
	anotherFailed := len(at.nonNil) > 0 || w.inCaseOfPanic(value)
	var change Change
	switch {
	case at.failed:
	case p.typedNil, !anotherFailed && w.NeverNil(value):
		change |= Invents
	case len(p.calls) > 0:
		change |= Adds
	case !p.derived && !p.recovered && !anotherFailed && !code.IsNil(w.info, value):
		change |= Unseen
	}
	switch {
	case at.succeeded:
	case p.swallowed, !p.derived && (!anotherFailed || code.IsNil(w.info, value)):
		change |= Erases
	case anotherFailed:
		change |= Joins
	case len(p.calls) > 0:
		change |= Joins | Wraps
	default:
		change |= Wraps
	}
	if change.Has(Wraps) && !w.keepsChain(value, w.isCopy) {
		change |= Flattens
	}
	if at.depends && w.tested.Has(Inspects) {
		change |= Inspects
	}
	w.Change |= change
	// A failure that is only tested decides as much as one that is stored.
	for _, x := range at.nonNil {
		p.calls = append(p.calls, w.partsOf(at, x).calls...)
		values := append([]ast.Expr{x}, w.stored[code.Local(w.info, x)]...)
		if !at.failed && code.IsError(w.info.TypeOf(x)) && slices.ContainsFunc(values, w.alwaysFails) {
			w.Change |= Invents
		}
	}
	for _, call := range p.calls {
		if !at.failed {
			w.Change |= Adds
			if !w.mayBeRelease(call) {
				w.Change |= Foreign
			}
		}
		w.Operations = append(w.Operations, Operation{call, !at.failed, change.Has(Joins)})
	}
}

// alwaysFails reports whether e is a call that never gives nil, and makes its error of no other.
func (w *changeWalker) alwaysFails(e ast.Expr) bool {
	call := code.Call(e)
	return call != nil && w.NeverNil(e) && !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		return code.ImplementsError(w.info.TypeOf(arg))
	})
}

// inCaseOfPanic reports whether e stands in a case of a type switch on what recover has returned, other than for nil.
func (w *changeWalker) inCaseOfPanic(e ast.Expr) bool {
	for choice := range code.All[*ast.TypeSwitchStmt](w.root) {
		var own, forNil *ast.CaseClause
		for _, stmt := range choice.Body.List {
			clause := stmt.(*ast.CaseClause)
			if code.Covers(clause, e.Pos()) {
				own = clause
			}
			if slices.ContainsFunc(clause.List, func(t ast.Expr) bool { return code.IsNil(w.info, t) }) {
				forNil = clause
			}
		}
		for subject := range code.Own[*ast.TypeAssertExpr](choice.Assign) {
			if own != nil && own != forNil && (own.List != nil || forNil != nil) && w.partsOf(path{}, subject.X).recovered {
				return true
			}
		}
	}
	return false
}
