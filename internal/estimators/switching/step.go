package switching

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// collinear is the length that a unit vector must have outside the other
// vectors of beta to count as a further direction.
const collinear = 1e-6

type stepScratch struct {
	identity       columns
	identityMatrix *mat.Dense
	held, weighted columns
	rotated        columns
	open           lifted
	work, cross    []float64
	eigen          eigen
}

func newStepScratch(q int) stepScratch {
	s := stepScratch{
		identity: newColumns(q, q), held: newColumns(q, q), weighted: newColumns(q, q), rotated: newColumns(q, q),
		open: newLifted(q), work: make([]float64, q), cross: make([]float64, q), eigen: newEigen(q),
	}
	for i := range q {
		s.identity.at(i)[i] = 1
	}
	s.identityMatrix = mat.NewDense(q, q, s.identity.data)
	return s
}

// hold adds b to the held vectors. It keeps an orthonormal basis U of them, and
// weighted = D U L'^-1 with L L' = U'DU. It returns the factor by which
// det(U'DU) grew, or zero if b adds no direction.
func (s *Solver) hold(b []float64) float64 {
	n := s.held.n
	u, z := s.held.at(n), s.weighted.at(n)
	copy(u, b)
	s.held.project(u)
	length := dot(u, u)
	if !(length > collinear*collinear/100*dot(b, b)) {
		return 0
	}
	scale(u, 1/math.Sqrt(length))
	for i, d := range s.d {
		z[i] = d * u[i]
	}
	for j := range n {
		addScaled(z, -dot(s.weighted.at(j), u), s.weighted.at(j))
	}
	growth := dot(z, u)
	scale(z, 1/math.Sqrt(growth))
	s.held.n++
	return growth
}

// objective returns exp(-LR/T) at the vectors b, or zero if they are dependent.
func (s *Solver) objective(b columns) float64 {
	s.held.n = 0
	value := 1.0
	for i := range s.r {
		value *= s.hold(b.at(i)) / s.d[i]
	}
	return value
}

// step sets the vectors of one block to their best values given the others, U.
// With P an orthonormal basis of what the block's space has outside U, they are
// the leading eigenvectors of
//
//	P' (D - D U (U'DU)^-1 U'D) P.
func (s *Solver) step(b block, residual float64) {
	s.held.n = 0
	for i := range s.r {
		if i < b.first || i >= b.first+b.count {
			s.hold(s.point.at(i))
		}
	}
	s.openDirections(&b.basis)
	p := &s.open.basis
	if p.n < b.count {
		return
	}
	s.concentrate(p)
	if b.count == 1 {
		v, start := s.point.at(b.first), s.cross[:p.n]
		for j := range start {
			start[j] = dot(p.at(j), v)
		}
		s.open.source.combine(v, s.eigen.leading(start, s.d[0], residual))
		normalize(v)
		return
	}
	s.eigen.decompose()
	for i := range b.count {
		v := s.point.at(b.first + i)
		s.open.source.combine(v, s.eigen.takeLargest())
		normalize(v)
	}
}

// openDirections finds P, and as its sources the vectors of the space that
// project on it. Reflections first gather the overlap with the held vectors in
// as many columns as there are held vectors, so that only those need work.
func (s *Solver) openDirections(basis *columns) {
	q, n, rotated := s.q, basis.n, &s.rotated
	copy(rotated.data, basis.data[:n*q])
	touched := min(s.held.n, n)
	for k := range min(touched, n-1) {
		tail, w := columns{rotated.data[k*q:], q, n - k}, s.cross[:n-k]
		for j := range w {
			w[j] = dot(tail.at(j), s.held.at(k))
		}
		length := math.Copysign(math.Sqrt(dot(w, w)), w[0])
		if length == 0 {
			continue
		}
		w[0] += length
		tail.combine(s.work, w)
		factor := -1 / (length * w[0])
		for j := range w {
			addScaled(tail.at(j), factor*w[j], s.work)
		}
	}
	s.open.reset()
	for k := range touched {
		v, source := s.open.candidate()
		copy(v, rotated.at(k))
		copy(source, v)
		s.held.project(v)
		s.open.accept(collinear)
	}
	for _, c := range [...]*columns{&s.open.basis, &s.open.source} {
		copy(c.data[c.n*q:], rotated.data[touched*q:n*q])
		c.n += n - touched
	}
}

// concentrate fills the matrix of the step's eigenproblem.
func (s *Solver) concentrate(p *columns) {
	a, n, work := s.eigen.resize(p.n), p.n, s.work
	for j := range n {
		v := p.at(j)
		for i, d := range s.d {
			work[i] = d * v[i]
		}
		for k := range s.held.n {
			z := s.weighted.at(k)
			addScaled(work, -dot(z, v), z)
		}
		for k := range j + 1 {
			x := dot(work, p.at(k))
			a[j*n+k], a[k*n+j] = x, x
		}
	}
}
