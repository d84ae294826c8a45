package driver

import (
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// How much the heap may grow before garbage is collected. Few packages take more than unitHeap, and much of what is
// allocated stays in use until the process ends. Only one process learns dependencies at a time.
const (
	unitHeap    = 128 << 20
	learnerHeap = 640 << 20

	// firstHeap is as much as a process gets before it has shown a need for more, since fresh memory is slow too.
	firstHeap = 340 << 20
)

// collectAbove lets the heap grow to size before each collection, or by percent, as in GOGC, where that is more.
// GOMEMLIMIT holds too.
func collectAbove(size int64, percent int) {
	debug.SetGCPercent(-1)
	limit := debug.SetMemoryLimit(-1)
	size = min(size, limit)
	useHugePages(size * 7 / 8)
	// With an empty heap, no percentage would say when.
	debug.SetMemoryLimit(min(size, firstHeap))
	go func() {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		var last uint64
		// Nothing tells of the end of a collection in time: a cleanup waits for the sweeper.
		for range time.Tick(50 * time.Millisecond) {
			metrics.Read(samples)
			if live := samples[0].Value.Uint64(); live != last && live > uint64(size/16) {
				debug.SetGCPercent(max(percent, int(size*100/int64(live))-100))
				debug.SetMemoryLimit(limit)
				last = live
			}
		}
	}()
}
