package learn

import (
	"sync"
	"weak"
)

// spare returns a function that gives a value which the garbage collector may take while nobody holds it. It is then
// made again. Source text and syntax are most of what the learner has read, and little of them is needed twice.
func spare[T any](create func() *T) func() *T {
	var mu sync.Mutex
	var kept weak.Pointer[T]
	return func() *T {
		mu.Lock()
		defer mu.Unlock()
		value := kept.Value()
		if value == nil {
			value = create()
			kept = weak.Make(value)
		}
		return value
	}
}
