// Package wald tests values of estimates that are normal or mixed normal in the limit.
package wald

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ErrSingular occurs when some combination of the tested estimates has no variance.
var ErrSingular = errors.New("the covariance of the tested coefficients is singular")

// Test is a statistic with a chi-squared limit.
type Test struct {
	Statistic float64
	DF        int
}

// PValue returns the upper tail of the limit.
func (t Test) PValue() float64 { return distuv.ChiSquared{K: float64(t.DF)}.Survival(t.Statistic) }

// Of returns d' V^-1 d for the distance d of some estimates from their values
// under the null, and their covariance V.
func Of(distance []float64, covariance mat.Matrix) (Test, error) {
	// Working with correlations makes the verdict on singularity free of units.
	n := len(distance)
	d, correlation := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for i := range n {
		se := math.Sqrt(covariance.At(i, i))
		if !(se > 0) {
			return Test{}, ErrSingular
		}
		d.SetVec(i, distance[i]/se)
		for j := range i + 1 {
			correlation.SetSym(j, i, covariance.At(i, j)/se/math.Sqrt(covariance.At(j, j)))
		}
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	if !factor.Factorize(correlation) || factor.SolveVecTo(&solved, d) != nil {
		return Test{}, ErrSingular
	}
	return Test{Statistic: mat.Dot(d, &solved), DF: n}, nil
}

// TwoSided returns the p-value of a standard normal t-ratio.
func TwoSided(ratio float64) float64 { return math.Erfc(math.Abs(ratio) / math.Sqrt2) }
