package fixplan

import (
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A surround holds the names that matter to code which refers to a package that only TypeScript knows of.
type surround struct {
	Package string
	Imports map[string]string // paths by name
	Locals  []string
}

func (f *function) surround(pos token.Pos) *surround {
	s := &surround{Package: f.Pass.Pkg.Name(), Imports: map[string]string{}}
	for _, imported := range f.Imports() {
		s.Imports[imported.Name()] = imported.Imported().Path()
	}
	for block := f.ScopeAt(pos); block != f.Info.Scopes[f.File]; block = block.Parent() {
		for _, name := range block.Names() {
			if block.Lookup(name).Pos() < pos {
				s.Locals = append(s.Locals, name)
			}
		}
	}
	return s
}

// surroundAnywhere holds for every place in the function. It is nil where there are too many locals to list.
func (f *function) surroundAnywhere() *surround {
	s := f.surround(f.Body.Lbrace + 1)
	for name, objects := range f.Named {
		if slices.ContainsFunc(objects, func(obj types.Object) bool { return code.Covers(f.Body, obj.Pos()) }) {
			s.Locals = append(s.Locals, name)
		}
	}
	if len(s.Locals) > maxPlaces {
		return nil
	}
	slices.Sort(s.Locals) // the plan is cached, and compared between runs
	return s
}
