package lanes

import (
	"math"
	"os"
)

// kernel is one way to carry out the primitives.
type kernel struct {
	name string
	// These two are the interpreter.
	run        func(s *segment, from, to int)
	accumulate func(m *Moments, from, to int)
	// compiler takes over what has run for more than warmUp periods. It may be nil.
	compiler *compiler
	warmUp   int
	// onRequest marks a kernel that has never run on a real processor.
	onRequest bool
}

// usualWarmUp is about the number of runs in which compiled code saves what compiling costs.
const usualWarmUp = 250

var plain = kernel{name: "go", run: runPlain, accumulate: accumulatePlain, warmUp: math.MaxInt}

// active is the kernel in use.
var active kernel

func init() { active = choose(vectorKernels(), os.Getenv("COINTGRID_KERNEL")) }

// choose returns the first kernel that agrees with plain Go, starting at the
// requested one if it is among them.
func choose(kernels []kernel, requested string) kernel {
	if requested == plain.name {
		return plain
	}
	for i, k := range kernels {
		if k.name == requested {
			kernels = kernels[i:]
			break
		}
	}
	want := selfCheck(plain)
	for _, k := range kernels {
		if (!k.onRequest || k.name == requested) && k.passes(want) {
			return k
		}
	}
	return plain
}

// Kernel names the way in which programs run: compiled-avx512, compiled-avx2,
// avx512, avx2, neon or go. The variable COINTGRID_KERNEL asks for one of them.
func Kernel() string { return active.name }
