package hugepage

import (
	"os"
	"syscall"
	"unsafe"
)

func advise(memory []byte) {
	// The advice must start at the start of a page.
	page := uintptr(os.Getpagesize())
	skip := (page - uintptr(unsafe.Pointer(&memory[0]))%page) % page
	_ = syscall.Madvise(memory[skip:], syscall.MADV_HUGEPAGE) // a kernel without huge pages says so, and nothing is lost
}
