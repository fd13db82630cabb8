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
	widened [2]bool
	rest    columns
}

func newPair(q int) pair {
	return pair{sum: newLifted(q), overlap: newColumns(q, q), rest: newColumns(q, 4)}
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
	for i := range blocks {
		// A known vector is left alone: it gives a closed form as it is.
		if n := blocks[i].basis.n; n > 1 && n >= p.sum.basis.n-1 {
			p.widened[i], blocks[i].basis = true, p.sum.basis
		}
	}
	if p.widened[0] && p.widened[1] {
		return append(blocks[:0], block{p.sum.basis, 0, 2})
	}
	return blocks
}

// narrow changes the basis b of a plane so that the vectors of widened spaces
// lie in their own spaces again.
func (p *pair) narrow(b columns, spaces []space) {
	if !p.widened[0] && !p.widened[1] {
		return
	}
	plane := columns{p.rest.data, b.q, 2}
	copy(plane.data, b.data)
	for i, widened := range p.widened {
		own := &spaces[i].basis
		if !widened || own.n == p.sum.basis.n {
			continue
		}
		// What the two vectors have outside the space is parallel.
		x, y := p.rest.at(2), p.rest.at(3)
		copy(x, plane.at(i))
		copy(y, plane.at(1-i))
		own.project(x)
		own.project(y)
		xx, xy, yy := dot(x, x), dot(x, y), dot(y, y)
		if xx <= dependent*dependent {
			continue
		}
		v := b.at(i)
		scale(v, math.Sqrt(yy))
		addScaled(v, -math.Copysign(math.Sqrt(xx), xy), plane.at(1-i))
		normalize(v)
	}
	for i, widened := range p.widened {
		// A space that is the whole sum takes the direction that is left.
		if widened && p.widened[1-i] && spaces[i].basis.n == p.sum.basis.n && math.Abs(dot(b.at(0), b.at(1))) > 0.9 {
			copy(b.at(i), plane.at(1-i))
		}
	}
}
