//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

// vectorKernels lists the kernels that this processor can run, widest first.
func vectorKernels() []kernel {
	var kernels []kernel
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		kernels = append(kernels, assembly("avx512", runAVX512, accumulateAVX512))
	}
	return append(kernels, assembly("avx2", runAVX2, accumulateAVX2))
}

func assembly(name string, run func(*encodedStep, int, int, int), accumulate func(*tile, int, *Vec, int, int)) kernel {
	return kernel{
		name: name,
		run:  func(s *segment, from, to int) { run(&s.encoded[0], len(s.encoded), from, to) },
		accumulate: func(m *Moments, from, to int) {
			accumulate(&m.tiles[0], len(m.tiles), m.window.In(from).At(0, 0), m.window.advance*vecBytes, to-from)
		},
	}
}

//go:noescape
func runAVX2(steps *encodedStep, count, from, to int)

//go:noescape
func runAVX512(steps *encodedStep, count, from, to int)

//go:noescape
func accumulateAVX2(tiles *tile, count int, window *Vec, advance, periods int)

//go:noescape
func accumulateAVX512(tiles *tile, count int, window *Vec, advance, periods int)
