// Package relation estimates cointegrating relations without a model of the whole
// system. The regressions fit one relation,
//
//	y[t] = g'x[t] + deterministic terms + u[t],
//
// where y is the first column of a sample and x has the others.
package relation

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/longrun"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrLongRun occurs when the differences of x have a singular long-run covariance.
var ErrLongRun = errors.New("the long-run covariance of the regressors' differences is singular")

// Estimate holds g with its covariance.
type Estimate struct {
	Slopes     []float64
	Covariance *mat.SymDense
}

// Regression fits one relation, and keeps its memory between fits.
type Regression struct {
	// Terms is 0 for no deterministic term, 1 for a constant, and 2 for a constant and a trend.
	Terms  int
	Kernel longrun.Kernel
	// Bandwidth counts autocovariances. If it is nil, Rule chooses one in each sample.
	Bandwidth *float64
	Rule      longrun.Rule

	y, x, z regress.Columns
	ls      regress.LeastSquares
}

// levels sets up the static regression on the rows first to end - 1, and returns the number of slopes.
func (r *Regression) levels(sample *mat.Dense, first, end int) int {
	r.y.Reset(first, end).Lag(sample, 0, 0)
	x := regressors(sample)
	r.x.Reset(first, end).Lags(x, 0, 0).Polynomial(r.Terms)
	return estimators.Width(x)
}

func regressors(sample *mat.Dense) *mat.Dense {
	rows, columns := sample.Dims()
	return sample.Slice(0, rows, 1, columns).(*mat.Dense)
}

// leading returns the first n coefficients of the last fit, for errors of the given variance.
func (r *Regression) leading(n int, variance float64) Estimate {
	e := Estimate{Slopes: mat.Col(nil, 0, r.ls.Coefficients())[:n], Covariance: &mat.SymDense{}}
	e.Covariance.ScaleSym(variance, r.ls.Inverse().SliceSym(0, n))
	return e
}

func (r *Regression) longRun(z *regress.Columns) longrun.Covariance {
	if r.Bandwidth != nil {
		return r.Kernel.Covariance(z, *r.Bandwidth)
	}
	return r.Kernel.Covariance(z, r.Rule.Bandwidth(r.Kernel, z))
}

// Static is least squares in levels (Engle and Granger 1987). Its covariance is
// the textbook one, which holds only if u is white noise and independent of x.
func (r *Regression) Static(sample *mat.Dense) (Estimate, error) {
	rows, _ := sample.Dims()
	n := r.levels(sample, 0, rows)
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return Estimate{}, err
	}
	return r.leading(n, r.ls.SumOfSquares(0)/float64(rows)), nil
}

// FullyModified is the FM-OLS of Phillips and Hansen (1990). With u the static
// residuals, v = dx, Z = (x, terms) and c = Omega_vv^-1 Omega_vu, it is
//
//	(Z'Z)^-1 [Z'(y - v c) - T (Lambda_vu - Lambda_vv c, 0)]
//
// on all rows but the first, with the covariance (Omega_uu - Omega_uv c) (Z'Z)^-1.
// If the relation has a trend, v is less the slope of x's fitted trend.
func (r *Regression) FullyModified(sample *mat.Dense) (Estimate, error) {
	rows, _ := sample.Dims()
	if err := r.innovations(sample); err != nil {
		return Estimate{}, err
	}
	n := r.levels(sample, 1, rows)
	covariance := r.longRun(&r.z)
	withU := mat.NewVecDense(n, mat.Col(nil, n, covariance.TwoSided)[:n])
	root, err := regress.NewRoot(covariance.TwoSided.SliceSym(0, n))
	if err != nil {
		return Estimate{}, ErrLongRun
	}
	c := mat.Col(nil, 0, root.Solve(withU))
	y, bias := r.y.Col(0), make([]float64, n)
	for j := range n {
		for t, v := range r.z.Col(j) {
			y[t] -= v * c[j]
		}
		lambda := covariance.OneSided.RawRowView(j)
		bias[j] = float64(rows-1) * (lambda[n] - regress.Dot(lambda[:n], c))
	}
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return Estimate{}, err
	}
	e := r.leading(n, covariance.TwoSided.At(n, n)-regress.Dot(withU.RawVector().Data, c))
	inverse := r.ls.Inverse()
	for j := range n {
		e.Slopes[j] -= regress.Dot(bias, mat.Col(nil, j, inverse))
	}
	return e, nil
}

// innovations sets z to (v, u).
func (r *Regression) innovations(sample *mat.Dense) error {
	rows, _ := sample.Dims()
	x := regressors(sample)
	r.z.Reset(1, rows).Differences(x, 0, 0)
	if r.Terms == 2 {
		if err := r.ls.Fit(x, r.x.Reset(0, rows).Polynomial(2)); err != nil {
			return err
		}
		for j := range estimators.Width(x) {
			v := r.z.Col(j)
			for t := range v {
				v[t] -= r.ls.Coefficient(1, j)
			}
		}
	}
	r.levels(sample, 0, rows)
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return err
	}
	r.z.Series(r.ls.Residuals().Col(0), 0)
	return nil
}

// Dynamic is the dynamic OLS of Saikkonen (1991) and Stock and Watson (1993). It
// adds dx[t+leads], ..., dx[t-lags] to the static regression, and so loses the first
// lags + 1 rows and the last leads. The covariance is Omega_uu (Z'Z)^-1.
func (r *Regression) Dynamic(sample *mat.Dense, leads, lags int) (Estimate, error) {
	rows, _ := sample.Dims()
	n := r.levels(sample, lags+1, rows-leads)
	r.x.Differences(regressors(sample), -leads, lags)
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return Estimate{}, err
	}
	return r.leading(n, r.longRun(r.ls.Residuals()).TwoSided.At(0, 0)), nil
}

// ADL solves an autoregressive distributed lag model for the long run (Bårdsen
// 1989). It regresses dy[t] on y[t-1], x[t-1], dx[t] and lags - 1 lags of both
// differences. Then g = -b_x/b_y, with a covariance by the delta method.
func (r *Regression) ADL(sample *mat.Dense, lags int) (Estimate, error) {
	rows, columns := sample.Dims()
	r.y.Reset(lags, rows).Difference(sample, 0, 0)
	r.x.Reset(lags, rows).Lags(sample, 1, 1).Differences(regressors(sample), 0, 0)
	r.x.Differences(sample, 1, lags-1).Polynomial(r.Terms)
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return Estimate{}, err
	}
	b, n := r.leading(columns, r.ls.SumOfSquares(0)/float64(rows-lags)), columns-1
	e := Estimate{Slopes: make([]float64, n)}
	jacobian := mat.NewDense(n, columns, nil)
	for j := range n {
		e.Slopes[j] = -b.Slopes[j+1] / b.Slopes[0]
		jacobian.Set(j, 0, -e.Slopes[j]/b.Slopes[0])
		jacobian.Set(j, j+1, -1/b.Slopes[0])
	}
	e.Covariance = mat.NewSymDense(n, estimators.Product(jacobian, b.Covariance, jacobian.T()).RawMatrix().Data)
	return e, nil
}
