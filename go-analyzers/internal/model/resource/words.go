package resource

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Describe returns what a finding at exit covers, and how its message names it.
func (r *Resource) Describe(exit Exit) (analysis.Range, string) {
	switch stmt := exit.Stmt.(type) {
	case *ast.BranchStmt:
		return stmt, "this " + stmt.Tok.String()
	case *ast.ReturnStmt:
		if stmt.Pos() == r.Body.Rbrace {
			return finding.Span{From: r.Body.Rbrace, To: r.Body.End()}, "the end of " + r.Name()
		}
	}
	return exit.Stmt, "this return"
}

// Named returns the expression by which a message names what e releases.
func (r *Resource) Named(e trace.Event) ast.Expr {
	if call := code.Call(e.Subject); call != nil && r.Kind == Temporary {
		return r.Value // f, for os.Remove(f.Name())
	}
	if e.Subject == nil {
		return &ast.Ident{Name: "what " + types.ExprString(r.Acquisition.Fun) + " takes"}
	}
	if address := code.Addressed(e.Subject); address != nil {
		return address
	}
	return ast.Unparen(e.Subject)
}

// Consequence says what follows for the value of the given name where a release does not happen.
func Consequence(name string, release trace.Effect) string {
	switch {
	case release.Act.Has(known.Commit | known.Rollback):
		return name + " is neither committed nor rolled back"
	case release.Act == known.Call:
		return name + " is never called"
	case release.Act == known.Remove:
		return name + " is never removed"
	case release.How == "Close":
		return name + " stays open"
	case release.How == "Unlock", release.How == "RUnlock":
		return name + " stays locked"
	}
	return name + "." + release.How + " is never called"
}
