package bartlett

// powers stands in for the sequence G, PG, P^2 G, ... in sums of squares: for
// any f that is linear in each of its two arguments,
//
//	sum over i >= 0 of f(P^i G, P^i G) = sum over m of weight[m] f(term(m), term(m)).
//
// There are as many terms as P has rows, rounded up to an even number.
type powers struct {
	terms   matrix // side by side, each as wide as G
	weights []float64
	width   int
}

func (s powers) term(m int) matrix { return s.terms.columns(m*s.width, (m+1)*s.width) }

// expand computes the powers of P applied to g. It also returns Z x, where Z
// is the sum over i >= 0 of tr(P^(i+1)) P^i, which needs the same eliminations.
//
// For a section d(z) = 1 + az + bz^2 and its all-pass filter A(z) = (b + az + z^2)/d(z),
//
//	1/(1 - zw) = (1-b)/2 [d(1) (1+z)(1+w) + d(-1) (1-z)(1-w)] / (d(z) d(w)) + A(z) A(w)/(1 - zw).
//
// Each section so gives two terms and leaves the same sum with A(P) G in place
// of G. After the last one nothing is left, by the Cayley-Hamilton theorem.
// This is the ADI iteration for Stein's equation with the roots as shifts. It
// needs no eigenvectors, so repeated roots do no harm, and it is an identity of
// rational functions, so it holds for explosive roots. Z is the sum over the
// sections of -(a + 2bP) d(P)^-1.
func (c *Calculator) expand(p, g, x matrix) (s powers, zx matrix, err error) {
	if err := c.factorise(p); err != nil {
		return powers{}, matrix{}, err
	}
	n, width, count := p.rows, g.cols, 2*len(c.sections)
	s = powers{c.zeros(n, count*width), c.zeros(1, count).data, width}
	zx = c.zeros(n, x.cols)
	square, rest := c.product(p, p), c.clone(g)
	system, py := c.zeros(n, n+width+x.cols), c.zeros(n, width+x.cols)
	for m, d := range c.sections {
		for i := range n {
			row, p2 := system.row(i), square.row(i)
			for j, p1 := range p.row(i) {
				row[j] = d.a*p1 + d.b*p2[j]
			}
			row[i]++
			copy(row[n:], rest.row(i))
			copy(row[n+width:], x.row(i))
		}
		y, err := solve(system)
		if err != nil {
			return powers{}, matrix{}, err
		}
		clear(py.data)
		py.addProduct(1, p, y)
		s.weights[2*m] = (1 - d.b) * (1 + d.a + d.b) / 2
		s.weights[2*m+1] = (1 - d.b) * (1 - d.a + d.b) / 2
		for i := range n {
			y0, y1, terms, left := y.row(i), py.row(i), s.terms.row(i)[2*m*width:], rest.row(i)
			for j := range left {
				terms[j], terms[width+j] = y0[j]+y1[j], y0[j]-y1[j]
				left[j] = d.b*y0[j] + d.a*y1[j]
			}
			for j, z := 0, zx.row(i); j < len(z); j++ {
				z[j] -= d.a*y0[width+j] + 2*d.b*y1[width+j]
			}
		}
		rest.addProduct(1, p, py.columns(0, width))
	}
	// The filters of stable sections amplify the rounding error that lies along
	// an explosive root, so what should be nothing is checked.
	if !(inner(rest, rest) <= 1e-10*inner(g, g)) {
		return powers{}, matrix{}, ErrSingular
	}
	return s, zx, nil
}

// variance is the sum over i >= 0 of P^i G G' P'^i.
func (c *Calculator) variance(s powers) matrix {
	n := s.terms.rows
	sum, weighted := c.zeros(n, n), c.zeros(1, s.terms.cols).data
	for i := range n {
		row := s.terms.row(i)
		for m, w := range s.weights {
			for j := m * s.width; j < (m+1)*s.width; j++ {
				weighted[j] = w * row[j]
			}
		}
		for j := range i + 1 {
			x := dot(weighted, s.terms.row(j))
			sum.data[i*n+j], sum.data[j*n+i] = x, x
		}
	}
	return sum
}
