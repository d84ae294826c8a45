package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/paths"
)

// A resource is a value that a call returns, or a lock that a call takes, where the function also releases it.
type resource struct {
	*function
	acquisition *ast.CallExpr
	stmt        ast.Stmt
	place       place
	variable    *types.Var // that holds the value; nil for a lock
	index       int        // of the value among the results
	lock        ast.Expr   // nil for a value
	releases    []*release // all of them, also those that belong to another acquisition
	removes     bool       // its releases remove a temporary file, and closing it is none

	taken        *ast.CallExpr // the acquisition, or the later call that starts the value
	start        ast.Node      // the node from whose success on it is held
	known        paths.Known
	untilRelease paths.Reached
	end          token.Pos  // of the last node in untilRelease
	proofs       []*release // the releases that the acquisition leads to
	holders      map[*types.Var]bool
}

// pairs holds the methods that take something, each with the method of the same receiver that gives it back.
var pairs = map[string]string{
	"Lock": "Unlock", "TryLock": "Unlock", "RLock": "RUnlock", "TryRLock": "RUnlock",
	"Acquire": "Release", "TryAcquire": "Release", "Start": "Stop",
}

// opens reports whether a value that has a method of this name holds nothing until that has succeeded.
func opens(method string, sig *types.Signature) bool {
	takes := strings.HasSuffix(method, "Lock") || strings.HasSuffix(method, "Acquire") ||
		slices.ContainsFunc([]string{"Start", "Acquire", "Lock", "TryLock"}, func(prefix string) bool { return strings.HasPrefix(method, prefix) })
	// With another result, these open something else.
	return takes || slices.Contains([]string{"Connect", "Dial", "Init", "Listen", "Open"}, method) && onlyReportsSuccess(sig)
}

// resources lists what the function acquires and releases.
func (f *function) resources() []*resource {
	var resources []*resource
	for _, call := range f.scan() {
		receiver, method := code.Method(f.Info, call.CallExpr)
		p := placeOf(f.Info, receiver)
		if v, ok := p.root.(*types.Var); ok && p.path == "" && !strings.HasSuffix(method, "Lock") && f.comesFromCall(v) {
			continue // the value's own resource starts there
		}
		if slices.ContainsFunc(f.releases[p], func(rel *release) bool { return rel.how == pairs[method] }) {
			resources = append(resources, &resource{function: f, acquisition: call.CallExpr, stmt: call.stmt, place: p, lock: receiver, releases: f.releases[p]})
		}
	}
	for p, releases := range f.releases {
		if v, ok := p.root.(*types.Var); ok && p.path == "" {
			resources = append(resources, f.valuesIn(v, releases)...)
		}
	}
	slices.SortStableFunc(resources, func(a, b *resource) int {
		if a.acquisition == b.acquisition {
			return a.index - b.index
		}
		return int(a.acquisition.Pos() - b.acquisition.Pos())
	})
	return resources
}

type take struct {
	*ast.CallExpr
	stmt ast.Stmt
}

// scan notes the function's releases and takes, and returns the takes that have a pair.
func (f *function) scan() []take {
	var paired []take
	ast.PreorderStack(f.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			_, isLiteral := n.(*ast.FuncLit)
			return !isLiteral
		}
		f.addReleases(call, stack)
		receiver, method := code.Method(f.Info, call)
		sig := code.Signature(f.Info, call)
		if pairs[method] == "" && !opens(method, sig) {
			return true
		}
		if p := placeOf(f.Info, receiver); p.root != nil {
			if f.takes == nil {
				f.takes = map[place][]*ast.CallExpr{}
			}
			f.takes[p] = append(f.takes[p], call)
			switch stmt := innermostStatement(stack).(type) {
			case *ast.ExprStmt, *ast.AssignStmt, *ast.IfStmt, *ast.ForStmt:
				if pairs[method] != "" && onlyReportsSuccess(sig) {
					paired = append(paired, take{call, stmt})
				}
			}
		}
		return true
	})
	return paired
}

func onlyReportsSuccess(sig *types.Signature) bool {
	for result := range sig.Results().Variables() {
		if !code.IsError(result.Type()) && !isBool(result.Type()) {
			return false
		}
	}
	return true
}

func isBool(t types.Type) bool {
	return t != nil && types.Identical(t.Underlying(), types.Typ[types.Bool])
}

// valuesIn returns the resources that the variable v holds, one for each call that gives it a value.
func (f *function) valuesIn(v *types.Var, releases []*release) []*resource {
	if !f.Owns(v) || f.IsResult(v) && code.Is[*types.Signature](v.Type()) {
		return nil
	}
	var ends, removals []*release
	for _, rel := range releases {
		switch rel.how {
		case "Unlock", "RUnlock":
			if takes := f.takes[place{root: v}]; len(takes) == 0 || pairs[code.ShortName(takes[0])] == "" {
				ends = append(ends, rel)
			}
		case removed:
			removals = append(removals, rel)
		default:
			ends = append(ends, rel)
		}
	}
	var resources []*resource
	for _, step := range f.StepsOf(v) {
		call := code.Call(step.Value)
		if _, isReturn := step.Stmt.(*ast.ReturnStmt); step.Kind != flow.Assign || call == nil || isReturn || f.Info.Types[call.Fun].IsType() || f.Info.Types[call.Fun].IsBuiltin() {
			continue
		}
		r := resource{function: f, acquisition: call, stmt: step.Stmt, place: place{root: v}, variable: v, index: step.Index}
		if closing := r; len(ends) > 0 {
			closing.releases = ends
			resources = append(resources, &closing)
		}
		if len(removals) > 0 && slices.Contains(temporary, code.CalleeName(f.Info, call)) {
			r.releases, r.removes = removals, true
			resources = append(resources, &r)
		}
	}
	return resources
}

var temporary = []string{"os.CreateTemp", "os.MkdirTemp", "io/ioutil.TempFile", "io/ioutil.TempDir"}
