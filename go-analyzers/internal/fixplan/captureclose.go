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

type captureClosePlan struct {
	Kind   string  `json:"kind"`
	Naming *Naming `json:"naming"`
	Keep   *Keep   `json:"keep"`
	// Closed is set where the file may have been closed before, so that os.ErrClosed is no failure.
	Closed *closedPackages `json:"closed,omitempty"`
	// Direct is set where the call is deferred itself, and has to move into a literal.
	Direct *directCall `json:"direct,omitempty"`
}

type closedPackages struct {
	Errors *Package `json:"errors"`
	OS     *Package `json:"os"`
}

type directCall struct {
	Statement Offset    `json:"statement"`
	Operands  []Operand `json:"operands"`

	// These let the module's helper package stand in for the literal.
	Method   Range     `json:"method"`
	Action   string    `json:"action"` // what failed, as in "close f"
	Surround *Surround `json:"surround,omitempty"`
}

// CaptureClose plans to add the error of call, a Close or Flush that stmt defers in fn, to fn's result.
func CaptureClose(pass *analysis.Pass, fn ast.Node, stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	return planIn(pass, fn, func(f *function) finding.Plan { return f.captureClose(stmt, call) })
}

func (f *function) captureClose(stmt *ast.DeferStmt, call *ast.CallExpr) finding.Plan {
	method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if result, _ := f.errorResult(); result == nil || !ok || len(call.Args) > 0 || !code.IsError(f.info.TypeOf(call)) {
		return nil
	}
	direct := call == stmt.Call
	if _, ok := f.parent[call].(*ast.ExprStmt); !direct && !(ok && f.inList(f.parent[call]) && f.owner(call) == stmt.Call.Fun) {
		return nil
	}
	plan := &captureClosePlan{Kind: "captureClose", Naming: f.reachResult([]token.Pos{call.Pos()}, nil)}
	if plan.Naming.places() > maxPlaces || plan.Naming.renamesIn(rangeOf(call)) {
		return nil
	}
	plan.Keep = f.capture(&ast.ExprStmt{X: call}, call, plan.Naming.Result)
	plan.Keep.Blocks = f.blocksAround(call)

	if method.Sel.Name == "Close" && f.mayBeClosedTwice(call, method.X) {
		switch code.TypeName(f.info.TypeOf(method.X)) {
		case "os.File":
			plan.Closed = &closedPackages{f.standard("errors", call.Pos()), f.standard("os", call.Pos())}
		case "compress/gzip.Writer", "archive/tar.Writer", "database/sql.Rows", "database/sql.Stmt":
			// A second Close is harmless.
		default:
			return nil
		}
	}
	if direct {
		pinned := operands{function: f, stmt: stmt, reserved: []string{plan.Keep.Result, plan.Keep.Local, "errors", "os"}}
		pinned.callee()
		if !pinned.declarable() {
			return nil
		}
		action := lastName(method)
		if id, ok := method.X.(*ast.Ident); ok {
			action += " " + id.Name
		} else if field, ok := method.X.(*ast.SelectorExpr); ok {
			action += " " + field.Sel.Name
		}
		plan.Direct = &directCall{Offset(stmt.Pos()), pinned.list, rangeOf(method), action, f.surrounding()}
	}
	return plan
}

// mayBeClosedTwice reports whether something other than call may close its receiver.
func (f *function) mayBeClosedTwice(call *ast.CallExpr, receiver ast.Expr) bool {
	root := ast.Unparen(receiver)
	for sel, ok := root.(*ast.SelectorExpr); ok; sel, ok = root.(*ast.SelectorExpr) {
		root = ast.Unparen(sel.X)
	}
	id, ok := root.(*ast.Ident)
	if !ok {
		return false
	}
	text := types.ExprString(receiver)
	return slices.ContainsFunc(f.mentions[f.info.Uses[id]], func(id *ast.Ident) bool {
		var e ast.Expr = id
		for types.ExprString(e) != text {
			if e, ok = f.parent[e].(*ast.SelectorExpr); !ok {
				return false
			}
		}
		return !contains(call, id.Pos()) && f.mayClose(e) && !f.exclusive(id, call) && !f.reopenedBetween(id, call)
	})
}

// mayClose reports whether the value e is closed where it stands, or goes somewhere that can close it.
func (f *function) mayClose(e ast.Expr) bool {
	switch parent, child := f.context(e); parent := parent.(type) {
	case *ast.SelectorExpr:
		return parent.Sel.Name == "Close"
	case *ast.CallExpr:
		param := f.parameterFor(parent, slices.Index(parent.Args, child.(ast.Expr)))
		return param == nil || code.HasMethod(param.Type(), "Close")
	case *ast.AssignStmt:
		return child.Pos() > parent.TokPos
	case *ast.ValueSpec:
		return slices.Contains(parent.Values, child.(ast.Expr))
	case *ast.BinaryExpr, *ast.Field, *ast.RangeStmt:
		return false
	}
	return true
}

// reopenedBetween reports whether the variable surely gets a new value between the mention and the deferred call.
func (f *function) reopenedBetween(id *ast.Ident, call *ast.CallExpr) bool {
	stmt, v := f.statementOf(call), f.info.ObjectOf(id)
	if _, direct := stmt.(*ast.DeferStmt); !direct || f.hasGoto || f.owner(id) != f.node || f.loopAround(stmt, v.Pos()) != nil {
		return false
	}
	var first, second ast.Node = f.statementOf(id), stmt
	if first.Pos() > second.Pos() {
		first, second = second, first
	}
	return slices.ContainsFunc(f.mentionsIn(v, first.End(), second.Pos()), func(between *ast.Ident) bool {
		assign := f.parent[between]
		return f.accessOf(between) == write && f.inList(assign) && contains(f.parent[assign], second.Pos())
	})
}

// parameterFor gives the parameter that takes an argument, or nil in a conversion or for a builtin.
func (f file) parameterFor(call *ast.CallExpr, arg int) *types.Var {
	signature, ok := f.info.TypeOf(call.Fun).Underlying().(*types.Signature)
	if !ok || arg < 0 || signature.Params().Len() == 0 || f.info.Types[call.Fun].IsBuiltin() {
		return nil
	}
	param := signature.Params().At(min(arg, signature.Params().Len()-1))
	if slice, ok := param.Type().(*types.Slice); ok && signature.Variadic() && !call.Ellipsis.IsValid() && arg >= signature.Params().Len()-1 {
		return types.NewParam(token.NoPos, nil, "", slice.Elem())
	}
	return param
}
