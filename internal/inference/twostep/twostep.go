// Package twostep is Johansen's two-step analysis of the I(2) model, with linear
// trends in all directions and no quadratic ones (Rahbek, Kongsted and Jørgensen
// 1999), as Omtzigt (2003, chapter 7) uses it.
//
// The first step is the I(1) analysis with a restricted trend. It gives the
// eigenvalues l and, at rank r, alpha and beta. The second is the reduced rank
// regression
//
//	alpha_perp'd2x[t]  on  beta_perp'(dx[t-1], 1)  given  beta'(dx[t-1], 1), d2x[t-1], ..., d2x[t-k+2]
//
// and any seasonal dummies and exogenous series. It gives the eigenvalues m.
// With s trends that are I(1) and p - r - s that are I(2),
//
//	S(r, s) = -T sum_{i>r} log(1 - l_i) - T sum_{i>s} log(1 - m_i).
package twostep

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrSingular occurs when the second step fits some combination of its equations exactly.
var ErrSingular = errors.New("singular: the second step leaves no error in some direction")

// Check returns an error unless the analysis applies to the model.
func Check(model estimators.Model) error {
	if model.Deterministic != estimators.RestrictedTrend {
		return errors.New("the I(2) model needs deterministic: restricted-trend")
	}
	if model.Extended() {
		return errors.New("the I(2) model takes no weakly exogenous series, restricted series or breaks")
	}
	if model.Lags < 2 {
		return errors.New("the I(2) model needs at least 2 lags")
	}
	return nil
}

// Analysis is the outcome of both steps at one rank r, which is below p.
type Analysis struct {
	// First is the estimate of the first step.
	First *estimators.Estimate
	// Statistics holds S(r, s) for s from 0 to p - r.
	Statistics []float64
	// Directions is (p + 1) x (p - r). With beta, its first s columns span the
	// combinations of x and the trend that are at most I(1).
	Directions *mat.Dense
}

// Analyzer keeps its memory between analyses. The zero value is ready for use.
type Analyzer struct {
	y, x regress.Columns
	ls   regress.LeastSquares
}

// Analyze takes both steps, for a model that passes Check.
func (a *Analyzer) Analyze(fit *estimators.Fit, rank int) (Analysis, error) {
	first, err := fit.ML(estimators.Restriction{Rank: rank})
	if err != nil {
		return Analysis{}, err
	}
	p, n := fit.P(), fit.P()-rank
	alphaPerp, rotation := estimators.Identity(p), estimators.Identity(p+1)
	if rank > 0 {
		_, alphaPerp = estimators.Bases(first.Alpha)
		span, complement := estimators.Bases(first.Beta)
		rotation.Augment(span, complement)
	}
	differences := Difference(fit)
	var left, right mat.Dense
	left.Mul(differences.Second, alphaPerp)
	right.Mul(differences.Lagged, rotation)
	a.y.Reset(0, fit.T).Append(&left)
	a.x.Reset(0, fit.T).Append(differences.Terms).Append(differences.LaggedSecond).Append(&right)
	if err := a.ls.Fit(&a.y, &a.x); err != nil {
		return Analysis{}, err
	}
	squares, vectors, err := a.reduce(n + 1)
	if err != nil {
		return Analysis{}, err
	}
	analysis := Analysis{First: first, Statistics: make([]float64, n+1), Directions: &mat.Dense{}}
	analysis.Directions.Mul(rotation.Slice(0, p+1, rank, p+1), vectors)
	for _, l := range fit.Eigenvalues()[rank:] {
		analysis.Statistics[n] -= float64(fit.T) * math.Log1p(-l)
	}
	for s := n - 1; s >= 0; s-- {
		analysis.Statistics[s] = analysis.Statistics[s+1] + float64(fit.T)*math.Log1p(squares[s])
	}
	return analysis, nil
}

// reduce solves the reduced rank problem for the last regressors of the fit in
// a.ls. With B their coefficients, V their block of (X'X)^-1 and E the
// residuals, it returns the roots m/(1 - m) of |x E'E - B'V^-1 B| = 0, largest
// first, and the matching combinations of those regressors.
func (a *Analyzer) reduce(last int) (squares []float64, vectors *mat.Dense, err error) {
	all, equations := a.ls.Coefficients().Dims()
	var ofErrors, ofInverse mat.Cholesky
	if !ofErrors.Factorize(a.ls.Covariance(1)) || !ofInverse.Factorize(a.ls.Inverse().SliceSym(all-last, all)) {
		return nil, nil, ErrSingular
	}
	var e, v mat.TriDense
	if e.InverseTri(ofErrors.RawU()) != nil || v.InverseTri(ofInverse.RawU()) != nil {
		return nil, nil, ErrSingular
	}
	var whitened, u mat.Dense
	whitened.Product(v.T(), a.ls.Coefficients().Slice(all-last, all, 0, equations), &e)
	var svd mat.SVD
	if !svd.Factorize(&whitened, mat.SVDThinU) {
		return nil, nil, ErrSingular
	}
	svd.UTo(&u)
	vectors = &mat.Dense{}
	vectors.Mul(ofInverse.RawU().T(), &u)
	squares = svd.Values(nil)
	for i := range squares {
		squares[i] *= squares[i]
	}
	return squares, vectors, nil
}

// Differences are the series of the I(2) model, with a row for each period.
type Differences struct {
	// Second is d2x[t], and Lagged is (dx[t-1], 1).
	Second, Lagged *mat.Dense
	// LaggedSecond is d2x[t-1], ..., d2x[t-k+2], and Terms holds the seasonal
	// dummies and exogenous series. Either may have no columns.
	LaggedSecond, Terms *regress.Columns
}

// Difference rearranges the regression of a model that passes Check.
func Difference(fit *estimators.Fit) Differences {
	p, terms := fit.P(), len(fit.PhiNames())
	lag := func(j int) mat.Matrix { return fit.Z2.Slice(0, fit.T, terms+(j-1)*p, terms+j*p) }
	d := Differences{
		Second: &mat.Dense{}, Lagged: &mat.Dense{},
		LaggedSecond: new(regress.Columns).Reset(0, fit.T), Terms: new(regress.Columns).Reset(0, fit.T),
	}
	d.Second.Sub(fit.DX, lag(1))
	d.Lagged.Augment(lag(1), fit.Z2.Slice(0, fit.T, 0, 1))
	for j := 1; j <= fit.Lags-2; j++ {
		var second mat.Dense
		second.Sub(lag(j), lag(j+1))
		d.LaggedSecond.Append(&second)
	}
	for j := 1; j < terms; j++ {
		d.Terms.Lag(fit.Z2, j, 0)
	}
	return d
}
