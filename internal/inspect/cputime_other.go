//go:build !unix

package inspect

import "time"

var started = time.Now()

// cpuTime goes by the clock, since Windows counts processor time in steps of 16 ms, which is longer than many pilots.
func cpuTime() time.Duration { return time.Since(started) }
