// Package random gives every simulated number an address.
//
// A Key is derived from the seed and from what the numbers are for, never from
// what was drawn before. So a replication or a bootstrap draw comes out the same
// whichever thread computes it, in whatever order.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"
)

// Key names one stream, and the streams that are derived from it.
type Key [2]uint64

// NewKey derives a key from a text.
func NewKey(text string) Key {
	sum := sha256.Sum256([]byte(text))
	return Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

// Child derives the n-th key under k. Children with different n differ.
func (k Key) Child(n uint64) Key {
	a := mix(k[0] ^ mix(n+golden))
	b := mix(k[1] + a)
	return Key{mix(a + b), b}
}

// For derives the key under k for one purpose.
func (k Key) For(purpose string) Key {
	p := NewKey(purpose)
	return k.Child(p[0]).Child(p[1])
}

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014), a bijection.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Stream is the generator xoshiro256++ (Blackman and Vigna 2021). The standard
// library's generators cost too much to start once for every bootstrap draw.
type Stream struct{ a, b, c, d uint64 }

// Stream returns the key's stream, at its start.
func (k Key) Stream() Stream {
	return Stream{a: k[0], b: k[1], c: mix(k[0] + golden), d: mix(k[1] + golden)}
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() (word uint64) {
	*s, word = s.next()
	return word
}

// next works on a copy, so that a loop can keep the state in registers.
func (s Stream) next() (Stream, uint64) {
	c, d := s.c^s.a, s.d^s.b
	word := bits.RotateLeft64(s.a+s.d, 23) + s.a
	return Stream{a: s.a ^ d, b: s.b ^ c, c: c ^ s.b<<17, d: bits.RotateLeft64(d, 45)}, word
}

// Uniform returns a uniform number strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) / (1 << 52) }

// Below returns a uniform integer from 0 to n - 1 (Lemire 2019).
func (s *Stream) Below(n int) int {
	for {
		pick, rest := bits.Mul64(s.Uint64(), uint64(n))
		if fair(rest, uint64(n)) {
			return int(pick)
		}
	}
}

// fair reports whether a word that left this rest after choosing among n
// outcomes can be used without favouring any.
func fair(rest, n uint64) bool { return rest >= n || rest >= -n%n }
