package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A keep changes deferred code so that a new error is added to the result, and does not replace it.
type keep struct {
	Result    string
	Local     string        // holds the new error meanwhile
	Join      *scope.Import // nil where only the first error is kept
	Failed    bool          // the function is known to have failed
	Statement token.Pos
	Blocks    []ast.Node

	// Either the statement gives an error that nothing else reads,
	Value ast.Expr
	Fresh bool // it is made on the spot

	// or it starts a detour, on which the local stands in for the result.
	Uses     []*ast.Ident
	Operator token.Pos // the `=` that can become `:=`
	Declare  bool      // the local needs a `var` of its own
	Exits    []fields  // the statements at which the local is added to the result
}

// keep adds the error of s to the result.
func (f *function) keep(s *stretch, result string) *keep {
	join := f.joinFor(s.value, s.places()...)
	if s.last == s.assign && len(s.assign.Lhs) == 1 && f.Flow.IsError(s.value) {
		return f.capture(s.assign, s.value, join, result)
	}
	// With nothing but `if v != nil {…}` in the stretch, the end of that block is the only exit that has an error.
	end, failed, test := s.last, false, f.soleTest(s)
	if test != nil {
		end = code.Last(test.Body)
		failed = !slices.ContainsFunc(s.mentions[1:], func(id *ast.Ident) bool {
			return f.MayChange(id) && !f.makesError(f.AssignedValue(id))
		})
	}
	k := f.divert(s, result, test == nil)
	k.Join = join
	for _, ret := range s.returns {
		f.addExit(k, ret, failed)
	}
	if !f.Leaves(end) {
		f.addExit(k, end, failed)
	}
	return k
}

// addExit adds the local to the result before a return, or after another statement. If failed, the local is not nil.
func (f *function) addExit(k *keep, stmt ast.Stmt, failed bool) {
	k.Exits = append(k.Exits, fields{"statement": stmt, "before": code.IsNode[*ast.ReturnStmt](stmt), "failed": failed})
	k.Blocks = append(k.Blocks, f.blocksAround(stmt)...)
}

// capture keeps the error that value gives in stmt, through a local that has none of the reserved names.
func (f *function) capture(stmt ast.Node, value ast.Expr, join *scope.Import, result string, reserved ...string) *keep {
	if !f.Erasable(stmt.Pos(), value.Pos()) {
		return nil
	}
	return &keep{
		Result: result, Local: f.FreshName(errorName(value), stmt, append(reserved, result)...),
		Join: join, Statement: stmt.Pos(), Blocks: f.blocksAround(stmt),
		Value: value, Fresh: f.makesError(value),
	}
}

// divert moves the stretch to a new local, which nothing adds to the result yet. It may have to outlive s.first.
func (f *function) divert(s *stretch, result string, outlives bool) *keep {
	k := &keep{Result: result, Local: f.detourName(s, result), Statement: s.first.Pos(), Uses: s.mentions}
	target := ast.Expr(s.mentions[0])
	setsOthers := slices.ContainsFunc(s.assign.Lhs, func(e ast.Expr) bool { return e != target && !code.IsBlank(e) })
	isError := code.IsError(code.ValueType(f.Info, s.value, slices.Index(s.assign.Lhs, target)))
	if setsOthers || !isError || outlives && s.first != s.assign {
		k.Declare, k.Blocks = true, f.blocksAround(s.first)
	} else {
		k.Operator = s.assign.TokPos
	}
	return k
}

// detourName gives the local a name that the fixes for earlier statements of the same block will not have taken.
func (f *function) detourName(s *stretch, result string) string {
	stem, taken := f.nameAfterWriter(s.mentions), []string{result}
	for _, id := range f.MentionsIn(s.v, f.Parent(s.first).Pos(), s.first.Pos()) {
		if len(taken) < maxPlaces && f.IsAssigned(id) && errorName(f.AssignedValue(id)) == stem {
			taken = append(taken, f.FreshName(stem, f.Owner(s.assign), taken...))
		}
	}
	return f.FreshName(stem, f.Owner(s.assign), taken...)
}

// joinFor gives the package whose Join combines the error of value with a failure, in code at the places: one that
// the file imports, or else the standard one. It is nil before Go 1.20, and for a writer's error, which may only
// repeat the failure in other words.
func (f *function) joinFor(value ast.Expr, places ...token.Pos) *scope.Import {
	calls, _ := f.Facts.OperationsIn(f.Owner(value), value)
	if slices.ContainsFunc(calls, func(call *ast.CallExpr) bool { return f.judge.MayEcho(code.Method(f.Info, call)) }) {
		return nil
	}
	imported := f.Imported(func(pkg *types.Package) bool {
		fn, ok := pkg.Scope().Lookup("Join").(*types.Func)
		joins := ok && fn.Signature().Variadic() && code.Shape(fn.Signature()) == "[]error error"
		return joins && !(scope.IsStandard(fn) && f.Predates("go1.20"))
	}, places...)
	if imported != nil || f.Predates("go1.20") {
		return imported
	}
	return f.Standard("errors", places...)
}

// adding describes a defer that starts to add to the result the error that value gives.
func (f *function) adding(stmt *ast.DeferStmt, value ast.Expr, onSuccess, joined bool) safety.Effect {
	calls, typedNil := f.Facts.OperationsIn(f.Owner(value), value)
	effect := safety.Adding(stmt, onSuccess, joined, calls...)
	if onSuccess && (typedNil || len(calls) == 0) {
		effect.Change |= summary.Invents
	}
	return effect
}

// makesError reports whether e makes an error on the spot, which is never nil and equals no other.
func (f *function) makesError(e ast.Expr) bool {
	call := code.Call(e)
	return call != nil && slices.Contains([]string{"fmt.Errorf", "errors.New"}, code.CalleeName(f.Info, call))
}

// isFailure reports whether e is known not to be nil.
func (f *function) isFailure(e ast.Expr) bool {
	return code.IsNode[*ast.TypeAssertExpr](e) || f.Flow.FuncOf(f.Owner(e)).StateOf(e) == flow.NonNil
}
