package estimators

import "gonum.org/v1/gonum/mat"

// Restriction is a set of values of Pi = alpha beta'. Every hypothesis is a
// restriction tested against a wider one. A space is given by independent
// columns that span it, and nil leaves that part free. At most one of Known,
// Beta and Vectors is set.
type Restriction struct {
	Rank int
	// Known is q x s: these are cointegrating vectors, and r - s more are free.
	Known *mat.Dense
	// Beta is the H of beta = H phi, and Alpha the A of alpha = A psi.
	Beta, Alpha *mat.Dense
	// Vectors has the H_i of beta_i = H_i phi_i, as identify.Repair returns them.
	Vectors []*mat.Dense
}

// Parameters counts the free parameters of Pi. The degrees of freedom of a
// test at a given rank are the difference of two such counts.
func (r Restriction) Parameters(m Model) int {
	adjusting, span := m.P(), m.Q()
	if r.Alpha != nil {
		adjusting = Width(r.Alpha)
	}
	if r.Beta != nil {
		span = Width(r.Beta)
	}
	n := adjusting * r.Rank
	if r.Vectors == nil {
		return n + (span-r.Rank)*(r.Rank-Width(r.Known))
	}
	for _, h := range r.Vectors {
		n += Width(h) - 1
	}
	return n
}
