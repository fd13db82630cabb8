package bartlett

import "fmt"

const noFactor = "are not a restriction with a Bartlett factor"

// Known returns B for the null that the first s cointegrating vectors of m are
// known, their deterministic coefficients included, and the others are free
// (Johansen 2000). With a = p - r + n_D the test has s a degrees of freedom, and
//
//	s a B = J(all vectors, a) - J(the last r-s vectors, a).
func (c *Calculator) Known(m Model, terms Terms, s int) (float64, error) {
	p, r, _ := m.shape()
	a := p - r + terms.Restricted
	if s < 1 || s > r || a < 1 {
		return 0, fmt.Errorf("%d known vectors at rank %d of %d series "+noFactor, s, r, p)
	}
	b, err := c.betaMoments(m, terms)
	if err != nil {
		return 0, err
	}
	all, err := c.lastVectors(b, r)
	if err != nil {
		return 0, err
	}
	free, err := c.lastVectors(b, r-s)
	if err != nil {
		return 0, err
	}
	return finite((all.excess(m, terms, a) - free.excess(m, terms, a)) / float64(s*a))
}

// Subspace returns B for the null (beta; rho) = H phi, where H has p + n_D rows
// and s columns (Johansen 2000). The test has df = r (p + n_D - s), and
//
//	df B = J(all vectors, p - r + n_D) - J(all vectors, s - r).
//
// If rho is free, its n_D unit vectors count among the columns of H.
func (c *Calculator) Subspace(m Model, terms Terms, s int) (float64, error) {
	p, r, _ := m.shape()
	rows := p + terms.Restricted
	if r < 1 || s < r || s >= rows {
		return 0, fmt.Errorf("%d of %d dimensions at rank %d "+noFactor, s, rows, r)
	}
	b, err := c.betaMoments(m, terms)
	if err != nil {
		return 0, err
	}
	all, err := c.lastVectors(b, r)
	if err != nil {
		return 0, err
	}
	return finite((all.excess(m, terms, rows-r) - all.excess(m, terms, s-r)) / float64(r*(rows-s)))
}

// scalars are Johansen's v and c for a set of cointegrating vectors. The part
// of his c_d that is due to seasonal dummies is counted in c.
type scalars struct {
	vectors int
	v, c    float64
}

// excess is J: T times the amount by which the mean of the statistic exceeds
// its limit, when each of the m vectors of the set has a known coefficients.
//
//	J = a { m [(m + a + 1)/2 + n_d + kp + r - m] + (p - m + a - 1) v + 2 (c + c_d) }
//
// Each unrestricted power of t adds v to c_d.
func (s scalars) excess(model Model, terms Terms, a int) float64 {
	p, r, k := model.shape()
	m := s.vectors
	dummies := max(terms.Seasons-1, 0)
	count := float64(m+a+1)/2 + float64(terms.Unrestricted+dummies+k*p+r-m)
	return float64(a) * (float64(m)*count + float64(p-m+a-1+2*terms.Unrestricted)*s.v + 2*s.c)
}

// moments are the matrices of which every v and c is a weighted trace. For
// some directions X in the state, whose variance is Sigma,
//
//	v = X' Sigma^-1 X
//	c = X' Sigma^-1 [P (I+P)^-1 + Z (I-P)] X,   Z = sum over i >= 0 of tr(P^(i+1)) P^i.
//
// Dummies for f seasons add f P^(f-1) (I + P + ... + P^(f-1))^-1 - I in the bracket.
type moments struct {
	v, c  matrix
	alpha matrix
}

// betaMoments takes the cointegrating relations as directions.
func (c *Calculator) betaMoments(m Model, terms Terms) (moments, error) {
	c.reset()
	s, err := c.standardState(m)
	if err != nil {
		return moments{}, err
	}
	return c.moments(s, c.relations(s), terms.Seasons)
}

// relations are the unit vectors that pick beta'X from the state.
func (c *Calculator) relations(s state) matrix {
	x := c.zeros(s.p.rows, s.alpha.cols)
	x.addIdentity(1)
	return x
}

func (c *Calculator) moments(s state, x matrix, seasons int) (moments, error) {
	px, differenced := c.product(s.p, x), c.clone(x)
	differenced.add(-1, px)
	shocks, bracket, err := c.expand(s.p, s.q, differenced)
	if err != nil {
		return moments{}, err
	}
	if err := c.addCycle(bracket, 1, s.p, x, 2); err != nil {
		return moments{}, err
	}
	if seasons > 1 {
		if err := c.addCycle(bracket, float64(seasons), s.p, x, seasons); err != nil {
			return moments{}, err
		}
		bracket.add(-1, x)
	}
	weighted, err := c.divide(c.variance(shocks), x)
	if err != nil {
		return moments{}, err
	}
	weighted = c.transpose(weighted)
	return moments{c.product(weighted, x), c.product(weighted, bracket), s.alpha}, nil
}

// addCycle adds w P^(f-1) (I + P + ... + P^(f-1))^-1 x to sum, for f >= 2.
func (c *Calculator) addCycle(sum matrix, w float64, p, x matrix, f int) error {
	total, power := c.clone(p), p
	total.addIdentity(1)
	for range f - 2 {
		power = c.product(power, p)
		total.add(1, power)
	}
	y, err := c.divide(total, x)
	if err != nil {
		return err
	}
	sum.addProduct(w, power, y)
	return nil
}

// lastVectors gives the scalars of the last m cointegrating vectors: the traces
// of their block of the moments, weighted by (alpha' Omega^-1 alpha)^-1 for
// their columns of alpha.
func (c *Calculator) lastVectors(b moments, m int) (scalars, error) {
	if m == 0 {
		return scalars{}, nil
	}
	r := b.alpha.cols
	lower, err := c.orthonormalise(c.transpose(b.alpha.columns(r-m, r)))
	if err != nil {
		return scalars{}, err
	}
	// alpha'alpha = L L', so the weight is L'^-1 L^-1.
	inverse := c.identity(m)
	backSubstitute(c.transpose(lower), inverse)
	weight := c.product(inverse, c.transpose(inverse))
	return scalars{
		vectors: m,
		v:       inner(weight, b.v.band(r-m, r).columns(r-m, r)),
		c:       inner(weight, b.c.band(r-m, r).columns(r-m, r)),
	}, nil
}
