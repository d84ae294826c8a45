package driver

import (
	"runtime"
	"runtime/debug"
)

// quietHeap is how much the heap may grow before garbage is first collected. Few packages take more, and nearly all
// that is allocated stays in use until the process ends.
const quietHeap = 128 << 20

// deferCollection switches the garbage collector off until the heap has reached quietHeap.
func deferCollection() {
	debug.SetGCPercent(-1)
	limit := debug.SetMemoryLimit(quietHeap)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		debug.SetGCPercent(100)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
}
