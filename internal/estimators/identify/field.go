package identify

import (
	"math/big"
	"math/bits"
	"strconv"
)

// prime is the modulus of all arithmetic here. A rank modulo the prime differs
// from the rank over the rationals only if the prime divides every nonzero
// minor of that size. It is far from any power of two or ten, so that round
// coefficients do not produce its multiples.
const prime = 7182818284590452401

// A vector holds residues modulo the prime.
type vector []uint64

// combine sets v to a v + b w.
func (v vector) combine(a, b uint64, w vector) {
	for i := range v {
		hi1, lo1 := bits.Mul64(a, v[i])
		hi2, lo2 := bits.Mul64(b, w[i])
		lo, carry := bits.Add64(lo1, lo2, 0)
		_, v[i] = bits.Div64(hi1+hi2+carry, lo, prime)
	}
}

// residue reads a finite x as the shortest decimal that prints it, so that 0.3
// is three times 0.1, as its author meant.
func residue(x float64) uint64 {
	if x == 0 {
		return 0
	}
	fraction, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	modulus := new(big.Int).SetUint64(prime)
	n := new(big.Int).ModInverse(fraction.Denom(), modulus)
	return n.Mod(n.Mul(n, fraction.Num()), modulus).Uint64()
}

// An echelon is a basis that grows by Gaussian elimination without division.
// Pivots lie in the first width entries of a row. Entries after those are
// carried along, which records the combination that made the row.
type echelon struct {
	width  int
	length int
	rows   vector
	pivots []int
}

func newEchelon(width, length int) *echelon {
	return &echelon{width: width, length: length, rows: make(vector, (width+1)*length), pivots: make([]int, 0, width)}
}

func (e *echelon) rank() int { return len(e.pivots) }

// truncate forgets all but the first rank rows.
func (e *echelon) truncate(rank int) { e.pivots = e.pivots[:rank] }

// reduce returns a multiple of v, padded with zeros, less its part in the
// basis. The result is valid until the next call.
func (e *echelon) reduce(v vector) vector {
	rest := e.rows[e.rank()*e.length:][:e.length]
	clear(rest[copy(rest, v):])
	for i, pivot := range e.pivots {
		row := e.rows[i*e.length:][:e.length]
		if rest[pivot] != 0 {
			rest.combine(row[pivot], prime-rest[pivot], row)
		}
	}
	return rest
}

// add extends the basis by v and reports whether v was independent of it.
func (e *echelon) add(v vector) bool {
	for i, x := range e.reduce(v)[:e.width] {
		if x != 0 {
			e.pivots = append(e.pivots, i)
			return true
		}
	}
	return false
}

func (e *echelon) addAll(vectors []vector) {
	for _, v := range vectors {
		if e.rank() < e.width {
			e.add(v)
		}
	}
}
