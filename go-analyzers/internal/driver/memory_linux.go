package driver

import (
	"runtime"
	"syscall"
)

// useHugePages has the next size bytes of the heap come in huge pages, where Linux gives these only on request.
// A process that fills fresh memory and exits otherwise spends a third of its time on page faults.
func useHugePages(size int64) {
	// The block is never touched, and once it is collected the heap grows into it.
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
