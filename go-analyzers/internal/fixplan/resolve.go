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
	complete := true
	resolved := resolve(plan, func(pos token.Pos) int {
		offset, ok := offsetOf(pos)
		complete = complete && ok
		return offset
	})
	if !complete {
		return nil
	}
	return resolved
}

// resolve copies x. It names the fields of a struct in lower case, and leaves out those that are nil or no position.
func resolve(x any, offsetOf func(token.Pos) int) any {
	v := reflect.Indirect(reflect.ValueOf(x))
	if !v.IsValid() || x == token.NoPos {
		return nil
	}
	object, list := fields{}, []any{}
	switch x := x.(type) {
	case token.Pos:
		return offsetOf(x)
	case analysis.Range:
		return fields{"start": offsetOf(x.Pos()), "end": offsetOf(x.End())}
	case renames:
		for _, id := range slices.SortedFunc(maps.Keys(x), func(a, b *ast.Ident) int { return int(a.Pos() - b.Pos()) }) {
			list = append(list, fields{"at": id, "to": x[id]})
		}
		return resolve(list, offsetOf)
	case fields:
		for name, value := range x {
			if resolved := resolve(value, offsetOf); resolved != nil {
				object[name] = resolved
			}
		}
		return object
	}
	switch v.Kind() {
	case reflect.Slice:
		for _, item := range v.Seq2() {
			list = append(list, resolve(item.Interface(), offsetOf))
		}
		return list
	case reflect.Struct:
		for field, value := range v.Fields() {
			object[strings.ToLower(field.Name)] = value.Interface()
		}
		return resolve(object, offsetOf)
	}
	return x
}
