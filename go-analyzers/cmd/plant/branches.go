package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"govet-defer/go-analyzers/internal/model/code"
)

var anyType = types.Universe.Lookup("any").Type()

// tests yields the if statements that ask about an error, a resource or a panic.
func (fn *function) tests() iter.Seq2[inspector.Cursor, *ast.IfStmt] {
	return func(yield func(inspector.Cursor, *ast.IfStmt) bool) {
		for c, test := range cursors[*ast.IfStmt](fn) {
			matters := slices.ContainsFunc(slices.Collect(code.Own[ast.Expr](test.Cond)), func(e ast.Expr) bool {
				t := fn.info.TypeOf(e)
				return t != nil && (code.IsError(t) || types.Identical(t, anyType) || isResource(t))
			})
			if matters && !yield(c, test) {
				return
			}
		}
	}
}

// turnIfs negates a condition and swaps the branches. After an early return, the rest of the block is the other branch.
func turnIfs(fn *function) (changes []*change) {
	for c, test := range fn.tests() {
		other, end := fn.elseOf(test), test.End()
		if rest, _ := following(c); len(rest) > 0 && test.Init == nil && test.Else == nil && returns(test.Body) && fn.canNest(rest) {
			end = rest[len(rest)-1].End()
			other = fn.pkg.source(rest[0].Pos(), end)
		}
		text := fmt.Sprintf("%s {\n%s\n} else %s", fn.negate(test.Cond), other, fn.source(test.Body))
		changes = append(changes, &change{edits: []edit{{test.Cond.Pos(), end, text}}})
	}
	return changes
}

func returns(block *ast.BlockStmt) bool {
	if len(block.List) == 0 {
		return false
	}
	_, ok := block.List[len(block.List)-1].(*ast.ReturnStmt)
	return ok
}

// canNest reports whether list means the same in a block of its own, where := would not reuse an earlier variable.
func (fn *function) canNest(list []ast.Stmt) bool {
	return !slices.ContainsFunc(list, func(stmt ast.Stmt) bool {
		assign, ok := stmt.(*ast.AssignStmt)
		_, isLabeled := stmt.(*ast.LabeledStmt)
		return isLabeled || ok && assign.Tok == token.DEFINE && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool {
			v := code.Local(fn.info, e)
			return v != nil && v.Pos() < list[0].Pos()
		})
	})
}

func (fn *function) negate(cond ast.Expr) string {
	if test, ok := cond.(*ast.BinaryExpr); ok && test.Op == token.EQL {
		return fn.source(test.X) + " != " + fn.source(test.Y)
	} else if ok && test.Op == token.NEQ {
		return fn.source(test.X) + " == " + fn.source(test.Y)
	}
	if not, ok := cond.(*ast.UnaryExpr); ok && not.Op == token.NOT {
		return fn.source(not.X)
	}
	return "!(" + fn.source(cond) + ")"
}

// elseOf returns the statements of the else branch.
func (fn *function) elseOf(test *ast.IfStmt) string {
	switch other := test.Else.(type) {
	case nil:
		return ""
	case *ast.BlockStmt:
		return fn.inside(other)
	}
	return fn.source(test.Else)
}

func (fn *function) inside(block *ast.BlockStmt) string {
	return fn.pkg.source(block.Lbrace+1, block.Rbrace)
}

// switchForIfs leaves out an if statement with a plain break, which the switch would catch.
func switchForIfs(fn *function) (changes []*change) {
	isBreak := func(jump *ast.BranchStmt) bool { return jump.Tok == token.BREAK && jump.Label == nil }
	for c, test := range fn.tests() {
		if slices.ContainsFunc(slices.Collect(code.Own[*ast.BranchStmt](test)), isBreak) {
			continue
		}
		text := "switch "
		if test.Init != nil {
			text += fn.source(test.Init) + "; "
		}
		text += fmt.Sprintf("{\ncase %s:\n%s\n", fn.source(test.Cond), fn.inside(test.Body))
		if test.Else != nil {
			text += "default:\n" + fn.elseOf(test) + "\n"
		}
		if text += "}"; c.ParentEdgeKind() == edge.IfStmt_Else {
			text = "{" + text + "}"
		}
		changes = append(changes, &change{edits: []edit{replace(test, text)}})
	}
	return changes
}
