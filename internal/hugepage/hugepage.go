// Package hugepage allocates large tables that are read at random.
//
// With pages of 4 KB, nearly every such read first has to find its page, and the
// first write to each page is a trap into the kernel. Pages of 2 MB remove most of both.
package hugepage

import "unsafe"

// size is that of a huge page on the usual processors.
const size = 2 << 20

// Make returns a slice of n zeros, and asks the system to back it with huge pages
// if it is long enough. Where the system has none, it is an ordinary slice.
func Make[T any](n int) []T {
	s := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(s[0])); bytes >= size {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), bytes))
	}
	return s
}
