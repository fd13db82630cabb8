//go:build !purego

package lanes

// vectorKernels lists the kernels that this processor can run. Every arm64 has NEON.
func vectorKernels() []kernel { return []kernel{assembly("neon", runNEON, accumulateNEON)} }

//go:noescape
func runNEON(steps *encodedStep, count, from, to int)

//go:noescape
func accumulateNEON(tiles *tile, count int, window *Vec, advance, periods int)
