package random

import (
	"math/bits"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Streams has one stream for each lane.
type Streams [lanes.Width]Stream

// Normals draws one standard normal number in each lane, as Normal would.
func (s *Streams) Normals(dst *lanes.Vec) {
	for l := range s {
		word := s[l].Uint64()
		x, inside := candidate(word)
		if !inside {
			x = s[l].normalFrom(word)
		}
		dst[l] = x
	}
}

// Picks fills each lane of dst with uniform integers from 0 to n - 1. Where n
// is small one word yields four of them (Brackett-Rozinsky and Lemire 2024).
func (s *Streams) Picks(dst []lanes.Picks, n int) {
	const smallEnough = 1 << 14
	size, t := uint64(n), 0
	if n <= smallEnough {
		t = len(dst) &^ 3
		for l := range s {
			s[l] = pickFours(s[l], dst[:t], l, size)
		}
	}
	for ; t < len(dst); t++ {
		for l := range s {
			dst[t][l] = uint32(s[l].Below(n))
		}
	}
}

func pickFours(s Stream, dst []lanes.Picks, lane int, n uint64) Stream {
	lane &= lanes.Width - 1
	outcomes := n * n * n * n
	for len(dst) >= 4 {
		var pick, rest uint64
		s, rest = s.next()
		pick, rest = bits.Mul64(rest, n)
		dst[0][lane] = uint32(pick)
		pick, rest = bits.Mul64(rest, n)
		dst[1][lane] = uint32(pick)
		pick, rest = bits.Mul64(rest, n)
		dst[2][lane] = uint32(pick)
		pick, rest = bits.Mul64(rest, n)
		dst[3][lane] = uint32(pick)
		if fair(rest, outcomes) {
			dst = dst[4:]
		}
	}
	return s
}
