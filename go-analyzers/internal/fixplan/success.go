package fixplan

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// keepsSuccess shows that a success stays a success, unless an operation has really failed.
func (f *function) keepsSuccess(c change) doubt {
	if c.returnsEarly {
		return "The function would return where it now goes on, which may be what its author meant."
	}
	for _, d := range slices.Concat(c.delivered, c.preserved, f.comingToLight(c)) {
		switch {
		case d.Change.Has(summary.Unseen):
			return "What the deferred code does to the error cannot be followed."
		case d.Change.Has(summary.Invents):
			return "The deferred code may set an error, or a nil pointer that counts as one, when nothing has failed."
		}
		for _, op := range d.Operations {
			if !op.OnSuccess {
				continue
			}
			if f.mayGiveTypedNil(op.Call) {
				return doubtf("%s may return a nil pointer that counts as an error.", op.Call.Fun)
			}
			for _, t := range f.targets(d, op) {
				if why := f.failsOnlyForCause(t); why != "" {
					return why
				}
			}
		}
	}
	return f.releasesOnce(c)
}

// comingToLight lists what other deferred code leaves in a local that a delayed call starts to see.
func (f *function) comingToLight(c change) []delivery {
	if c.late == nil || c.late == f.flow.Result {
		return nil
	}
	return f.changesBefore(c.delayed, c.late)
}

// failsOnlyForCause shows that the operation on t has no reason to fail in a run in which all went well.
func (f *function) failsOnlyForCause(t target) doubt {
	switch {
	case t.method == "Err" || t.method == "Error" || code.CalleeName(f.info, t.call) == "os.RemoveAll":
		return ""
	case t.method == "":
		return f.undoesNothing(t)
	case t.method == "Sync" && !f.isFileOnDisk(t.value):
		return doubtf("%s may write to a terminal or a pipe, where Sync fails when all went well.", t.value)
	case f.mayBeNil(t):
		return doubtf("%s may be nil, and its %s would then fail when all went well.", t.value, t.method)
	case f.givesDescriptor(t.value), !t.ignoresClosed && !f.toleratesEnded(t) && f.mayBeEnded(t):
		return doubtf("%s may have been ended elsewhere, and its %s would then fail when all went well.", t.value, t.method)
	}
	if sink := f.endedSink(t); sink != nil && !f.endedInBody(t) {
		return doubtf("%s may have been closed before %s, whose %s would then fail every time.", sink.Name(), t.value, t.method)
	}
	return ""
}

// isFileOnDisk reports whether e is a variable that only holds files which the function has opened.
func (f *function) isFileOnDisk(e ast.Expr) bool {
	sources := f.sourcesOf(code.Local(f.info, e))
	return code.TypeName(f.info.TypeOf(e)) == "os.File" && len(sources) > 0 && !slices.ContainsFunc(sources, func(source ast.Expr) bool {
		call := code.Call(source)
		return call == nil || !isStandard(typeutil.Callee(f.info, call)) || code.ShortName(call) == "NewFile" || code.ShortName(call) == "Pipe"
	})
}

// undoesNothing trusts that a call is no undo of the body unless the body does something else with an operand.
func (f *function) undoesNothing(t target) doubt {
	if f.toleratesEnded(t) {
		return ""
	}
	operands := f.operandsOf(t.stmt, t.value)
	for _, obj := range operands {
		if slices.ContainsFunc(f.mentions[obj], func(id *ast.Ident) bool { return f.isOtherUse(id, t, operands) }) {
			return doubtf("%s may fail when all went well, since the function also works on %s.", t.call.Fun, obj.Name())
		}
	}
	if commits := f.commitsAfter(t.stmt, nil); len(commits) > 0 && !namesCommit(t.call) {
		return doubtf("%s may be an undo that fails after %s.", t.call.Fun, commits[0].what)
	}
	return ""
}

func (f *function) isOtherUse(id *ast.Ident, t target, operands []types.Object) bool {
	parent, _ := f.context(id)
	_, compared := parent.(*ast.BinaryExpr)
	if compared || f.info.Defs[id] != nil || f.accessOf(id) == write || code.Covers(t.call, id.Pos()) {
		return false
	}
	if d := f.deferOf(id); d != nil && !f.mayRunBefore(id, t) {
		return false
	}
	// Making one operand of another is no further use.
	return !slices.ContainsFunc(operands, func(obj types.Object) bool {
		first := f.declaration(obj)
		return first != nil && code.Is[*types.Basic](obj.Type()) && f.assignedValue(first) != nil && code.Covers(f.assignedValue(first), id.Pos())
	})
}

// expectedErrors holds, for a call, what tells the error that it gives once its work has been done.
var expectedErrors = map[string][]string{
	"os.File.Close":            {"os.ErrClosed", "io/fs.ErrClosed"},
	"os.Remove":                {"os.ErrNotExist", "io/fs.ErrNotExist", "os.IsNotExist"},
	"database/sql.Tx.Rollback": {"database/sql.ErrTxDone"},
	"database/sql.Tx.Commit":   {"database/sql.ErrTxDone"},
}

// closesTwice holds the types whose second Close repeats the outcome of the first, or does nothing.
var closesTwice = []string{"compress/gzip.Writer", "archive/tar.Writer", "database/sql.Rows", "database/sql.Stmt", "database/sql.DB"}

// toleratesEnded reports whether it does no harm that the value of t has been ended already.
func (f *function) toleratesEnded(t target) bool {
	if t.method == "Close" && slices.Contains(closesTwice, code.TypeName(f.info.TypeOf(t.value))) {
		return true
	}
	expected := expectedErrors[code.CalleeName(f.info, t.call)]
	if literal := f.owner(t.call); literal != f.node && expected != nil {
		for e := range code.All[*ast.SelectorExpr](literal) {
			if slices.Contains(expected, code.Name(code.Object(f.info, e))) {
				return true
			}
		}
	}
	return false
}

// releasesOnce shows that a clean-up which starts to run on more paths finds nothing ended on them.
func (f *function) releasesOnce(c change) doubt {
	if c.newlyRun == nil {
		return ""
	}
	for _, obj := range f.operandsOf(c.newlyRun, c.newlyRun.Call) {
		for _, u := range f.follow(obj) {
			inPast := slices.ContainsFunc(c.past, func(s ast.Stmt) bool { return code.Covers(s, u.Node.Pos()) })
			if inPast && (u.Fate.Has(summary.MayEnd|summary.Passed) || u.Fields != nil) {
				return doubtf("%s may already be ended, or handed on, where the clean-up would start to run.", u.Node)
			}
		}
	}
	return ""
}
