package trace

import (
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// A view says what an expression has of the value that is traced.
type view struct {
	path   code.Path // the part of that value
	inside code.Path // where the part lies in the expression's own value; empty if it is that
	plain  bool      // no type on the way has a method that releases
	unsure bool      // the expression may also have been made from something else

	pending *Event // the expression is a function, and calling it does this
}

// somewhere ends a path that leads into a value whose fields are not known.
const somewhere code.Path = ".?"

// maxDepth bounds the length of a path. A recursive type has no end of them.
const maxDepth = 4

// isShort leaves room for the package and the name with which the path of a package's variable starts.
func isShort(path code.Path) bool {
	if path != "" && path[0] != '.' && path[0] != '[' {
		return path[strings.LastIndexByte(string(path), '/')+1:].Depth() <= maxDepth+2
	}
	return path.Depth() <= maxDepth
}

// selecting returns the view of a part of the expression, and whether that part has anything of the value.
func (v view) selecting(step code.Path) (view, bool) {
	switch rest, ok := v.inside.Below(step); {
	case v.inside == "":
		v.path += step
		v.plain = false
		return v, isShort(v.path)
	case ok:
		v.inside = rest
		return v, true
	}
	return v, v.inside == somewhere
}

// within returns the view of a value that holds the expression at the given path.
func (v view) within(path code.Path) view {
	v.inside = path + v.inside
	if before, _, ok := strings.Cut(string(v.inside), string(somewhere)); ok {
		v.inside = code.Path(before) + somewhere
	}
	if v.inside.Depth() > maxDepth {
		v.inside = somewhere
	}
	return v
}

// perhaps returns the view of an expression that may also be something else.
func (v view) perhaps() view {
	if v.unsure = true; v.pending != nil && !v.pending.Conditional {
		v.pending = new(*v.pending)
		v.pending.Conditional = true
	}
	return v
}

// project turns an effect on the expression into one on the value. It reports whether there is any.
func (v view) project(e Effect) (Effect, bool) {
	if rest, ok := e.Path.Below(v.inside); ok {
		e.Path = v.path + rest
		if v.plain && rest == "" && e.Act == known.Escape && v.inside != "" {
			e.Act = known.Keep
		}
		return e, isShort(e.Path)
	}
	rest, ok := v.inside.Below(e.Path)
	if known, isVague := strings.CutSuffix(string(v.inside), string(somewhere)); !ok && isVague {
		_, ok = e.Path.Below(code.Path(known))
		rest = somewhere
	}
	v.inside = rest
	return onContainer(e, v), ok
}

// onContainer turns an effect on something that holds the value into one on the value.
func onContainer(e Effect, v view) Effect {
	e.Path, e.Wrapped = v.path, true
	switch {
	case e.Act == known.Return:
		e.Inside, e.Plain = v.within(e.Inside).inside, e.Plain || v.plain
	case e.Act == known.Escape && v.plain:
		e.Act = known.Keep
	case e.Act.Has(known.Ends|known.Unknown) && !v.plain && !isLocking(e):
		e.Act = known.Unknown
	case e.Act == known.Replace && v.inside != somewhere:
	default:
		if e.Act == known.Flush {
			e.Act = known.Write
		}
		if e.Act &= known.Read | known.Drain | known.Write | known.Lend | known.Keep | known.Escape; e.Act == 0 {
			e.Act = known.Use
		}
	}
	return e
}

// isLocking reports whether e takes or releases a mutex.
func isLocking(e Effect) bool {
	return e.Act.Has(known.Acquire|known.Release) && (e.How == "Unlock" || e.How == "RUnlock")
}
