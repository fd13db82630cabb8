package switching

// randomStartsAtHighRank serves hypotheses of rank three or more that restrict
// several vectors, where starts chosen from the data miss the maximum more often
// than random ones.
const randomStartsAtHighRank = 18

// tryStarts runs the algorithm from every start and keeps the best result.
func (s *Solver) tryStarts() {
	random := s.ExtraStarts
	last := s.blocks[len(s.blocks)-1]
	switch {
	case len(s.blocks) == 2 && last.basis.n == s.q && last.count == s.r-1:
		s.startFromEstimate()
	case s.r == 2:
		s.startNear(1)
		s.startNear(0)
		if s.pair.overlap.n > 0 {
			s.startInOverlap()
		}
	default:
		random += randomStartsAtHighRank
	}
	n := len(s.blocks)
	for i := range random {
		first, round := i%n, i/n
		s.drawPoint()
		s.drawTogether(s.blocks[(first+1)%n], s.blocks[(first+2+round%max(1, n-2))%n], pulls[round%len(pulls)])
		s.climb(first)
	}
}

// climb runs from the current point, beginning with the given block.
func (s *Solver) climb(first int) { s.record(s.run(s.blocks, first)) }

// startFromEstimate serves a single restricted vector. It takes the place of
// each unrestricted vector in turn, and the free vectors start at the others.
func (s *Solver) startFromEstimate() {
	for replaced := s.r - 1; replaced >= 0; replaced-- {
		clear(s.point.data)
		for i := 1; i < s.r; i++ {
			s.point.at(i)[(replaced+i)%s.r] = 1
		}
		s.climb(0)
	}
}

// startNear starts one vector of a pair at each of the two principal vectors
// between its space and the unrestricted estimate.
func (s *Solver) startNear(held int) {
	basis := &s.blocks[held].basis
	a := s.eigen.resize(2)
	clear(a)
	for j := range basis.n {
		v := basis.at(j)
		addScaled(a[:2], v[0], v)
		addScaled(a[2:], v[1], v)
	}
	s.eigen.decompose()
	starts := &s.pair.starts
	for i := range 2 {
		direction := s.eigen.takeLargest()
		for j := range basis.n {
			s.cross[j] = dot(direction, basis.at(j))
		}
		basis.combine(starts.at(i), s.cross)
	}
	for i := range 2 {
		clear(s.point.data)
		copy(s.point.at(held), starts.at(i))
		s.climb(1 - held)
	}
}

// startInOverlap serves two spaces that overlap. The maximum then often lies where
// both vectors are close to one vector c of the overlap, and their small
// difference supplies the second direction; other starts seldom get there. The
// limit of such points is the model with c in the overlap and w in the sum of
// the spaces, so that is fitted first, and the second vector starts on either
// side of c, along the part of w in its own space.
func (s *Solver) startInOverlap() {
	p := &s.pair
	clear(s.point.data)
	s.run([]block{{p.overlap, 0, 1}, {p.sum.basis, 1, 1}}, 0)
	c, side := p.starts.at(0), p.starts.at(1)
	copy(c, s.point.at(0))
	normalize(c)
	clear(side)
	for j := range p.sum.basis.n {
		addScaled(side, dot(p.sum.basis.at(j), s.point.at(1)), p.sum.source.at(j))
	}
	p.overlap.project(side)
	normalize(side)
	for _, offset := range [...]float64{0.1, -0.1} {
		clear(s.point.at(0))
		copy(s.point.at(1), c)
		addScaled(s.point.at(1), offset, side)
		s.climb(0)
	}
}

// uniform draws from (-1, 1).
func (s *Solver) uniform() float64 { return float64(int64(s.random.Uint64())) / (1 << 63) }

// drawPoint gives each vector random coordinates in its space.
func (s *Solver) drawPoint() {
	for _, b := range s.blocks {
		for i := range b.count {
			for j := range b.basis.n {
				s.cross[j] = s.uniform()
			}
			b.basis.combine(s.point.at(b.first+i), s.cross)
		}
	}
}

// pulls varies how close two vectors of a random start are. As in an overlap,
// some maxima have nearly parallel vectors, and are reached only from such starts.
var pulls = [...]int{0, 8, 1}

// drawTogether projects each of two restricted vectors on the other's space, a
// number of times.
func (s *Solver) drawTogether(a, b block, times int) {
	if a.basis.n == s.q || b.basis.n == s.q {
		return
	}
	for range 2 * times {
		for j := range a.basis.n {
			s.cross[j] = dot(a.basis.at(j), s.point.at(b.first))
		}
		a.basis.combine(s.point.at(a.first), s.cross)
		normalize(s.point.at(a.first))
		a, b = b, a
	}
}
