package fixplan

import (
	"go/token"
	"reflect"

	"govet-defer/go-analyzers/internal/finding"
)

// An Offset is a place in a plan: a [token.Pos] at first, and a byte offset in the user's file after [Resolve].
type Offset int

// Resolve copies a plan, with its places turned into byte offsets. The caller supplies the mapping, since under cgo
// the analysed file is not the user's. It returns nil if plan is nil or one of its places has no offset.
func Resolve(plan finding.Plan, offsetOf func(token.Pos) (int, bool)) finding.Plan {
	if plan == nil {
		return nil
	}
	resolved := reflect.New(reflect.TypeOf(plan)).Elem()
	resolved.Set(reflect.ValueOf(plan))
	if !resolve(resolved, offsetOf) {
		return nil
	}
	return resolved.Interface()
}

// resolve rewrites v, and first copies what v points to, since findings may share a plan.
func resolve(v reflect.Value, offsetOf func(token.Pos) (int, bool)) bool {
	switch {
	case v.Type() == reflect.TypeFor[Offset]():
		offset, ok := offsetOf(token.Pos(v.Int()))
		v.SetInt(int64(offset))
		return ok
	case v.Kind() == reflect.Pointer && !v.IsNil():
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		return resolve(own.Elem(), offsetOf)
	case v.Kind() == reflect.Interface && !v.IsNil():
		own := reflect.New(v.Elem().Type()).Elem()
		own.Set(v.Elem())
		ok := resolve(own, offsetOf)
		v.Set(own)
		return ok
	case v.Kind() == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			if !resolve(v.Index(i), offsetOf) {
				return false
			}
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() && !resolve(v.Field(i), offsetOf) {
				return false
			}
		}
	}
	return true
}
