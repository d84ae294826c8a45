package fixplan

import (
	"go/ast"
	"go/token"
	"maps"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
)

// Resolve gives a plan as ts/fixes reads it, with byte offsets in the place of positions and ranges in that of nodes.
// The caller supplies the mapping, since under cgo the analysed file is not the user's. It returns nil if plan is nil
// or one of its places has no offset.
func Resolve(plan finding.Plan, offsetOf func(token.Pos) (int, bool)) finding.Plan {
	r := &resolver{offsetOf: offsetOf}
	if resolved := r.resolve(plan); !r.failed {
		return resolved
	}
	return nil
}

type resolver struct {
	offsetOf func(token.Pos) (int, bool)
	failed   bool
}

// resolve copies x. It names the fields of a struct in lower case, and leaves out those that are nil or no position.
func (r *resolver) resolve(x any) any {
	v := reflect.Indirect(reflect.ValueOf(x))
	if !v.IsValid() || x == token.NoPos {
		return nil
	}
	object, list := fields{}, []any{}
	switch x := x.(type) {
	case token.Pos:
		offset, ok := r.offsetOf(x)
		r.failed = r.failed || !ok
		return offset
	case analysis.Range:
		return r.resolve(fields{"start": x.Pos(), "end": x.End()})
	case renames:
		for _, id := range slices.SortedFunc(maps.Keys(x), func(a, b *ast.Ident) int { return int(a.Pos() - b.Pos()) }) {
			list = append(list, fields{"at": id, "to": x[id]})
		}
		return r.resolve(list)
	case fields:
		for name, value := range x {
			if resolved := r.resolve(value); resolved != nil {
				object[name] = resolved
			}
		}
		return object
	}
	switch v.Kind() {
	case reflect.Slice:
		for _, item := range v.Seq2() {
			list = append(list, r.resolve(item.Interface()))
		}
		return list
	case reflect.Struct:
		for field, value := range v.Fields() {
			object[strings.ToLower(field.Name)] = value.Interface()
		}
		return r.resolve(object)
	}
	return x
}
