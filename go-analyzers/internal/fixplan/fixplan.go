// Package fixplan works out, from types and scopes, the data that each fix needs: ranges, names and types.
// The files of ts/fixes turn that data into edits, and ts/fixes/plan.ts mirrors its shape.
//
// Each exported function plans one kind of fix. It describes what its edit does as a [change], and the predicates in
// safety.go judge that from the model alone: a fix is safe only where each of them has shown its point. A planner
// returns nil where it has no edit that could correct the defect.
package fixplan

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
)

// maxPlaces bounds a plan. Nobody would review a larger fix, and each finding in a function carries its own copy.
const maxPlaces = 200

// A Range is a part of the finding's file.
type Range struct {
	Start Offset `json:"start"`
	End   Offset `json:"end"`
}

// A Variable is a name to declare, with its type as the file can spell it.
type Variable struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

func rangeOf(n ast.Node) Range { return between(n.Pos(), n.End()) }

func between(start, end token.Pos) Range { return Range{Offset(start), Offset(end)} }

func rangesOf(ids []*ast.Ident) []Range {
	ranges := make([]Range, len(ids))
	for i, id := range ids {
		ranges[i] = rangeOf(id)
	}
	return ranges
}

// doubtf formats a doubt. An expression among the arguments is written as in the source.
func doubtf(format string, args ...any) doubt {
	for i, arg := range args {
		if e, ok := arg.(ast.Expr); ok {
			args[i] = types.ExprString(e)
		}
	}
	return doubt(fmt.Sprintf(format, args...))
}
