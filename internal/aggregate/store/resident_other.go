//go:build !linux

package store

// dropPages leaves the mapping to the kernel where no job's memory is metered.
func dropPages(_, _ uintptr) {}
