package structural

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrLongRun occurs when the kernel estimate that Modified inverts is singular.
var ErrLongRun = errors.New("the long-run covariance of the differences is singular")

// correction is the memory of Modified.
type correction struct {
	series           regress.Columns
	centred, reduced regress.LeastSquares
}

// modify turns the 2SLS estimate and residuals into the modified ones. With X
// written as (W_-k, dW_-1, ..., dW_-(k-1)), the block W_-k'y of X'y loses
//
//	c = (W_-k'V - T Delta) Omega_vv^-1 Omega_ve,
//
// where V = dW_-k, e holds the 2SLS residuals, Omega is a long-run covariance
// and Delta = sum_{j>=0} E v_{t-j} v_t'. That is the bias of W_-k'V / T, and the
// transpose of Delta as Hsiao's equation 5.5 defines it.
func (f *Fitter) modify(delta []float64, p Problem, w *mat.Dense, deterministic mat.Matrix) error {
	rows, m := w.Dims()
	periods := rows - p.Initial()
	f.series.Reset(p.Initial(), rows).Differences(w, p.Lags, p.Lags).Append(f.fit.Residuals()).Lags(w, p.Lags, p.Lags)
	if err := f.centred.Fit(&f.series, deterministic); err != nil {
		return err
	}
	series := f.centred.Residuals()
	bandwidth := p.Bandwidth
	if bandwidth == 0 {
		bandwidth = int(math.Sqrt(float64(periods)))
	}
	oneSided := weightedProducts(series, m+1, bandwidth)
	twoSided := mat.NewSymDense(m+1, nil)
	excess := mat.NewDense(m, m, nil)
	for i := range m + 1 {
		for j := range m + 1 {
			twoSided.SetSym(i, j, oneSided.At(i, j)+oneSided.At(j, i)-regress.Dot(series.Col(i), series.Col(j)))
			if i < m && j < m {
				excess.Set(i, j, regress.Dot(series.Col(m+1+i), series.Col(j))-oneSided.At(i, j))
			}
		}
	}
	var factor mat.Cholesky
	var slope, c, zc, shift mat.VecDense
	withError := mat.NewVecDense(m, mat.Col(nil, m, twoSided)[:m])
	if !factor.Factorize(twoSided.SliceSym(0, m)) || factor.SolveVecTo(&slope, withError) != nil {
		return ErrLongRun
	}
	c.MulVec(excess, &slope)

	// delta moves by -(Z'PZ)^-1 Z'X (X'X)^-1 (c', 0)'.
	if err := f.reduced.Fit(&f.z, &f.x); err != nil {
		return err
	}
	_, regressors := f.z.Dims()
	zc.MulVec(f.reduced.Coefficients().Slice(0, m, 0, regressors).T(), &c)
	shift.MulVec(f.fit.Inverse(), &zc)
	for i := range delta {
		delta[i] -= shift.AtVec(i)
	}
	for j := range regressors {
		floats.AddScaled(f.fit.Residuals().Col(0), shift.AtVec(j), f.z.Col(j))
	}
	return nil
}

// weightedProducts returns sum_{j>=0} parzen(j/bandwidth) sum_t u_{t-j} u_t' for
// the first n columns of u.
func weightedProducts(u *regress.Columns, n, bandwidth int) *mat.Dense {
	periods, _ := u.Dims()
	sums := mat.NewDense(n, n, nil)
	for lag := range min(bandwidth, periods) {
		weight := parzen(float64(lag) / float64(bandwidth))
		for i := range n {
			for j := range n {
				sums.Set(i, j, sums.At(i, j)+weight*regress.Dot(u.Col(i)[:periods-lag], u.Col(j)[lag:]))
			}
		}
	}
	return sums
}

// parzen is Parzen's kernel for x from 0 to 1.
func parzen(x float64) float64 {
	if x <= 0.5 {
		return 1 - 6*x*x*(1-x)
	}
	return 2 * (1 - x) * (1 - x) * (1 - x)
}
