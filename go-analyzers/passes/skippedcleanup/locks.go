package skippedcleanup

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/flow"
	"govet-defer/go-analyzers/internal/model/summary"
)

// mayUnlock reports whether the node n may release the lock under another name, or leaves that to other code.
func (r *resource) mayUnlock(n ast.Node) bool {
	lock := r.lockObject()
	for e := range code.All[ast.Expr](n) {
		switch e := e.(type) {
		case *ast.SelectorExpr:
			if r.isUnlock(e) && !r.isTakenElsewhere(e.X) && !r.isInCalledLiteral(e) || r.unlockers.unlocks(r.Info.Uses[e.Sel], lock) || r.lockGoesOut(e) {
				return true
			}
		case *ast.Ident:
			if r.unlockers.unlocks(r.Info.Uses[e], lock) || r.lockGoesOut(e) {
				return true
			}
		}
	}
	ret, ok := n.(*ast.ReturnStmt)
	v, isVar := r.place.root.(*types.Var)
	return ok && len(ret.Results) == 0 && isVar && r.IsResult(v)
}

func (r *resource) isUnlock(e *ast.SelectorExpr) bool {
	return e.Sel.Name == pairs[code.ShortName(r.acquisition)]
}

// isTakenElsewhere reports whether e is another lock, which the function takes too.
func (r *resource) isTakenElsewhere(e ast.Expr) bool {
	p := placeOf(r.Info, e)
	return p != r.place && len(r.takes[p]) > 0
}

// isInCalledLiteral reports whether e lies in a literal whose calls are all among the function's releases.
func (r *resource) isInCalledLiteral(e ast.Expr) bool {
	lit := r.literalAround(e)
	for a := range code.Assignments(r.parent(lit)) {
		if v := code.Local(r.Info, a.Target); lit != nil && a.Value == lit && v != nil && r.Facts.Literal(a.Target) == lit {
			return r.isOnlyCalled(v, lit, e)
		}
	}
	return false
}

// lockGoesOut reports whether e is the lock or what it is part of, and is stored, returned, or handed to code that
// cannot be seen and may end it.
func (r *resource) lockGoesOut(e ast.Expr) bool {
	p := placeOf(r.Info, e)
	if p.root != r.place.root || p.path != "" && p.path != r.place.path && !code.Contains(r.Info, r.lock, e) {
		return false
	}
	for {
		switch parent := r.parent(e).(type) {
		case *ast.ParenExpr, *ast.UnaryExpr, *ast.KeyValueExpr, *ast.CompositeLit:
			e = parent.(ast.Expr)
			continue
		case *ast.ReturnStmt, *ast.SendStmt:
			return true
		case *ast.AssignStmt:
			i := slices.Index(parent.Rhs, e)
			return i >= 0 && (p == r.place || code.Local(r.Info, parent.Lhs[i]) == nil)
		case *ast.CallExpr:
			if p == r.place && !summary.Prints(r.Info, parent) {
				return r.Facts.Handed(parent, e).Fate.Has(summary.MayEnd | summary.Passed)
			}
			return code.CalleeName(r.Info, parent) == "append"
		case *ast.SelectorExpr:
			call, isCall := r.parent(parent).(*ast.CallExpr)
			if !isCall || call.Fun != parent || p != r.place || r.isUnlock(parent) {
				return false
			}
			// Another method of the lock itself, or one that another package declares beside it.
			callee := typeutil.Callee(r.Info, call)
			return callee.Pkg() != r.pass.Pkg && r.Facts.Handed(call, e).Fate.Has(summary.Ended|summary.Closed)
		}
		return false
	}
}

func (r *resource) lockObject() types.Object {
	return lockOf(r.Info, ast.Unparen(r.acquisition.Fun).(*ast.SelectorExpr))
}

// lockOf returns the field or variable that a selection such as s.mu.Lock works on.
func lockOf(info *types.Info, method *ast.SelectorExpr) types.Object {
	if sel := info.Selections[method]; sel != nil && len(sel.Index()) > 1 {
		t := sel.Recv()
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if fields, ok := t.Underlying().(*types.Struct); ok {
			return fields.Field(sel.Index()[0]).Origin()
		}
	}
	e := ast.Unparen(method.X)
	if index, ok := e.(*ast.IndexExpr); ok {
		e = index.X
	}
	if selector, ok := e.(*ast.SelectorExpr); ok {
		e = selector.Sel
	}
	if v, ok := code.Object(info, e).(*types.Var); ok {
		return v.Origin()
	}
	return nil
}

// unlockers knows which of a package's functions release a lock that their caller took. No summary carries this,
// since another package can seldom name the lock.
type unlockers struct {
	*flow.Package
	declared []types.Object
	bodies   map[types.Object]*ast.BlockStmt
	found    map[types.Object][]types.Object
}

func newUnlockers(pkg *flow.Package) *unlockers {
	u := &unlockers{Package: pkg, bodies: map[types.Object]*ast.BlockStmt{}, found: map[types.Object][]types.Object{}}
	for _, fn := range pkg.Funcs {
		if decl, ok := fn.Node.(*ast.FuncDecl); ok {
			u.bodies[pkg.Info.Defs[decl.Name]] = decl.Body
			u.declared = append(u.declared, pkg.Info.Defs[decl.Name])
		}
	}
	return u
}

func (u *unlockers) unlocks(fn, lock types.Object) bool { return slices.Contains(u.locksOf(fn), lock) }

func (u *unlockers) anyUnlocks(lock types.Object) bool {
	return slices.ContainsFunc(u.declared, func(fn types.Object) bool { return u.unlocks(fn, lock) })
}

// locksOf returns the locks that obj, if it is a function, releases before it takes them.
func (u *unlockers) locksOf(obj types.Object) []types.Object {
	fn, ok := obj.(*types.Func)
	if !ok || u.bodies[fn.Origin()] == nil {
		return nil
	}
	if locks, ok := u.found[fn.Origin()]; ok {
		return locks
	}
	u.found[fn.Origin()] = nil
	locks := u.locksIn(u.bodies[fn.Origin()])
	u.found[fn.Origin()] = locks
	return locks
}

func (u *unlockers) locksIn(root ast.Node) (locks []types.Object) {
	seen := map[types.Object]bool{}
	note := func(lock types.Object, released bool) {
		if !seen[lock] && released {
			locks = append(locks, lock)
		}
		seen[lock] = true
	}
	for e := range code.All[ast.Expr](root) {
		switch e := e.(type) {
		case *ast.SelectorExpr:
			if name := e.Sel.Name; pairs[name] != "" || name == "Unlock" || name == "RUnlock" || name == "Release" {
				note(lockOf(u.Info, e), pairs[name] == "")
			}
		case *ast.Ident:
			for _, lock := range u.locksOf(u.Info.Uses[e]) {
				note(lock, true)
			}
		}
	}
	return locks
}

// firstDeferredUnlock returns where the function first defers a function of the package that releases the lock.
func (r *resource) firstDeferredUnlock() token.Pos {
	if r.deferredUnlocks == nil {
		r.deferredUnlocks = map[types.Object]token.Pos{}
		for _, d := range slices.Backward(r.Defers) {
			for id := range code.All[*ast.Ident](d.Stmt) {
				for _, lock := range r.unlockers.locksOf(r.Info.Uses[id]) {
					r.deferredUnlocks[lock] = d.Stmt.Pos()
				}
			}
		}
	}
	return r.deferredUnlocks[r.lockObject()]
}
