package fixplan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

// A Keep changes deferred code so that a new error is added to the result, and does not replace it.
// It has either a Capture or a Detour.
type Keep struct {
	Result string   `json:"result"`
	Local  string   `json:"local"`          // holds the new error meanwhile
	Join   *Package `json:"join,omitempty"` // nil where only the first error is kept
	// Repeats is package errors, where the call may give the very failure that the function returns.
	Repeats *Package `json:"repeats,omitempty"`
	Failed  bool     `json:"failed"` // the function is known to have failed
	Blocks  []Range  `json:"blocks"`
	Capture *Capture `json:"capture,omitempty"`
	Detour  *Detour  `json:"detour,omitempty"`
}

// joinsAnything reports whether the new error is joined to a failure even if it is the same.
func (k *Keep) joinsAnything() bool { return k.Join != nil && k.Repeats == nil }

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
	return planIn(pass, fn, func(f *function) finding.Plan {
		stmt := f.deferAround(assign)
		if stmt == nil || !code.IsError(result.Type()) || len(f.mentionsIn(result, stmt.Pos(), stmt.End())) > maxPlaces {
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
		keep.Failed = f.guarded(assign, result, token.NEQ)
		value := f.assignedValue(s.target)
		return f.offer(&keepBothPlan{"keepBoth", keep}, change{
			restored:  stmt,
			preserved: f.erasedBy(stmt, assign, result),
			unreached: f.obtainedInAnyCase(value, result),
		})
	})
}

// erasedBy lists what deferred code has put in the result by the time that assign, a part of stmt, overwrites it.
func (f *function) erasedBy(stmt *ast.DeferStmt, assign *ast.AssignStmt, result *types.Var) (earlier []delivery) {
	if f.guarded(assign, result, token.EQL) {
		return nil
	}
	for _, d := range f.flow.Defers {
		if d.Stmt.Pos() < stmt.Pos() || len(earlier) > maxPlaces {
			continue
		}
		changes := f.facts.ChangesBy(d.Stmt.Call, result, func(n ast.Node) bool {
			return d.Stmt == stmt && (n.Pos() >= assign.Pos() || !f.precedes(n, assign))
		})
		earlier = append(earlier, delivery{stmt: d.Stmt, Changes: changes})
	}
	return earlier
}

// precedes reports whether a path leads from n to later, which stand in one literal.
func (f *function) precedes(n, later ast.Node) bool {
	literal := f.unit.flows[f.owner(later)]
	from, to := f.stepIn(literal, n), f.stepIn(literal, later)
	return from == nil || to == nil || from.Reaches(to)
}

// A stretch is an assignment to a variable, and the statements after it that work on the assigned value.
type stretch struct {
	v           *types.Var
	assign      *ast.AssignStmt
	target      *ast.Ident
	first, last ast.Stmt // siblings; first is assign, or the `if` that it heads
	mentions    []*ast.Ident
	returns     []*ast.ReturnStmt
}

func (f *function) stretchFrom(assign *ast.AssignStmt, v *types.Var) *stretch {
	s := &stretch{v: v, assign: assign, first: assign}
	if head, ok := f.parent[assign].(*ast.IfStmt); ok {
		s.first = head
	}
	targets := f.mentionsIn(v, assign.Pos(), assign.End())
	_, after, ok := f.siblings(s.first)
	if !ok || assign.Tok != token.ASSIGN || len(targets) != 1 || f.parent[targets[0]] != assign {
		return nil
	}
	s.target, s.last = targets[0], s.first
	for _, next := range after {
		if f.overwrites(next, v) {
			break
		}
		if f.mentioned(v, next) {
			s.last = next
		}
	}
	s.mentions = f.mentionsIn(v, s.first.Pos(), s.last.End())
	if len(s.mentions) > maxPlaces || !f.findReturns(s) {
		return nil
	}
	return s
}

// overwrites reports whether the statement starts by giving v a value that does not depend on the old one.
func (f *function) overwrites(stmt ast.Node, v *types.Var) bool {
	if init := initOf(stmt); init != nil {
		stmt = init
	}
	assign, ok := stmt.(*ast.AssignStmt)
	return ok && len(f.mentionsIn(v, assign.Pos(), assign.TokPos)) > 0 &&
		len(f.mentionsIn(v, assign.TokPos, assign.End())) == 0
}

// findReturns fills in s.returns. It fails if control or the variable can leave the stretch in another way.
func (f *function) findReturns(s *stretch) bool {
	owner := f.owner(s.assign)
	for n := range ast.Preorder(f.parent[s.first]) {
		if n.Pos() < s.assign.End() || n.Pos() >= s.last.End() || f.owner(n) != owner {
			continue
		}
		switch n := n.(type) {
		case *ast.BranchStmt:
			return false
		case *ast.DeferStmt, *ast.GoStmt, *ast.FuncLit:
			if f.mentioned(s.v, n) {
				return false
			}
		case *ast.ReturnStmt:
			if !f.inList(n) {
				return false
			}
			s.returns = append(s.returns, n)
		}
	}
	return true
}

// places lists where new code may stand.
func (s *stretch) places() []token.Pos {
	places := []token.Pos{s.assign.Pos()}
	for _, r := range s.returns {
		places = append(places, r.Pos())
	}
	if test, ok := s.last.(*ast.IfStmt); ok {
		places = append(places, test.Body.Rbrace)
	}
	return places
}

func (f *function) keep(s *stretch, result string) *Keep {
	value := f.assignedValue(s.target)
	if s.last == s.assign && len(s.assign.Lhs) == 1 && code.IsError(f.info.TypeOf(value)) {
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
			return f.accessOf(id) != read && !f.makesError(f.assignedValue(id))
		})
	} else if s.first != s.assign && !f.hoist(s, keep.Detour) {
		return nil
	}
	for _, r := range s.returns {
		keep.Detour.Exits = append(keep.Detour.Exits, Exit{rangeOf(r), true, failed})
		keep.Blocks = append(keep.Blocks, f.blocksAround(r)...)
	}
	if !f.leaves(end) {
		keep.Detour.Exits = append(keep.Detour.Exits, Exit{rangeOf(end), false, failed})
		keep.Blocks = append(keep.Blocks, f.blocksAround(end)...)
	}
	return keep
}

// capture keeps the error that value gives in stmt, through a local that has none of the reserved names.
func (f *function) capture(stmt ast.Stmt, value ast.Expr, result string, reserved ...string) *Keep {
	if !f.erasable(stmt.Pos(), value.Pos()) {
		return nil
	}
	keep := &Keep{
		Result:  result,
		Local:   f.freshName(errorName(value), stmt, append(reserved, result)...),
		Blocks:  f.blocksAround(stmt),
		Capture: &Capture{Offset(stmt.Pos()), rangeOf(value), f.makesError(value)},
	}
	f.chooseJoin(keep, value, stmt.Pos())
	return keep
}

// divert moves the stretch to a new local, which nothing adds to the result yet.
func (f *function) divert(s *stretch, result string) *Keep {
	value := f.assignedValue(s.target)
	detour := &Detour{Statement: Offset(s.first.Pos()), Uses: rangesOf(s.mentions)}
	keep := &Keep{Result: result, Local: f.detourName(s, result), Detour: detour}

	t := f.info.TypeOf(value)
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
	for _, id := range f.mentionsIn(s.v, f.parent[s.first].Pos(), s.first.Pos()) {
		if len(taken) < maxPlaces && f.accessOf(id) == write && errorName(f.assignedValue(id)) == stem {
			taken = append(taken, f.freshName(stem, f.owner(s.assign), taken...))
		}
	}
	return f.freshName(stem, f.owner(s.assign), taken...)
}

func (f *function) soleTest(s *stretch) *ast.IfStmt {
	test, ok := s.last.(*ast.IfStmt)
	if !ok || test.Else != nil || len(test.Body.List) == 0 || !f.compares(test.Cond, s.v, token.NEQ) {
		return nil
	}
	if _, after, _ := f.siblings(s.first); test == s.first || s.first == s.assign && test == after[0] && test.Init == nil {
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
	return f.erasable(head.Pos(), s.assign.Pos()) && f.erasable(s.assign.End(), head.Cond.Pos())
}

// chooseJoin settles how the error of value is combined with a failure, in code at the places.
// That of a writer which may only repeat the failure in other words is not: the first error is kept.
func (f *function) chooseJoin(keep *Keep, value ast.Expr, places ...token.Pos) {
	calls, _ := f.operationsIn(value)
	for _, call := range calls {
		for _, t := range f.targetsOf(call, map[*ast.FuncLit]bool{}) {
			if !f.mayEcho(t) {
				continue
			}
			callee := f.facts.Callee(t.call)
			if own := typeNameOf(f.info.TypeOf(t.value)); own == nil || own.Pkg() != f.pkg || callee == nil || callee.Flushes || callee.Receiver.Fields != nil {
				return
			}
			if !f.predates("go1.20") {
				keep.Repeats = f.standard("errors", places...)
			}
		}
	}
	keep.Join = f.join(places...)
}

// join gives the package whose Join the file already imports, or else the standard one. It is nil before Go 1.20.
func (f file) join(places ...token.Pos) *Package {
	for _, imported := range f.imports() {
		fn, ok := imported.Imported().Scope().Lookup("Join").(*types.Func)
		if !ok || isStandard(fn) && f.predates("go1.20") || types.TypeString(unnamed(fn.Signature()), nil) != "func(...error) error" {
			continue
		}
		if !slices.ContainsFunc(places, func(pos token.Pos) bool { return f.lookup(imported.Name(), pos) != imported }) {
			return &Package{Name: imported.Name(), Path: imported.Imported().Path()}
		}
	}
	if f.predates("go1.20") {
		return nil
	}
	return f.standard("errors", places...)
}

// unnamed gives sig without the names of its parameters and results.
func unnamed(sig *types.Signature) *types.Signature {
	strip := func(list *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range list.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(sig.Params()), strip(sig.Results()), sig.Variadic())
}
