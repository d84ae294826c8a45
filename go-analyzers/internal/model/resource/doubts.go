package resource

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/trace"
)

// This file knows the paths that a search takes although they may not exist, since it remembers only what is nil or false.

// dependsOnStatus reports whether the statement at c runs because of a status that came with the value, as in
// "if isRetryable(err)", and so perhaps only where nothing was acquired.
func (r *Resource) dependsOnStatus(c inspector.Cursor, facts paths.Known) bool {
	testsStatus := func(test ast.Node) bool { return r.testsStatus(test, facts, 0) }
	return code.Any(code.Apart(c, r.start), func(branch inspector.Cursor) bool {
		return slices.ContainsFunc(testsOf(branch), testsStatus) && !r.endsIn(branch.Node())
	})
}

// followsLoopOfReleases reports whether the statement above c is a loop that releases r among others.
func (r *Resource) followsLoopOfReleases(c inspector.Cursor) bool {
	above, ok := c.PrevSibling()
	isLoop := ok && (code.IsNode[*ast.ForStmt](above.Node()) || code.IsNode[*ast.RangeStmt](above.Node()))
	return isLoop && !code.Within(r.start, above.Node()) && anyIn(r.related, above.Node())
}

// anyIn reports whether one of the events happens in n.
func anyIn(events []trace.Event, n ast.Node) bool {
	return slices.ContainsFunc(events, func(e trace.Event) bool { return code.Within(e.Node(), n) })
}

// testsOf returns what decides whether the branch at c runs.
func testsOf(c inspector.Cursor) (tests []ast.Node) {
	if kind := c.ParentEdgeKind(); kind == edge.IfStmt_Body || kind == edge.IfStmt_Else {
		return []ast.Node{c.Parent().Node().(*ast.IfStmt).Cond}
	}
	clause, ok := c.Node().(*ast.CaseClause)
	if !ok {
		return nil
	}
	switch s := c.Parent().Parent().Node().(type) {
	case *ast.TypeSwitchStmt:
		return []ast.Node{s.Assign}
	case *ast.SwitchStmt:
		if s.Tag != nil {
			return []ast.Node{s.Tag}
		}
	}
	for _, e := range clause.List {
		tests = append(tests, e)
	}
	return tests
}

// endsIn reports whether r is released somewhere in n.
func (r *Resource) endsIn(n ast.Node) bool {
	ends := func(e trace.Event) bool { return code.Within(e.Node(), n) && r.Ends(e).Has(known.Ends) }
	return slices.ContainsFunc(r.Events, ends)
}

// testsStatus reports whether test reads a status that came from the acquisition, or something made from one.
func (r *Resource) testsStatus(test ast.Node, facts paths.Known, depth int) bool {
	return code.Any(code.Own[*ast.Ident](test), func(id *ast.Ident) bool {
		read := r.ReadAt(id)
		return read != nil && read.Var != r.Place.Root && slices.ContainsFunc(read.Origins(), func(origin *flow.Step) bool {
			switch {
			case origin.Value == nil || origin.Node.Pos() < r.start.Pos():
				return false
			case code.Within(origin.Node, r.start):
				return r.isStatus(read, facts)
			}
			return depth < 2 && r.testsStatus(origin.Value, facts, depth+1)
		})
	})
}

// isStatus reports whether read takes one of the acquisition's results for how that went, in a way that the search
// does not follow. It knows the outcome of a plain nil test.
func (r *Resource) isStatus(read *flow.Step, facts paths.Known) bool {
	at, t := r.CursorAt(read.Node), read.Var.Type()
	use, _ := at.Parent().Node().(ast.Expr)
	if x, _ := code.NilTest(r.Info, use, true); x != nil && code.ImplementsError(t) {
		return facts.Var(read.Var) == paths.NonZero && len(read.Origins()) == 1
	}
	isFlag := code.IsBool(t) || at.ParentEdgeKind() == edge.SelectorExpr_X && code.IsBool(r.Info.TypeOf(use))
	isCompared := at.ParentEdgeKind() == edge.BinaryExpr_X || code.Is[*types.Basic](t)
	return code.ImplementsError(t) || isFlag || isCompared && !r.CanFail() && !trace.IsLive(t)
}

// mayHaveRun reports whether an ending above exit, which the search takes for skipped, may not be: it is in a loop, or
// in every case that is written out, or depends on state that the search cannot follow.
func (r *Resource) mayHaveRun(exit ast.Stmt) bool {
	return slices.ContainsFunc(r.Endings, func(e trace.Event) bool {
		if e.Node().Pos() > exit.Pos() || r.Ends(e) == known.Replace {
			return false
		}
		for outer := range code.Apart(e.At, exit) {
			if leaves(outer.Node()) {
				break
			}
			switch n := outer.Node().(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				if !code.Within(r.start, n) {
					return true
				}
			case *ast.CaseClause:
				return r.endsInEach(outer.Parent().Node().(*ast.BlockStmt).List) || r.dependsOnState(testsOf(outer), exit)
			case *ast.IfStmt:
				if r.Guards(n, e) {
					return r.dependsOnState([]ast.Node{n.Cond}, exit) || r.notesThatItHolds(n) || r.endsInEach(branchesOf(outer))
				}
			}
		}
		return false
	})
}

// Guards reports whether outer runs e only under some condition other than that the value is not nil.
func (r *Resource) Guards(outer ast.Node, e trace.Event) bool {
	switch outer := outer.(type) {
	case *ast.IfStmt:
		x, _ := code.NilTest(r.Info, outer.Cond, true)
		place, ok := r.Origin(x)
		return e.Node().Pos() > outer.Body.Pos() && !(ok && place.Overlaps(r.Place))
	case *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}

// dependsOnState reports whether tests may repeat the condition under which r was acquired, or read a flag that has
// been set since.
func (r *Resource) dependsOnState(tests []ast.Node, exit ast.Stmt) bool {
	isSetSince := func(step *flow.Step) bool {
		isBetween := r.Acquisition.End() <= step.Node.Pos() && step.Node.Pos() < exit.Pos()
		return step.Writes && !step.Declares && !code.IsError(step.Var.Type()) && isBetween
	}
	return code.Any(code.Apart(r.at, exit), func(c inspector.Cursor) bool { return testsOf(c) != nil }) ||
		slices.ContainsFunc(tests, func(test ast.Node) bool {
			isFlag := func(v *types.Var) bool { return slices.ContainsFunc(r.StepsOf(v), isSetSince) }
			return code.Any(code.Locals(r.Info, test), isFlag)
		})
}

// notesThatItHolds reports whether a branch of test sets a field, by which the function may tell others to release.
func (r *Resource) notesThatItHolds(test *ast.IfStmt) bool {
	setsField := func(a code.Assignment) bool {
		place, ok := r.Origin(a.Target)
		return ok && place.Root == r.Place.Root && place.Path != ""
	}
	return test.Else != nil && slices.ContainsFunc([]ast.Node{test.Body, test.Else}, func(branch ast.Node) bool {
		return slices.ContainsFunc(code.AllAssignments(branch), setsField) && !r.endsIn(branch)
	})
}

// endsInEach reports whether there are several branches, each of which releases r, hands it on or leaves.
func (r *Resource) endsInEach(branches []ast.Stmt) bool {
	return len(branches) > 1 && !slices.ContainsFunc(branches, func(branch ast.Stmt) bool {
		return !leaves(branch) && !anyIn(r.Endings, branch)
	})
}

// branchesOf lists the blocks of the chain of if and else that the if statement at c is in.
func branchesOf(c inspector.Cursor) (branches []ast.Stmt) {
	for c.ParentEdgeKind() == edge.IfStmt_Else {
		c = c.Parent()
	}
	for stmt := c.Node().(ast.Stmt); stmt != nil; {
		choice, ok := stmt.(*ast.IfStmt)
		if !ok {
			return append(branches, stmt)
		}
		branches, stmt = append(branches, choice.Body), choice.Else
	}
	return branches
}

// leaves reports whether a branch ends in a return or a jump.
func leaves(branch ast.Node) bool {
	return code.IsNode[*ast.ReturnStmt](code.Last(branch)) || code.IsNode[*ast.BranchStmt](code.Last(branch))
}
