// Package wrapformat defines an analyzer that reports an error that is wrapped wrongly.
package wrapformat

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

//go:embed wrapformat.md
var text string

// Analyzer reports an error that is wrapped wrongly: by a format that does not fit its arguments, or while it is nil.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer)

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		for _, d := range fn.Defers {
			wrapsWithoutTest(pass, fn, d)
		}
		for expr := range code.Own[*ast.CallExpr](fn.Body) {
			c := helperCall(fn, expr)
			if c == nil {
				continue
			}
			if problem := c.pointerProblem(); problem != "" {
				f := pass.Reportf(expr, "%s", problem)
				if stmt, ok := fn.CursorAt(expr).Parent().Node().(*ast.DeferStmt); ok {
					f.LostAt(stmt.Pos())
				}
			} else if problem := c.formatProblem(); problem != "" {
				pass.Reportf(expr, "%s", problem)
			}
		}
	}
}

// A call is one call of a variadic helper, with its arguments written out.
type call struct {
	info     *types.Info
	name     string
	format   *summary.Format // nil if the helper takes none
	text     string          // the format's value
	operands []ast.Expr      // the variadic arguments
	variadic summary.Effect  // on a pointer among them
}

// helperCall returns nil unless expr is such a call, and has a constant format if it has any.
func helperCall(fn *flow.Func, expr *ast.CallExpr) *call {
	sig := code.Signature(fn.Info, expr)
	isSpread := expr.Ellipsis.IsValid() || len(expr.Args) == 1 && code.Is[*types.Tuple](fn.Info.TypeOf(expr.Args[0]))
	if sig == nil || !sig.Variadic() || isSpread {
		return nil
	}
	callee := fn.Facts.Callee(expr)
	reaches := func(p summary.Param) bool { return (p.Now | p.Later).Has(summary.Reads | summary.Writes) }
	if callee == nil || !slices.ContainsFunc(callee.Params, reaches) {
		return nil
	}
	last := len(callee.Params) - 1
	c := &call{info: fn.Info, name: code.ShortName(expr), format: callee.Format}
	c.variadic = callee.Params[last].Now | callee.Params[last].Later
	for i, arg := range code.Arguments(fn.Info, expr) {
		if i == last {
			c.operands = append(c.operands, arg)
		} else if c.format != nil && i == c.format.Param {
			value := fn.Info.Types[arg].Value
			if value == nil || value.Kind() != constant.String {
				return nil
			}
			c.text = constant.StringVal(value)
		}
	}
	return c
}

// pointerProblem judges a helper that finds its *error among the arguments.
func (c call) pointerProblem() string {
	if !c.variadic.Has(summary.Picked) || !c.variadic.Has(summary.Writes) {
		return ""
	}
	pointers, byValue, hidden := 0, ast.Expr(nil), false
	for _, operand := range c.operands {
		switch t := c.info.TypeOf(operand); {
		case code.IsErrorPointer(t):
			pointers++
		case code.IsError(t):
			byValue = operand
		case types.IsInterface(t) && t.Underlying().(*types.Interface).NumMethods() == 0:
			hidden = true
		}
	}
	needsOne := c.variadic.Has(summary.Single) || c.format != nil
	switch {
	case pointers > 1 && needsOne:
		return fmt.Sprintf("%s changes only one error, but gets the addresses of %d", c.name, pointers)
	case pointers == 0 && byValue != nil:
		return fmt.Sprintf("%s cannot change the error, since it gets %s and not &%[2]s", c.name, types.ExprString(byValue))
	case pointers == 0 && needsOne && !hidden:
		return fmt.Sprintf("%s cannot change the error, since no argument is its address, such as &err", c.name)
	}
	return ""
}

func (c call) formatProblem() string {
	if c.format == nil || c.format.Optional && len(c.operands) == 0 {
		return ""
	}
	parsed := parse(c.format.Prefix + c.text + c.format.Suffix)
	if parsed.malformed != "" {
		return fmt.Sprintf("the format of %s has %s, so the message is garbled", c.name, parsed.malformed)
	}
	added := c.format.Before + c.format.After
	needs, has := parsed.operands-added, len(c.operands)
	if needs > has || needs < has && !parsed.indexed && needs >= 0 {
		return fmt.Sprintf("the format of %s needs %s but gets %d, so the message is garbled", c.name, arguments(needs), has)
	}
	for _, v := range parsed.verbs {
		if v.letter == 'w' && !c.format.Wraps {
			return c.name + " formats with fmt.Sprintf, which does not know %w, so the message is garbled and nothing is wrapped"
		}
		index := v.operand - c.format.Before
		if index < 0 || index >= len(c.operands) {
			continue
		}
		t := c.info.TypeOf(c.operands[index])
		if code.IsErrorPointer(t) && c.variadic.Has(summary.Picked) {
			t = t.Underlying().(*types.Pointer).Elem()
		}
		if !suits(v.letter, t) {
			return fmt.Sprintf("%s formats %s, of type %s, with %%%c, so the message is garbled",
				c.name, types.ExprString(c.operands[index]), types.TypeString(types.Default(t), (*types.Package).Name), v.letter)
		}
	}
	return ""
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}
