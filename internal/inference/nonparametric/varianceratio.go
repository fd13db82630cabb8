package nonparametric

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// VarianceRatio holds the tests of Breitung (2002). With u the detrended series
// and U their running sums, they compare A = Σ uu' with B = Σ UU'.
type VarianceRatio struct {
	// Terms is 0 for raw series, 1 to demean and 2 to detrend them.
	Terms int

	fixed, sums regress.Columns
	fit         regress.LeastSquares
	moments     mat.SymDense
}

// UnitRoot returns B / (T² A) for one series. Small values reject a unit root.
func (v *VarianceRatio) UnitRoot(y *mat.Dense) (float64, error) {
	lambda, err := v.Trends(y, 1)
	return 1 / lambda, err
}

// Trends returns T² times the sum of the q smallest roots of |λB - A| = 0. Large
// values reject q common trends in favour of fewer.
func (v *VarianceRatio) Trends(y *mat.Dense, q int) (float64, error) {
	rows, variables := y.Dims()
	// Detrending through the joint factorization refuses series that are, to
	// rounding, deterministic or combinations of each other.
	v.fixed.Reset(0, rows).Polynomial(v.Terms).Lags(y, 0, 0)
	if err := v.fit.Fit(v.sums.Reset(0, rows), &v.fixed); err != nil {
		return 0, err
	}
	// The roots do not change when u is replaced by an orthonormal basis of its
	// span, and then A is the identity.
	for j := range variables {
		var sum float64
		col := v.sums.Add()
		for t, u := range v.fit.Basis(v.Terms + j) {
			sum += u
			col[t] = sum
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(regress.Moments(&v.moments, &v.sums, rows*rows), false) {
		return 0, regress.ErrNotFinite
	}
	var lambda float64
	for _, value := range eigen.RawValues()[variables-q:] {
		lambda += 1 / value
	}
	return lambda, nil
}
