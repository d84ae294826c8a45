package main

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// completedBy names the method that completes what each of the common openers returns.
var completedBy = map[string]string{
	"os.Create": "Close", "os.CreateTemp": "Close", "os.OpenFile": "Close",
	"bufio.NewWriter": "Flush", "bufio.NewWriterSize": "Flush", "text/tabwriter.NewWriter": "Flush",
	"compress/gzip.NewWriter": "Close", "archive/tar.NewWriter": "Close", "archive/zip.NewWriter": "Close",
}

// deferClose takes out every Close, Flush and Sync of a writer that the function opens and writes, and defers one.
func deferClose(fn *function) []edit {
	if !fn.fails || fn.removesInDefer() {
		return nil
	}
	for i, stmt := range fn.Body.List[:max(0, len(fn.Body.List)-1)] {
		assign, ok := stmt.(*ast.AssignStmt)
		if !ok || code.Call(assign.Rhs[0]) == nil {
			continue
		}
		call, v := code.Call(assign.Rhs[0]), code.Local(fn.info, assign.Lhs[0])
		method := completedBy[code.CalleeName(fn.info, call)]
		if method == "" || v == nil || strings.Contains(fn.text(call), "O_RDONLY") || fn.isInMemory(call.Args[0]) {
			continue
		}
		completions, written := fn.usesOf(v)
		if !written || len(completions) == 0 {
			continue
		}
		if _, checked := fn.Body.List[i+1].(*ast.IfStmt); checked && len(assign.Lhs) == 2 {
			stmt = fn.Body.List[i+1]
		}
		edits := []edit{insert(stmt.End(), "; defer "+v.Name()+"."+method+"()")}
		for _, completion := range completions {
			edits = append(edits, replace(completion, "func() error { return nil }"))
		}
		return edits
	}
	return nil
}

func (fn *function) removesInDefer() bool {
	for d := range code.Own[*ast.DeferStmt](fn.Body) {
		if strings.Contains(fn.text(d), ".Remove") {
			return true
		}
	}
	return false
}

func (fn *function) isInMemory(sink ast.Expr) bool {
	t := fn.info.TypeOf(sink)
	return slices.Contains([]string{"bytes.Buffer", "strings.Builder"}, code.TypeName(t)) || code.HasMethod(t, "Sum")
}

// usesOf returns the mentions of v.Close, v.Flush and v.Sync, and whether v is written to.
func (fn *function) usesOf(v *types.Var) (completions []ast.Node, written bool) {
	for n := range code.All[ast.Expr](fn.Body) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			if name := n.Sel.Name; fn.is(n.X, v) && (name == "Close" || name == "Flush" || name == "Sync") {
				completions = append(completions, n)
			} else if fn.is(n.X, v) && strings.HasPrefix(name, "Write") {
				written = true
			}
		case *ast.CompositeLit:
			if code.Mentions(fn.info, n, v) {
				return nil, false // another owner may complete it
			}
		case *ast.CallExpr:
			for i, arg := range code.Arguments(fn.info, n) {
				written = written || fn.is(arg, v) && code.TypeName(code.ParameterType(fn.info, n, i)) == "io.Writer"
			}
		}
	}
	return completions, written
}
