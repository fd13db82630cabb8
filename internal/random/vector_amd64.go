//go:build !purego

package random

import (
	"math/bits"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// useVectors says whether the streams advance four to a register. Every kernel
// of lanes but the plain one implies AVX2.
var useVectors = lanes.Kernel() != "go"

// sideBySide holds Streams as the assembly needs them, word by word.
type sideBySide struct{ a, b, c, d [lanes.Width]uint64 }

func (v *sideBySide) lane(l int) Stream { return Stream{a: v.a[l], b: v.b[l], c: v.c[l], d: v.d[l]} }

func (v *sideBySide) setLane(l int, s Stream) { v.a[l], v.b[l], v.c[l], v.d[l] = s.a, s.b, s.c, s.d }

func (v *sideBySide) load(s *Streams) {
	for l := range s {
		v.setLane(l, s[l])
	}
}

func (v *sideBySide) store(s *Streams) {
	for l := range s {
		s[l] = v.lane(l)
	}
}

// vectorNormals is plainNormals. The few candidates that need a second look get it in Go.
func (s *Streams) vectorNormals(dst []lanes.Vec) {
	var v sideBySide
	var words [lanes.Width]uint64
	v.load(s)
	for len(dst) > 0 {
		done, outside := candidatesAVX2(&v, &dst[0], len(dst), &edge[0], &words)
		for ; outside != 0; outside &= outside - 1 {
			l := bits.TrailingZeros(uint(outside)) % lanes.Width
			stream := v.lane(l)
			dst[done-1][l] = stream.normalFrom(words[l])
			v.setLane(l, stream)
		}
		dst = dst[done:]
	}
	v.store(s)
}

// vectorFours is plainFours. It takes every word as fair, and where one may not
// have been, it does that stretch again in Go for the lanes concerned.
func (s *Streams) vectorFours(dst []lanes.Picks, n uint64) {
	// An unfair word has a chance of n^4 / 2^64, so a large n needs short stretches.
	stretch := 1024
	if n > 1<<12 {
		stretch = 64
	}
	var v sideBySide
	v.load(s)
	for from := 0; from < len(dst); from += stretch {
		part, before := dst[from:min(from+stretch, len(dst))], v
		var lowest [4]uint64
		pickFoursAVX2(&v, &part[0], len(part)/4, n, &lowest)
		for l := range s {
			if uint64(uint32(lowest[l%4])) <= n*n*n*n>>32 {
				v.setLane(l, pickFours(before.lane(l), part, l, n))
			}
		}
	}
	v.store(s)
}

// candidatesAVX2 fills rows with the results of candidate. It stops after count
// rows, or after the first in which some are not inside; then outside has a bit
// for each of those lanes, and words has the words of that row.
//
//go:noescape
func candidatesAVX2(
	state *sideBySide, dst *lanes.Vec, count int, edge *float64, words *[lanes.Width]uint64,
) (done, outside int)

// pickFoursAVX2 makes four rows of picks from each word. The lower half of
// lowest[i] becomes the least upper half of a rest in the lanes i, i + 4 and so on.
//
//go:noescape
func pickFoursAVX2(state *sideBySide, dst *lanes.Picks, words int, n uint64, lowest *[4]uint64)
