//go:build !unix

package grid

import "math"

// openFileLimit is as good as none where the system has no ulimit -n.
func openFileLimit() int { return math.MaxInt32 }
