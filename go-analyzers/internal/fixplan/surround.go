package fixplan

import (
	"go/token"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Surround holds the names that matter to code which refers to a package that only TypeScript knows of.
type Surround struct {
	Package string            `json:"package"`
	Imports map[string]string `json:"imports"` // paths by name
	Locals  []string          `json:"locals"`
}

func (f file) surround(pos token.Pos) Surround {
	s := Surround{Package: f.pkg.Name(), Imports: map[string]string{}}
	for _, imported := range f.imports() {
		s.Imports[imported.Name()] = imported.Imported().Path()
	}
	fileScope := f.info.Scopes[f.syntax]
	for scope := f.scopeAt(pos); scope != fileScope; scope = scope.Parent() {
		for _, name := range scope.Names() {
			if scope.Lookup(name).Pos() < pos {
				s.Locals = append(s.Locals, name)
			}
		}
	}
	return s
}

// surroundAnywhere holds for every place in the function. It is nil where there are too many locals to list.
func (f *function) surroundAnywhere() *Surround {
	s := f.surround(f.body.Lbrace + 1)
	for name, objects := range f.named {
		if slices.ContainsFunc(objects, func(obj types.Object) bool { return code.Covers(f.body, obj.Pos()) }) {
			s.Locals = append(s.Locals, name)
		}
	}
	if len(s.Locals) > maxPlaces {
		return nil
	}
	slices.Sort(s.Locals) // the plan is cached, and compared between runs
	return &s
}
