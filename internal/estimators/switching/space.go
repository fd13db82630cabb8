package switching

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// dependent is the length below which what is left of a unit vector, outside
// other columns of the restrictions, is taken for rounding error. It applies in
// canonical coordinates, which do not depend on the units of the data.
const dependent = 1e-10

// A space has an orthonormal basis in canonical coordinates, whose sources are
// the same vectors in the original coordinates.
type space struct{ lifted }

func newSpace(q int) space { return space{newLifted(q)} }

func (s *space) set(toCanonical, h *mat.Dense) {
	s.reset()
	from, m := h.RawMatrix(), toCanonical.RawMatrix()
	for j := range from.Cols {
		v, source := s.candidate()
		largest := 0.0
		for i := range source {
			source[i] = from.Data[i*from.Stride+j]
			largest = max(largest, math.Abs(source[i]))
		}
		// The scale of a column means nothing, and its square might overflow.
		scale(source, 1/largest)
		for i := range v {
			v[i] = dot(source, m.Data[i*m.Stride:])
		}
		scale(source, 1/normalize(v))
		s.accept(dependent)
	}
}

// original sets beta to the original coordinates of b, a vector of the space.
func (s *space) original(beta, b []float64) {
	clear(beta)
	for j := range s.basis.n {
		addScaled(beta, dot(s.basis.at(j), b), s.source.at(j))
	}
}

// A pair describes how the two spaces of a rank-two hypothesis lie.
type pair struct {
	// sum spans both spaces, beginning with the basis of the first. The source
	// of each later vector is its component in the second space.
	sum     lifted
	overlap columns
	starts  columns // two vectors that outlast the runs started from them
}

func newPair(q int) pair {
	return pair{sum: newLifted(q), overlap: newColumns(q, q), starts: newColumns(q, 2)}
}

// widen replaces by the sum of the spaces each one that lacks at most one of its
// dimensions. Every plane in the sum meets such a space, so the model is the
// same, and the algorithm no longer has to crawl along a normalisation.
func (p *pair) widen(blocks []block) []block {
	first, second := blocks[0].basis, blocks[1].basis
	copy(p.sum.basis.data, first.data[:first.n*first.q])
	clear(p.sum.source.data)
	p.sum.basis.n, p.sum.source.n = first.n, first.n
	for j := range second.n {
		v, source := p.sum.candidate()
		copy(v, second.at(j))
		copy(source, v)
		first.project(v)
		if !p.sum.accept(dependent) {
			p.overlap.project(source)
			normalize(source)
			copy(p.overlap.at(p.overlap.n), source)
			p.overlap.n++
		}
	}
	widened := 0
	for i := range blocks {
		// A known vector is left alone: it gives a closed form as it is.
		n := blocks[i].basis.n
		if n > 1 && n >= p.sum.basis.n-1 {
			blocks[i].basis, p.overlap.n = p.sum.basis, 0
			widened++
		}
	}
	if widened == 2 {
		return append(blocks[:0], block{p.sum.basis, 0, 2})
	}
	return blocks
}

// narrow sets v to a vector that lies both in the best cointegration space and
// in own, which lacks some dimensions of the block that stood in for it.
func (s *Solver) narrow(v []float64, own *columns, lacks int) {
	s.objective(s.best)
	plane, outside := &s.held, &s.rotated
	a, weights := s.eigen.resize(s.r), s.cross[:s.r]
	for j := range s.r {
		copy(outside.at(j), plane.at(j))
		own.project(outside.at(j))
		for k := range j + 1 {
			a[j*s.r+k] = dot(outside.at(j), outside.at(k))
			a[k*s.r+j] = a[j*s.r+k]
		}
		// Where the intersection is more than a line, a random choice keeps
		// the vectors independent.
		weights[j] = s.uniform()
	}
	s.eigen.decompose()
	for range min(lacks, s.r-1) {
		away := s.eigen.takeLargest()
		addScaled(weights, -dot(away, weights), away)
	}
	plane.combine(v, weights)
	normalize(v)
}
