//go:build (amd64 || arm64) && !purego

package lanes

// assembly returns the kernel with an interpreter from tools/lanesgen.
func assembly(
	name string,
	run func(steps *encodedStep, count, from, to int),
	accumulate func(tiles *tile, count int, window *Vec, advance, periods int),
) kernel {
	return kernel{
		name:   name,
		warmUp: usualWarmUp,
		run:    func(s *segment, from, to int) { run(&s.encoded[0], len(s.encoded), from, to) },
		accumulate: func(m *Moments, from, to int) {
			accumulate(&m.tiles[0], len(m.tiles), m.window.In(from).At(0, 0), m.window.advance*vecBytes, to-from)
		},
	}
}
