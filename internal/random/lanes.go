package random

import (
	"math/bits"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Streams has one stream for each lane.
type Streams [lanes.Width]Stream

// Start sets lane l to the start of the stream of key.Child(first + l).
func (s *Streams) Start(key Key, first uint64) {
	for l := range s {
		s[l] = key.Child(first + uint64(l)).Stream()
	}
}

// Normals fills each lane of dst with standard normal numbers, as Normal would.
func (s *Streams) Normals(dst []lanes.Vec) {
	if useVectors {
		s.vectorNormals(dst)
	} else {
		s.plainNormals(dst)
	}
}

func (s *Streams) plainNormals(dst []lanes.Vec) {
	for l := range s {
		for rest := dst; len(rest) > 0; {
			var word uint64
			s[l], word, rest = sureNormals(s[l], rest, l)
			if len(rest) > 0 {
				rest[0][l], rest = s[l].normalFrom(word), rest[1:]
			}
		}
	}
}

// sureNormals fills a lane up to the first word that needs a second look. It
// makes no call, so the stream stays in registers.
func sureNormals(s Stream, dst []lanes.Vec, lane int) (_ Stream, word uint64, rest []lanes.Vec) {
	lane &= lanes.Width - 1
	for i := range dst {
		s, word = s.next()
		x, inside := candidate(word)
		if !inside {
			return s, word, dst[i:]
		}
		dst[i][lane] = x
	}
	return s, 0, nil
}

// Picks fills each lane of dst with uniform integers from 0 to n - 1. Where n
// is small one word yields four of them (Brackett-Rozinsky and Lemire 2024).
func (s *Streams) Picks(dst []lanes.Picks, n int) {
	const smallEnough = 1 << 14
	size, t := uint64(n), 0
	if n <= smallEnough {
		t = len(dst) &^ 3
		if useVectors {
			s.vectorFours(dst[:t], size)
		} else {
			s.plainFours(dst[:t], size)
		}
	}
	for ; t < len(dst); t++ {
		for l := range s {
			dst[t][l] = uint32(s[l].Below(n))
		}
	}
}

func (s *Streams) plainFours(dst []lanes.Picks, n uint64) {
	for l := range s {
		s[l] = pickFours(s[l], dst, l, n)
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
