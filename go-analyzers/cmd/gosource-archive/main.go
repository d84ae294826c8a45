//go:build cgo

// Command gosource-archive is built with -buildmode=c-archive, and linked into the Node addon.
package main

// #include <stddef.h>
import "C"

import (
	"unsafe"

	"govet-defer/go-analyzers/gosource"
)

// GosourceServe answers a request with JSON that ends in a zero byte. The caller frees it.
//
//export GosourceServe
func GosourceServe(request *C.char, length C.size_t) *C.char {
	return C.CString(string(gosource.Serve(unsafe.Slice((*byte)(unsafe.Pointer(request)), length))))
}

func main() {}
