//go:build unix

package grid

import (
	"math"
	"syscall"
)

// openFileLimit is ulimit -n, which the Go runtime has raised to the hard limit.
func openFileLimit() int {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit); err != nil {
		return math.MaxInt32
	}
	return int(min(limit.Cur, math.MaxInt32))
}
