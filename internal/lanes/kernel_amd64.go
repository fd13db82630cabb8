//go:build !purego

package lanes

import (
	"golang.org/x/sys/cpu"

	"github.com/cointgrid/cointgrid/internal/lanes/jit"
)

// vectorKernels lists the kernels that this processor can run, fastest first.
func vectorKernels() []kernel {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	avx2 := assembly("avx2", runAVX2, accumulateAVX2)
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL {
		return []kernel{compiling("compiled-avx2", jit.AVX2, avx2), avx2}
	}
	avx512 := assembly("avx512", runAVX512, accumulateAVX512)
	widest := compiling("compiled-avx512", jit.AVX512, avx512)
	widest.onRequest = true
	return []kernel{widest, compiling("compiled-avx2", jit.AVX2, avx512), avx512, avx2}
}

// compiling gives an interpreter a compiler.
func compiling(name string, target jit.Target, k kernel) kernel {
	k.name, k.compiler = name, &compiler{target: target, finish: (*jit.Builder).Finish}
	return k
}

//go:noescape
func runAVX2(steps *encodedStep, count, from, to int)

//go:noescape
func runAVX512(steps *encodedStep, count, from, to int)

//go:noescape
func accumulateAVX2(tiles *tile, count int, window *Vec, advance, periods int)

//go:noescape
func accumulateAVX512(tiles *tile, count int, window *Vec, advance, periods int)
