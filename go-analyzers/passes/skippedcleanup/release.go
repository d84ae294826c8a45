package skippedcleanup

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/summary"
)

// A release is a call that gives something back.
type release struct {
	site     *ast.CallExpr // in the function's own body: the call itself, or that of a literal which makes it
	call     *ast.CallExpr
	subject  ast.Expr
	how      string   // the method, or one of the constants below
	block    ast.Node // around the defer statement
	deferred bool
	guarded  bool // a literal makes it only under some condition
}

const (
	called  = "()"     // the subject is a function
	removed = "remove" // the subject is, or has, the name of a temporary file
)

// The methods that release their receiver. Those that are also called for other reasons prove it only in a defer.
var (
	releasing      = []string{"Close", "Release", "Stop", "Commit", "Rollback", "Unlock", "RUnlock"}
	releasingLater = []string{"Abort", "Cancel", "Cleanup", "Destroy", "Discard", "End", "Finish", "Free", "Shutdown", "Unref"}
)

func (rel *release) consequence(name string) string {
	switch rel.how {
	case "Close":
		return name + " stays open"
	case "Unlock", "RUnlock":
		return name + " stays locked"
	case "Commit", "Rollback":
		return name + " is neither committed nor rolled back"
	case called:
		return name + " is never called"
	case removed:
		return name + " is never removed"
	}
	return name + "." + rel.how + " is never called"
}

// addReleases notes what call, which the function itself makes, releases.
func (f *function) addReleases(call *ast.CallExpr, stack []ast.Node) {
	parent := stack[len(stack)-1]
	if _, isGo := parent.(*ast.GoStmt); isGo {
		return
	}
	_, deferred := parent.(*ast.DeferStmt)
	for _, rel := range f.releasesOf(call, parent) {
		rel.site, rel.deferred, rel.block = call, deferred, stack[max(0, len(stack)-2)]
		if p := placeOf(f.Info, rel.subject); p.root != nil {
			if f.releases == nil {
				f.releases = map[place][]*release{}
			}
			if v := f.fieldOwner(rel.subject); v != nil && rel.how == "Close" {
				p = place{root: v}
			}
			f.releases[p] = append(f.releases[p], &rel)
		}
	}
}

// fieldOwner returns v for v.Field, as in resp.Body.
func (f *function) fieldOwner(e ast.Expr) *types.Var {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		return code.Local(f.Info, selector.X)
	}
	return nil
}

func (f *function) releasesOf(call *ast.CallExpr, parent ast.Node) []release {
	receiver, method := code.Method(f.Info, call)
	if slices.Contains(releasing, method) || slices.Contains(releasingLater, method) {
		return []release{{call: call, subject: receiver, how: method}}
	}
	var releases []release
	if v := code.Local(f.Info, call.Fun); v != nil && f.comesFromCall(v) {
		return []release{{call: call, subject: ast.Unparen(call.Fun), how: called}}
	} else if lit := code.Literal(call.Fun); lit != nil || v != nil {
		releases = f.releasesInLiteral(f.Facts.Literal(call.Fun))
	}
	for _, arg := range call.Args {
		if subject := f.removedBy(call, arg); subject != nil {
			releases = append(slices.Clip(releases), release{call: call, subject: subject, how: removed})
		} else if subject := f.closedBy(call, arg, parent); subject != nil {
			releases = append(slices.Clip(releases), release{call: call, subject: subject, how: "Close"})
		}
	}
	return releases
}

func (f *function) releasesInLiteral(lit *ast.FuncLit) []release {
	releases, ok := f.inLiteral[lit]
	if ok || lit == nil {
		return releases
	}
	if f.inLiteral == nil {
		f.inLiteral = map[*ast.FuncLit][]release{}
	}
	f.inLiteral[lit] = nil
	mayHaveLeft := false
	ast.PreorderStack(lit.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.ReturnStmt:
			mayHaveLeft = mayHaveLeft || len(stack) > 1
		case *ast.CallExpr:
			for _, rel := range f.releasesOf(n, stack[len(stack)-1]) {
				rel.guarded = rel.guarded || mayHaveLeft || slices.ContainsFunc(stack, func(outer ast.Node) bool { return f.guards(outer, n, rel.subject) })
				releases = append(releases, rel)
			}
		}
		return true
	})
	// A literal that takes a lock gives back its own.
	for call := range code.Own[*ast.CallExpr](lit.Body) {
		if receiver, method := code.Method(f.Info, call); pairs[method] != "" {
			releases = slices.DeleteFunc(releases, func(rel release) bool {
				return rel.call.Pos() > call.Pos() && placeOf(f.Info, rel.subject) == placeOf(f.Info, receiver)
			})
		}
	}
	f.inLiteral[lit] = releases
	return releases
}

// guards reports whether outer runs n only under some condition other than that subject is not nil.
func (f *function) guards(outer, n ast.Node, subject ast.Expr) bool {
	switch outer := outer.(type) {
	case *ast.IfStmt:
		x, _ := code.NilTest(f.Info, outer.Cond, true)
		return n.Pos() > outer.Body.Pos() && (x == nil || !placeOf(f.Info, x).overlaps(placeOf(f.Info, subject)))
	case *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}

// removedBy returns dir for os.RemoveAll(dir), and f for os.Remove(f.Name()).
func (f *function) removedBy(call *ast.CallExpr, arg ast.Expr) ast.Expr {
	if spelling := code.ShortName(call); spelling != "Remove" && spelling != "RemoveAll" || code.CalleeName(f.Info, call) != "os."+spelling {
		return nil
	}
	if inner := code.Call(arg); inner != nil {
		arg, _ = code.Method(f.Info, inner)
	}
	return arg
}

// closedBy returns arg, or the field of it, if call is that of a helper whose job is to close it or to call it.
func (f *function) closedBy(call *ast.CallExpr, arg ast.Expr, parent ast.Node) ast.Expr {
	operand := arg
	if method, ok := arg.(*ast.SelectorExpr); ok && method.Sel.Name == "Close" && f.Info.Selections[method] != nil {
		arg = method.X
	}
	v := code.Local(f.Info, arg)
	if v == nil {
		v = f.fieldOwner(arg)
	}
	if v != nil && isSystemCall(f.Info, call) && strings.HasPrefix(code.ShortName(call), "Close") && code.ShortName(call) != "CloseOnExec" && len(call.Args) == 1 {
		return arg
	}
	_, isStatement := parent.(*ast.ExprStmt)
	_, isDeferred := parent.(*ast.DeferStmt)
	if v == nil || !isStatement && !isDeferred || !f.comesFromCall(v) || !summary.CanEnd(f.Info.TypeOf(arg)) && code.TypeName(v.Type()) != "net/http.Response" {
		return nil
	}
	switch h := f.Facts.Handed(call, operand); {
	case h.Fate.Has(summary.Kept) && !isDeferred:
	case h.Fate.Has(summary.Closed), h.Fate.Has(summary.Ended) && (isDeferred || operand != arg), slices.Contains(h.Fields, "Body"):
		return arg
	}
	return nil
}

// isSystemCall reports whether call is that of a function which works on plain descriptors.
func isSystemCall(info *types.Info, call *ast.CallExpr) bool {
	name := code.CalleeName(info, call)
	return strings.HasPrefix(name, "syscall.") || strings.HasPrefix(name, "golang.org/x/sys/")
}

// comesFromCall reports whether the function gives v the result of a call.
func (f *function) comesFromCall(v *types.Var) bool {
	if v.Kind() == types.RecvVar {
		return false
	}
	const enough = 8 // the assignment is among the first mentions
	steps := f.StepsOf(v)
	for _, step := range steps[:min(len(steps), enough)] {
		if step.Writes && code.Call(step.Value) != nil {
			return true
		}
	}
	return false
}
