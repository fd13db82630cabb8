package impact

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
)

var (
	// ErrNormalization occurs when beta_1 has no basis of the form that I2 asks for.
	ErrNormalization = errors.New("beta_1 cannot be normalised on the variables after the first r")
	// ErrTrends occurs when given parameters have another number of I(1) trends.
	ErrTrends = errors.New("the parameters have another number of I(1) trends")
)

// I2 estimates the factors of the I(2) model with s trends that are I(1). It
// treats the two-step estimates of beta, beta_1 and delta as known. The state is
//
//	(d2x_t, beta'dx_{t-1}, beta_1'dx_{t-1}, beta'x_{t-2} + delta beta_2'dx_{t-1}, d2x_{t-1}, ...).
//
// The first r rows of beta are the identity. So are the next s rows of beta_1,
// which is orthogonal to beta.
func (e *Estimator) I2(fit *estimators.Fit, analysis twostep.Analysis, s int) (Factors, error) {
	p, first := fit.P(), *analysis.First
	if err := first.Normalize(); err != nil {
		return Factors{}, err
	}
	tau, multi, err := relations(&first, analysis.Directions, s)
	if err != nil {
		return Factors{}, err
	}
	differences := twostep.Difference(fit)
	lagged := differences.Lagged.Slice(0, fit.T, 0, p)
	e.x.Reset(0, fit.T)
	if multi != nil {
		equilibrium := estimators.Product(fit.Z1, first.Beta)
		equilibrium.Add(equilibrium, estimators.Product(lagged, multi.T()))
		e.x.Append(equilibrium)
	}
	if tau != nil {
		e.x.Append(estimators.Product(lagged, tau))
	}
	e.x.Append(differences.LaggedSecond)
	return e.regress(i2State(p, fit.Lags, estimators.Width(first.Beta), tau, multi), differences.Second, fit)
}

// OfI2 returns the factors of an I(2) model with the given parameters, which
// have at least two lags and a rank below p.
func OfI2(e *estimators.Estimate, s int) (*mat.Dense, error) {
	p, r := e.Omega.SymmetricDim(), estimators.Width(e.Beta)
	gamma := impactMatrix(e)
	// alpha_perp' Gamma beta_perp has rank s, and its rows span beta_1.
	var svd mat.SVD
	reduced := estimators.Product(annihilator(e.Alpha, p), gamma, annihilator(top(e.Beta, p), p))
	if !svd.Factorize(reduced, mat.SVDThinV) {
		return nil, ErrTrends
	}
	values, zero := svd.Values(nil), 1e-9*(1+mat.Norm(gamma, 2))
	if s > 0 && values[s-1] < zero || s < p && values[s] >= zero {
		return nil, ErrTrends
	}
	var directions mat.Dense
	svd.VTo(&directions)
	tau, multi, err := relations(e, &directions, s)
	if err != nil {
		return nil, err
	}
	g := e.Alpha
	if tau != nil {
		g = estimators.Beside(g, estimators.Product(gamma, leftInverse(tau).T()))
	}
	for lag := 1; lag < len(e.Gamma); lag++ {
		upsilon := mat.NewDense(p, p, nil)
		for _, later := range e.Gamma[lag:] {
			upsilon.Sub(upsilon, later)
		}
		g = estimators.Beside(g, upsilon)
	}
	return i2State(p, len(e.Gamma)+1, r, tau, multi).trueFactors(g)
}

// relations returns tau = (beta, beta_1) and delta beta_2', which is the part of
// (alpha'alpha)^-1 alpha' Gamma that is orthogonal to tau. With beta, the first s
// directions span tau.
func relations(e *estimators.Estimate, directions *mat.Dense, s int) (tau, multi *mat.Dense, err error) {
	p, r := e.Omega.SymmetricDim(), estimators.Width(e.Beta)
	tau = top(e.Beta, p)
	if s > 0 {
		beta1 := estimators.Product(annihilator(tau, p), directions.Slice(0, p, 0, s))
		var inverse mat.Dense
		if inverse.Inverse(beta1.Slice(r, r+s, 0, s)) != nil || !(mat.Norm(&inverse, 2)*mat.Norm(beta1, 2) < 1e12) {
			return nil, nil, ErrNormalization
		}
		tau = estimators.Beside(tau, estimators.Product(beta1, &inverse))
	}
	if r > 0 {
		multi = estimators.Product(estimators.Product(leftInverse(e.Alpha), impactMatrix(e)), annihilator(tau, p))
	}
	return tau, multi, nil
}

// impactMatrix is Gamma = Gamma_1 + ... + Gamma_{k-1} - I, the coefficient of dx_{t-1} in d2x_t.
func impactMatrix(e *estimators.Estimate) *mat.Dense {
	sum := estimators.Identity(e.Omega.SymmetricDim())
	sum.Scale(-1, sum)
	for _, gamma := range e.Gamma {
		sum.Add(sum, gamma)
	}
	return sum
}
