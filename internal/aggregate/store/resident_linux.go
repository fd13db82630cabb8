package store

import "golang.org/x/sys/unix"

// dropPages unmaps the pages of a file mapping, which return on demand. A
// failure costs memory only.
func dropPages(address, length uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, length, unix.MADV_DONTNEED)
}
