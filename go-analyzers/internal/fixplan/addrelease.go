package fixplan

import (
	"go/ast"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
)

type addReleasePlan struct {
	Kind    string  `json:"kind"`
	Call    Range   `json:"call"`             // to copy
	Method  string  `json:"method,omitempty"` // to call on the text of Call, which is then a value
	After   *Range  `json:"after,omitempty"`  // the statement below which to defer it
	Before  *Offset `json:"before,omitempty"` // or else the return before which to make it
	Removed []Range `json:"removed"`
	Blocks  []Range `json:"blocks"`
}

// A Release is a call to make: a copy of Call, or else Method of the value Call.
type Release struct {
	Call   ast.Expr
	Method string
}

// DeferRelease suggests deferring a release in fn below the statement after, in place of the statements replaced.
func DeferRelease(pass *analysis.Pass, fn ast.Node, release Release, after ast.Stmt, replaced []ast.Stmt) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		if !f.inList(after) || !f.meansTheSame(release.Call, after) || len(replaced) > maxPlaces {
			return nil
		}
		edit := f.addRelease(release, after)
		edit.After = new(rangeOf(after))
		for _, stmt := range replaced {
			if !f.inList(stmt) || !f.erasable(stmt.Pos(), stmt.End()) {
				return nil
			}
			edit.Removed = append(edit.Removed, rangeOf(stmt))
		}
		return f.offerUnless("The release would run at every return, and only after the results have been evaluated.", edit, change{})
	})
}

// ReleaseBefore suggests making a release in fn just before ret.
func ReleaseBefore(pass *analysis.Pass, fn ast.Node, release Release, ret *ast.ReturnStmt) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan {
		if f.parent[ret] == nil || !f.inList(ret) || !f.meansTheSame(release.Call, ret) {
			return nil
		}
		edit := f.addRelease(release, ret)
		edit.Before = new(Offset(ret.Pos()))
		return f.offerUnless("The release would run before the results are evaluated, and the caller may expect to do it.", edit, change{})
	})
}

func (f *function) addRelease(release Release, at ast.Stmt) *addReleasePlan {
	return &addReleasePlan{Kind: "addRelease", Call: rangeOf(release.Call), Method: release.Method, Removed: []Range{}, Blocks: f.blocksAround(at)}
}

// meansTheSame reports whether a copy of e at the end of stmt names the same things.
func (f *function) meansTheSame(e ast.Expr, stmt ast.Stmt) bool {
	at := stmt.End()
	if _, isReturn := stmt.(*ast.ReturnStmt); isReturn {
		at = stmt.Pos()
	}
	for id := range code.All[*ast.Ident](e) {
		if obj := f.info.Uses[id]; obj != nil && len(f.mentionsIn(obj, id.Pos(), id.End())) > 0 && f.lookup(id.Name, at) != obj {
			return false
		}
	}
	return true
}
