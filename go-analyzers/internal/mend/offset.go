package mend

import (
	"go/token"
	"reflect"

	"govet-defer/go-analyzers/internal/finding"
)

// An Offset is a place in a plan: a [token.Pos] at first, and a byte offset in the user's file after [Resolve].
type Offset int

// Resolve turns the places of a new plan into byte offsets, in place. The caller supplies the mapping, since under
// cgo the analysed file is not the user's. It returns nil if plan is nil or one of its places has no offset.
func Resolve(plan finding.Plan, offsetOf func(token.Pos) (int, bool)) finding.Plan {
	if plan == nil || !resolve(reflect.ValueOf(plan), offsetOf) {
		return nil
	}
	return plan
}

func resolve(v reflect.Value, offsetOf func(token.Pos) (int, bool)) bool {
	if v.Type() == reflect.TypeFor[Offset]() {
		offset, ok := offsetOf(token.Pos(v.Int()))
		v.SetInt(int64(offset))
		return ok
	}
	switch v.Kind() {
	case reflect.Pointer:
		return v.IsNil() || resolve(v.Elem(), offsetOf)
	case reflect.Slice:
		for i := range v.Len() {
			if !resolve(v.Index(i), offsetOf) {
				return false
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if !resolve(v.Field(i), offsetOf) {
				return false
			}
		}
	}
	return true
}
