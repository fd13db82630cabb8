package system

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrSingular occurs when the sample says nothing about some combination of the coefficients.
var ErrSingular = errors.New("singular: the coefficients are not identified in this sample")

// inverse inverts a positive definite matrix by way of its correlations, so
// that the units of the data do not make it look singular.
func inverse(a mat.Matrix) (*mat.SymDense, error) {
	n, _ := a.Dims()
	result := mat.NewSymDense(n, nil)
	rescale := func(from mat.Matrix) {
		for i := range n {
			for j := i; j < n; j++ {
				result.SetSym(i, j, from.At(i, j)/math.Sqrt(a.At(i, i))/math.Sqrt(a.At(j, j)))
			}
		}
	}
	rescale(a)
	var factor mat.Cholesky
	if !factor.Factorize(result) || !(factor.Cond() < 1e14) || factor.InverseTo(result) != nil {
		return nil, ErrSingular
	}
	rescale(result)
	return result, nil
}

// shortRun appends z2 to the regressors.
func shortRun(z *regress.Columns, fit *estimators.Fit) *regress.Columns {
	if fit.Z2 != nil {
		z.Append(fit.Z2)
	}
	return z
}
