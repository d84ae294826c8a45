package fixplan

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A change says what an edit does to the way its function runs. It is all that the predicates know of a fix.
type change struct {
	// delivered is what deferred code starts to do to the error result.
	delivered []delivery
	// restored is a defer that stops erasing a failure, which the code that runs after it then sees.
	restored *ast.DeferStmt
	// preserved are the operations whose errors that defer stops erasing.
	preserved []delivery
	// template says that the edit wraps the result because the user's template asks for that.
	template bool

	// replaced is a variable in whose place deferred code gets the result. If merged, the two become one.
	replaced *types.Var
	merged   bool

	// delayed is a defer whose call starts to get the value that the variable late has at the return.
	delayed *ast.DeferStmt
	late    *types.Var
	// Of its other operands that are filled in later, the unpinned are then read at the return too, and the stale not.
	unpinned, stale []ast.Expr

	// enclosed is a deferred call that moves into a function literal.
	enclosed *ast.CallExpr
	// advanced is a deferred call that starts to run at the defer statement.
	advanced *ast.CallExpr
	// deferred is a call that starts to run at the return.
	deferred *ast.CallExpr
	// moved is a defer statement that changes places with the statements past.
	moved *ast.DeferStmt
	past  []ast.Stmt
	// newlyRun is a defer whose call starts to run on the paths that leave through past.
	newlyRun *ast.DeferStmt
	// returnsEarly says that the function starts to return where it went on.
	returnsEarly bool

	// spelled are the expressions whose types the edit writes out.
	spelled []ast.Expr
	// misdirected is a variable other than the result, on which a helper starts to work beside other deferred code.
	misdirected *types.Var
	// unreached is a call whose error still does not reach the result after a success.
	unreached *ast.CallExpr
}

// A delivery is what one defer statement does to an error.
type delivery struct {
	stmt *ast.DeferStmt
	summary.Changes
	ignoresClosed bool // it drops the error of closing a file twice
}

// A doubt is one sentence that tells the user what could not be shown. It is empty where there is none.
type doubt string

// noCure is the doubt of an edit that is not worth offering.
const noCure doubt = "The edit would not correct the defect."

// predicates holds what must be shown of a safe fix.
var predicates = []func(*function, change) doubt{
	(*function).cures,
	(*function).keepsTiming,
	(*function).keepsSuccess,
	(*function).keepsLoneFailure,
	(*function).keepsDecisions,
	(*function).buildsEverywhere,
}

func (f *function) judge(c change) doubt {
	for _, predicate := range predicates {
		if d := predicate(f, c); d != "" {
			return d
		}
	}
	return ""
}

// A plan is an edit, with the verdict on it.
type plan struct {
	Edit   any   `json:"edit"`
	Reason doubt `json:"reason,omitempty"` // makes the fix a suggestion

	// Wraps is set where the fix is safe only if nothing in the folder compares the function's error: "identity" if
	// errors.Is still finds the old error, and otherwise "chain". A pass does not see all the files that could.
	Wraps string `json:"wraps,omitempty"`

	Package  string `json:"package"`
	Function Offset `json:"function"` // where the innermost function starts
	Depth    int    `json:"depth"`    // how many functions lie around that
}

// offer judges an edit. Every planner ends in it.
func (f *function) offer(edit any, c change) finding.Plan {
	p := &plan{Edit: edit, Reason: f.judge(c), Package: f.pkg.Name(), Function: Offset(f.node.Pos())}
	if p.Reason == noCure {
		return nil
	}
	switch all := c.toResult(); {
	case all.Has(summary.Flattens):
		p.Wraps = "chain"
	case all.Has(summary.Wraps) || c.template:
		p.Wraps = "identity"
	}
	for outer := f.flow.Parent; outer != nil; outer = outer.Parent {
		p.Depth++
	}
	return p
}

// toResult sums up what starts to happen to the result.
func (c change) toResult() (all summary.Change) {
	for _, d := range c.delivered {
		all |= d.Change
	}
	return all
}

// adding describes a defer that starts to add to the result the error that value gives.
func (f *function) adding(stmt *ast.DeferStmt, value ast.Expr, onSuccess, joined bool) delivery {
	calls, typedNil := f.operationsIn(value)
	d := delivering(stmt, onSuccess, joined, calls...)
	if typedNil && onSuccess {
		d.Change |= summary.Invents
	}
	return d
}

// delivering describes a defer that starts to add the errors of the calls to the result.
func delivering(stmt *ast.DeferStmt, onSuccess, joined bool, calls ...*ast.CallExpr) delivery {
	d := delivery{stmt: stmt}
	if onSuccess {
		d.Change |= summary.Adds
	}
	if joined {
		d.Change |= summary.Joins
	}
	for _, call := range calls {
		d.Operations = append(d.Operations, summary.Operation{Call: call, OnSuccess: onSuccess, Joined: joined})
	}
	return d
}
