// Package bartlett computes Bartlett corrections for likelihood ratio tests in
// vector autoregressions. A corrected test divides its statistic by the factor
// 1 + B/T, where T counts the rows of the regression, and keeps its asymptotic
// distribution.
//
// The formulas are sums over the powers of a transition matrix. They are
// evaluated in closed form, so they also have a value where the sums diverge;
// Omtzigt (2003, chapter 4) uses that value for explosive estimates. The factor
// may then be negative.
package bartlett

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// ErrSingular is returned when the correction has no value at the parameters:
// two roots of the stationary state have product one, alpha, beta or Omega has
// deficient rank, a parameter is not finite, or the state is so explosive that
// rounding swamps the result.
var ErrSingular = errors.New("the Bartlett factor does not exist at these parameters")

// Model holds the parameters at which a correction is evaluated, those of
//
//	dX[t] = alpha beta' X[t-1] + Gamma[1] dX[t-1] + ... + Gamma[k-1] dX[t-k+1] + deterministic terms + e[t].
//
// The coefficients of the deterministic terms do not enter any correction.
type Model struct {
	Alpha, Beta *mat.Dense    // p x r, without beta's deterministic row; nil when r = 0
	Gamma       []*mat.Dense  // k-1 matrices, each p x p
	Omega       *mat.SymDense // the variance of e[t]
}

// Terms counts the deterministic terms of a model.
type Terms struct {
	Restricted   int // n_D, those inside the cointegrating relations
	Unrestricted int // n_d, the powers of t outside them
	Seasons      int // seasons a year if there are centred dummies, else 0
}

// shape gives the number of series, the rank and the number of lags in levels.
func (m Model) shape() (p, r, k int) {
	if m.Alpha != nil {
		_, r = m.Alpha.Dims()
	}
	return m.Omega.SymmetricDim(), r, len(m.Gamma) + 1
}

// A Calculator computes corrections. It keeps its scratch space, so that only
// the first call at a given size allocates; no result depends on earlier calls.
// The zero value is ready for use, by one goroutine at a time.
type Calculator struct {
	scratch
	sections []section
}

// state is the stationary part of a model, Y[t] = P Y[t-1] + Q e[t], where Y[t]
// stacks beta'X[t], dX[t], ..., dX[t-k+2].
type state struct {
	p, q  matrix
	alpha matrix
}

// Explosive reports whether the stationary state of m has a root outside the
// unit circle. A root within about 1e-9 of the circle counts as on it.
func (c *Calculator) Explosive(m Model) bool {
	c.reset()
	power := c.stack(c.parameters(m)).p
	n := power.rows
	next := c.zeros(n, n)
	// A power of P with norm below one proves that every root is inside; one
	// whose trace exceeds n proves that some root is outside. Squaring reaches
	// either proof sooner than an eigenvalue routine.
	for range 32 {
		if inner(power, power) < 1 {
			return false
		}
		if !(math.Abs(power.trace()) <= float64(2*n)) {
			return true
		}
		next.clear()
		next.addProduct(1, power, power)
		power, next = next, power
	}
	return false
}

// parameters copies alpha, beta' and (Gamma[1], ..., Gamma[k-1]) into scratch.
func (c *Calculator) parameters(m Model) (alpha, betaT, gamma matrix) {
	p, r, _ := m.shape()
	alpha, betaT = c.zeros(p, r), c.zeros(r, p)
	for i := range p {
		for j := range r {
			alpha.row(i)[j] = m.Alpha.At(i, j)
			betaT.row(j)[i] = m.Beta.At(i, j)
		}
	}
	return alpha, betaT, c.sideBySide(p, m.Gamma)
}

// sideBySide copies p x p matrices into one with p rows.
func (c *Calculator) sideBySide(p int, blocks []*mat.Dense) matrix {
	all := c.zeros(p, p*len(blocks))
	for j, block := range blocks {
		for i := range p {
			copy(all.row(i)[j*p:(j+1)*p], block.RawRowView(i))
		}
	}
	return all
}

// stack builds the state
//
//	P = | I + beta'alpha  beta'Gamma |    Q = | beta' |
//	    | alpha           Gamma      |        | I     |
//	    | 0               I  0       |        | 0     |
func (c *Calculator) stack(alpha, betaT, gamma matrix) state {
	p, r := alpha.rows, alpha.cols
	n := r + gamma.cols
	s := state{p: c.zeros(n, n), q: c.zeros(n, p), alpha: alpha}
	coefficients := c.zeros(p, n)
	coefficients.columns(0, r).set(alpha)
	coefficients.columns(r, n).set(gamma)
	s.p.band(0, r).addProduct(1, betaT, coefficients)
	s.p.band(0, r).addIdentity(1)
	s.q.band(0, r).set(betaT)
	if n > r {
		s.p.band(r, r+p).set(coefficients)
		s.p.band(r+p, n).columns(r, n).addIdentity(1)
		s.q.band(r, r+p).addIdentity(1)
	}
	return s
}

// standardState builds the state in coordinates where Omega = I and beta is
// orthonormal. No correction depends on the coordinates, and in these neither
// the units of the series nor the normalisation of beta costs digits. The span
// of the first s cointegrating vectors and that of the last q equations stay
// as they were, for every s and q.
func (c *Calculator) standardState(m Model) (state, error) {
	raw, rawBetaT, gamma := c.parameters(m)
	root, err := c.upperRoot(m.Omega)
	if err != nil {
		return state{}, err
	}
	betaT := c.zeros(rawBetaT.rows, rawBetaT.cols)
	betaT.addProduct(1, rawBetaT, root)
	lower, err := c.orthonormalise(betaT)
	if err != nil {
		return state{}, err
	}
	alpha := c.zeros(raw.rows, raw.cols)
	alpha.addProduct(1, raw, lower)
	backSubstitute(root, alpha)
	return c.stack(alpha, betaT, c.whiten(gamma, root)), nil
}

// whiten replaces each square block A of blocks by root^-1 A root.
func (c *Calculator) whiten(blocks, root matrix) matrix {
	p := root.rows
	out := c.zeros(p, blocks.cols)
	for j := 0; j < blocks.cols; j += p {
		out.columns(j, j+p).addProduct(1, blocks.columns(j, j+p), root)
	}
	backSubstitute(root, out)
	return out
}

// finite passes on a result that is a number.
func finite(x float64) (float64, error) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, ErrSingular
	}
	return x, nil
}
