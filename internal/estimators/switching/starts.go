package switching

// tryStarts runs the algorithm from every start and keeps the best result.
func (s *Solver) tryStarts() {
	s.startNear()
	if s.pair.overlap.n > 0 {
		s.startTwins()
	}
	starts := s.RandomStarts
	if starts == 0 {
		starts = 2
		if s.r > 2 {
			starts = 12
		}
	}
	for i := range starts {
		s.drawPoint()
		s.record(s.run(s.blocks, i%len(s.blocks)))
	}
}

// startNear starts each vector at the direction of its space that is nearest to
// the unrestricted estimate. Free vectors are updated first.
func (s *Solver) startNear() {
	clear(s.point.data)
	first := 0
	for i, b := range s.blocks {
		n := b.basis.n
		if n == s.q {
			first = i
			continue
		}
		a := s.eigen.resize(n)
		for j := range n {
			for k := range n {
				a[j*n+k] = dot(b.basis.at(j)[:s.r], b.basis.at(k))
			}
			s.cross[j] = b.basis.at(j)[0]
		}
		b.basis.combine(s.point.at(b.first), s.eigen.leading(s.cross[:n], 1, sweepResidual))
	}
	s.record(s.run(s.blocks, first))
}

// startTwins serves two spaces that overlap. The maximum then often lies where
// both vectors are close to one vector c of the overlap, and their small
// difference supplies the second direction; other starts seldom get there. The
// limit of such points is the model with c in the overlap and w in the sum of
// the spaces, so that is fitted first, and the second vector starts on either
// side of c, along the part of w in its own space.
func (s *Solver) startTwins() {
	p := &s.pair
	clear(s.point.data)
	s.run([]block{{p.overlap, 0, 1}, {p.sum.basis, 1, 1}}, 0)
	c, side := p.twin.at(0), p.twin.at(1)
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
		s.record(s.run(s.blocks, 0))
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
