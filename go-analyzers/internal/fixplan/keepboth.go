package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan/safety"
	"govet-defer/go-analyzers/internal/fixplan/scope"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
)

// A Keep changes deferred code so that a new error is added to the result, and does not replace it.
// It has either a Capture or a Detour.
type Keep struct {
	Result  string        `json:"result"`
	Local   string        `json:"local"`          // holds the new error meanwhile
	Join    *scope.Import `json:"join,omitempty"` // nil where only the first error is kept
	Failed  bool          `json:"failed"`         // the function is known to have failed
	Blocks  []Range       `json:"blocks"`
	Capture *Capture      `json:"capture,omitempty"`
	Detour  *Detour       `json:"detour,omitempty"`
}

// A Capture is a statement that gives an error which nothing else reads.
type Capture struct {
	Statement Offset `json:"statement"`
	Value     Range  `json:"value"`
	Fresh     bool   `json:"fresh"` // the value is made on the spot
}

// A Detour lets some statements work on the local in place of the result, and adds it to the result where they end.
type Detour struct {
	Statement Offset  `json:"statement"`
	Uses      []Range `json:"uses"`
	Operator  *Offset `json:"operator,omitempty"` // the `=` that can become `:=`
	Declare   bool    `json:"declare"`            // the local needs a `var` of its own
	Hoist     *Hoist  `json:"hoist,omitempty"`
	Exits     []Exit  `json:"exits"`
}

// A Hoist moves the assignment out of the head of an `if`, so that the local outlives it.
type Hoist struct {
	Assignment Range  `json:"assignment"`
	Condition  Offset `json:"condition"`
}

// An Exit is a statement before or after which the local is added to the result.
type Exit struct {
	Statement Range `json:"statement"`
	Before    bool  `json:"before"`
	Failed    bool  `json:"failed"` // the local is not nil there
}

type keepBothPlan struct {
	Kind string `json:"kind"`
	Keep *Keep  `json:"keep"`
}

// KeepBoth plans to keep the failure that assign, in a deferred literal of fn, overwrites in result.
func KeepBoth(pass *analysis.Pass, fn ast.Node, assign *ast.AssignStmt, result *types.Var) finding.Plan {
	f := in(pass, fn)
	stmt := f.DeferAround(assign)
	if stmt == nil || !code.IsError(result.Type()) || len(f.MentionsIn(result, stmt.Pos(), stmt.End())) > maxPlaces {
		return nil
	}
	if flipped := f.flipGuard(assign, result); flipped != nil {
		return flipped
	}
	s := f.stretchFrom(assign, result)
	if s == nil {
		return nil
	}
	keep := f.keep(s, result.Name())
	if keep == nil || len(f.shadows(result, s.places(), nil)) > 0 {
		return nil
	}
	keep.Failed = f.StateAt(result, assign) == flow.NonNil
	value := f.AssignedValue(s.target)
	if keep.Failed && keep.Join == nil && code.Local(f.Info, value) != nil {
		return nil // to keep the first error would leave nothing of the assignment
	}
	return f.offerDelivery(&keepBothPlan{"keepBoth", keep}, safety.Delivery{
		Restored:  f.restoredFrom(stmt, s.last, result),
		Preserved: f.erasedBy(stmt, assign, result),
		Unreached: f.obtainedInAnyCase(value, result),
	})
}

// restoredFrom describes what stmt does to the result after last, from where on it finds the function's failure there.
func (f *function) restoredFrom(stmt *ast.DeferStmt, last ast.Stmt, result *types.Var) *safety.Effect {
	effect := safety.Effect{Stmt: stmt}
	if len(f.LaterMentions(result, last)) > 0 {
		effect = f.judge.EffectOn(result, stmt, func(n ast.Node) bool { return n.Pos() < last.End() })
	}
	return &effect
}

// erasedBy lists what deferred code has put in the result by the time that assign, a part of stmt, overwrites it.
func (f *function) erasedBy(stmt *ast.DeferStmt, assign *ast.AssignStmt, result *types.Var) (earlier []safety.Effect) {
	if f.StateAt(result, assign) == flow.Nil {
		return nil
	}
	for _, d := range f.Flow.Defers {
		if d.Stmt.Pos() < stmt.Pos() || len(earlier) > maxPlaces {
			continue
		}
		earlier = append(earlier, f.judge.EffectOn(result, d.Stmt, func(n ast.Node) bool {
			return d.Stmt == stmt && (n.Pos() >= assign.Pos() || !f.Precedes(n, assign))
		}))
	}
	return earlier
}

func (f *function) keep(s *stretch, result string) *Keep {
	value := f.AssignedValue(s.target)
	if s.last == s.assign && len(s.assign.Lhs) == 1 && code.IsError(f.Info.TypeOf(value)) {
		return f.capture(s.assign, value, result)
	}
	keep := f.divert(s, result)
	if keep == nil {
		return nil
	}
	f.chooseJoin(keep, value, s.places()...)

	// With nothing but `if v != nil {…}` in the stretch, the end of that block is the only exit that has an error.
	end, failed := s.last, false
	if test := f.soleTest(s); test != nil {
		end = test.Body.List[len(test.Body.List)-1]
		failed = !slices.ContainsFunc(s.mentions[1:], func(id *ast.Ident) bool {
			return f.AccessOf(id) != scope.Read && !f.makesError(f.AssignedValue(id))
		})
	} else if s.first != s.assign && !f.hoist(s, keep.Detour) {
		return nil
	}
	for _, r := range s.returns {
		keep.Detour.Exits = append(keep.Detour.Exits, Exit{rangeOf(r), true, failed})
		keep.Blocks = append(keep.Blocks, f.blocksAround(r)...)
	}
	if !f.Leaves(end) {
		keep.Detour.Exits = append(keep.Detour.Exits, Exit{rangeOf(end), false, failed})
		keep.Blocks = append(keep.Blocks, f.blocksAround(end)...)
	}
	return keep
}

// capture keeps the error that value gives in stmt, through a local that has none of the reserved names.
func (f *function) capture(stmt ast.Stmt, value ast.Expr, result string, reserved ...string) *Keep {
	if !f.Erasable(stmt.Pos(), value.Pos()) {
		return nil
	}
	keep := &Keep{
		Result:  result,
		Local:   f.FreshName(errorName(value), stmt, append(reserved, result)...),
		Blocks:  f.blocksAround(stmt),
		Capture: &Capture{Offset(stmt.Pos()), rangeOf(value), f.makesError(value)},
	}
	f.chooseJoin(keep, value, stmt.Pos())
	return keep
}

// divert moves the stretch to a new local, which nothing adds to the result yet.
func (f *function) divert(s *stretch, result string) *Keep {
	value := f.AssignedValue(s.target)
	detour := &Detour{Statement: Offset(s.first.Pos()), Uses: rangesOf(s.mentions)}
	keep := &Keep{Result: result, Local: f.detourName(s, result), Detour: detour}

	t := f.Info.TypeOf(value)
	if tuple, ok := t.(*types.Tuple); ok {
		t = tuple.At(slices.Index(s.assign.Lhs, ast.Expr(s.target))).Type()
	}
	setsOthers := slices.ContainsFunc(s.assign.Lhs, func(e ast.Expr) bool {
		return e != s.target && types.ExprString(e) != "_"
	})
	if code.IsError(t) && !setsOthers {
		detour.Operator = new(Offset(s.assign.TokPos))
	} else {
		detour.Declare, keep.Blocks = true, f.blocksAround(s.first)
	}
	return keep
}

// detourName gives the local a name that the fixes for earlier statements of the same block will not have taken.
func (f *function) detourName(s *stretch, result string) string {
	stem, taken := f.nameAfterWriter(s.mentions), []string{result}
	for _, id := range f.MentionsIn(s.v, f.Parent(s.first).Pos(), s.first.Pos()) {
		if len(taken) < maxPlaces && f.AccessOf(id) == scope.Write && errorName(f.AssignedValue(id)) == stem {
			taken = append(taken, f.FreshName(stem, f.Owner(s.assign), taken...))
		}
	}
	return f.FreshName(stem, f.Owner(s.assign), taken...)
}

func (f *function) soleTest(s *stretch) *ast.IfStmt {
	test, ok := s.last.(*ast.IfStmt)
	if !ok || test.Else != nil || len(test.Body.List) == 0 || !f.compares(test.Cond, s.v, token.NEQ) {
		return nil
	}
	if _, after, _ := f.Siblings(s.first); test == s.first || s.first == s.assign && test == after[0] && test.Init == nil {
		return test
	}
	return nil
}

// hoist makes sure that a local which is set in the head of an `if` outlives that statement.
func (f *function) hoist(s *stretch, detour *Detour) bool {
	if detour.Declare {
		return true
	}
	head := s.first.(*ast.IfStmt)
	detour.Hoist = &Hoist{rangeOf(s.assign), Offset(head.Cond.Pos())}
	return f.Erasable(head.Pos(), s.assign.Pos()) && f.Erasable(s.assign.End(), head.Cond.Pos())
}

// compares reports whether cond is `v op nil`.
func (f *function) compares(cond ast.Expr, v types.Object, op token.Token) bool {
	x, isNil := code.NilTest(f.Info, cond, true)
	return x != nil && f.Is(x, v) && isNil == (op == token.EQL)
}

// makesError reports whether e makes an error on the spot, which is never nil and equals no other.
func (f *function) makesError(e ast.Expr) bool {
	call := code.Call(e)
	return call != nil && slices.Contains([]string{"fmt.Errorf", "errors.New"}, code.CalleeName(f.Info, call))
}

// isFailure reports whether e is known not to be nil.
func (f *function) isFailure(e ast.Expr) bool {
	_, asserts := ast.Unparen(e).(*ast.TypeAssertExpr)
	v := code.Local(f.Info, e)
	return asserts || f.Facts.NeverNil(e) || v != nil && f.StateAt(v, e) == flow.NonNil
}
