package driver

import (
	"runtime"
	"runtime/debug"
)

// How much the heap may grow before garbage is first collected. Few packages take more than unitHeap, and nearly all
// that is allocated stays in use until the process ends. Only one process learns dependencies at a time.
const (
	unitHeap    = 128 << 20
	learnerHeap = 380 << 20
)

// deferCollection switches the garbage collector off until the heap has reached size. Then percent holds, as in GOGC.
func deferCollection(size int64, percent int) {
	debug.SetGCPercent(-1)
	limit := debug.SetMemoryLimit(-1) // from GOMEMLIMIT
	size = min(size, limit)
	useHugePages(size * 7 / 8)
	debug.SetMemoryLimit(size)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
}
