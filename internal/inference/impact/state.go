// Package impact computes the impact factors of Omtzigt (2003, chapter 6): the
// effect of a change in today's state on the sum of all later forecasts.
//
// The model is written as a stationary recursion s_t = A s_{t-1} + J e_t with
// J = (I : 0)'. The impact factors are F = A + A^2 + ... = (I - A)^-1 - I.
package impact

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// ErrUnitRoot is returned when the state keeps a unit or explosive root, so that
// the forecasts have no finite sum.
var ErrUnitRoot = errors.New("the state has a unit root: impact factors need the right integration indices")

// state is the part of the recursion that the cointegration parameters fix.
// The first p elements of the state follow a regression with coefficients G on
// the regressors H's_{t-1}; the others follow identities. So A = (G H' ; L).
type state struct {
	// regressors is H'.
	regressors *mat.Dense
	// identities is A with zeros in place of its first p rows.
	identities *mat.Dense
}

// stationaryState is (x_t, ..., x_{t-k+1}), which is its own set of regressors.
func stationaryState(p, lags int) state {
	s := newState(p*lags, p*lags)
	putIdentity(s.regressors, 0, 0, p*lags, 1)
	putIdentity(s.identities, p, 0, p*(lags-1), 1)
	return s
}

// i1State is (dx_t, beta'x_{t-1}, dx_{t-1}, ..., dx_{t-k+2}) of equation 6.6.
// The regressors are beta'x_{t-1} and dx_{t-1}, ..., dx_{t-k+1}.
func i1State(p, lags int, beta *mat.Dense) state {
	r := estimators.Width(beta)
	s := newState(r+p*(lags-1), p+r+p*max(lags-2, 0))
	if r > 0 {
		put(s.regressors, 0, 0, beta.T())
		putIdentity(s.regressors, 0, p, r, 1)
		put(s.identities, p, 0, beta.T())
		putIdentity(s.identities, p, p, r, 1)
	}
	s.addLags(p, lags-1, r, p+r)
	return s
}

// i2State is that of equation 6.11,
//
//	(d2x_t, tau'dx_{t-1}, beta'x_{t-2} + delta beta_2'dx_{t-1}, d2x_{t-1}, ..., d2x_{t-k+3}),
//
// with tau = (beta, beta_1) and multi = delta beta_2'. The regressors are
// beta'x_{t-1} + multi dx_{t-1}, tau'dx_{t-1} and d2x_{t-1}, ..., d2x_{t-k+2}.
func i2State(p, lags, r int, tau, multi *mat.Dense) state {
	n := estimators.Width(tau)
	s := newState(r+n+p*(lags-2), p+n+r+p*max(lags-3, 0))
	if n > 0 {
		put(s.regressors, r, 0, tau.T())
		putIdentity(s.regressors, r, p, n, 1)
		put(s.identities, p, 0, tau.T())
		putIdentity(s.identities, p, p, n, 1)
	}
	if r > 0 {
		var onNewest mat.Dense
		onNewest.Add(tau.Slice(0, p, 0, r).T(), multi)
		put(s.regressors, 0, 0, &onNewest)
		putIdentity(s.regressors, 0, p, r, 2)
		putIdentity(s.regressors, 0, p+n, r, 1)
		put(s.identities, p+n, 0, multi)
		putIdentity(s.identities, p+n, p, r, 1)
		putIdentity(s.identities, p+n, p+n, r, 1)
	}
	s.addLags(p, lags-2, r+n, p+n+r)
	return s
}

func newState(regressors, size int) state {
	s := state{identities: mat.NewDense(size, size, nil)}
	if regressors > 0 {
		s.regressors = mat.NewDense(regressors, size, nil)
	}
	return s
}

// addLags makes n lags of the state's first p elements regressors, from the
// given one on. All but the first lag are kept in the state from element kept on.
func (s state) addLags(p, n, regressor, kept int) {
	if n > 0 {
		putIdentity(s.regressors, regressor, 0, p, 1)
	}
	if n > 1 {
		putIdentity(s.regressors, regressor+p, kept, p*(n-1), 1)
		putIdentity(s.identities, kept, 0, p, 1)
		putIdentity(s.identities, kept+p, kept, p*(n-2), 1)
	}
}

// transition returns A for the coefficients g, which has a row for each
// equation and is nil if there are no regressors.
func (s state) transition(g *mat.Dense) *mat.Dense {
	a := mat.DenseCopyOf(s.identities)
	if g != nil {
		put(a, 0, 0, estimators.Product(g, s.regressors))
	}
	return a
}

// trueFactors is factors for given parameters, whose forecasts must have a sum.
// An estimate is let pass with an explosive root, as any estimate may be far off.
func (s state) trueFactors(g *mat.Dense) (*mat.Dense, error) {
	roots, err := estimators.Roots(s.transition(g))
	if err != nil || cmplx.Abs(roots[0]) > 1-1e-7 {
		return nil, ErrUnitRoot
	}
	return s.factors(g)
}

// factors returns F for the coefficients g.
func (s state) factors(g *mat.Dense) (*mat.Dense, error) {
	size, _ := s.identities.Dims()
	gap := estimators.Identity(size)
	gap.Sub(gap, s.transition(g))
	var k mat.Dense
	if err := k.Inverse(gap); err != nil {
		return nil, ErrUnitRoot
	}
	k.Sub(&k, estimators.Identity(size))
	return &k, nil
}

// standardErrors follows theorem 13: with K = F + I and M the moments of the regressors,
//
//	var F_ij = (K J Omega J' K')_ii (K' H M^-1 H' K)_jj.
func (s state) standardErrors(f *mat.Dense, omega, inverseMoments mat.Matrix) *mat.Dense {
	size, _ := f.Dims()
	se := mat.NewDense(size, size, nil)
	if s.regressors == nil {
		return se
	}
	p, _ := omega.Dims()
	k := estimators.Identity(size)
	k.Add(k, f)
	rows := deviations(k.Slice(0, size, 0, p).(*mat.Dense), omega)
	cols := deviations(estimators.Product(k.T(), s.regressors.T()), inverseMoments)
	se.Outer(1, rows, cols)
	return se
}

// deviations returns the roots of the diagonal of a v a'.
func deviations(a *mat.Dense, v mat.Matrix) *mat.VecDense {
	n, _ := a.Dims()
	d := mat.NewVecDense(n, nil)
	for i := range n {
		d.SetVec(i, math.Sqrt(math.Max(0, mat.Inner(a.RowView(i), v, a.RowView(i)))))
	}
	return d
}
