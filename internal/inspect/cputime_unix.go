//go:build unix

package inspect

import (
	"syscall"
	"time"
)

// cpuTime is the processor time that this process has used. Unlike the clock, it does not count a busy machine's
// other work.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It cannot fail for these arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
