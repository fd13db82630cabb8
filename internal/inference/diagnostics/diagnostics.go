// Package diagnostics tests the errors of a fitted model for autocorrelation,
// non-normality and ARCH, and its coefficients for constancy.
//
// There are n equations on T periods, with K regressors in each. In a VECM the
// regressors hold beta'z1 and not the levels, so beta counts as known.
package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Shape is all that the distributions of the tests depend on.
type Shape struct {
	Periods, Equations, Regressors int
	// Dynamic counts the relations and the lagged differences among the regressors.
	Dynamic int
}

// ShapeOf returns that of a model at a rank. At full rank it is the VAR in levels.
func ShapeOf(m estimators.Model, rank, T int) Shape {
	s := Shape{Periods: T, Equations: m.P(), Regressors: m.ShortRun() + rank, Dynamic: m.P()*(m.Lags-1) + rank}
	if rank == m.P() {
		s.Regressors += m.Q() - m.P()
	}
	return s
}

// Regression is a fitted model. It keeps its memory between fits, and its zero value is ready for Load.
type Regression struct {
	Shape

	x, e regress.Columns
	// root is that of E'E, and z has the residuals E L^-T, whose moments are the identity.
	root regress.Root
	z    regress.Columns

	left, right regress.Columns
	ls          regress.LeastSquares
}

// Load fits the model at a rank.
func (r *Regression) Load(fit *estimators.Fit, rank int) error {
	r.Shape = ShapeOf(fit.Model, rank, fit.T)
	r.x.Reset(0, fit.T)
	if fit.Z2 != nil {
		r.x.Append(fit.Z2)
	}
	if rank == fit.P() {
		r.x.Append(fit.Z1)
	} else if rank > 0 {
		maximum, err := fit.Maximize(estimators.Restriction{Rank: rank})
		if err != nil {
			return err
		}
		r.x.Append(estimators.Product(fit.Z1, maximum.Beta))
	}
	if err := r.ls.Fit(fit.DX, &r.x); err != nil {
		return err
	}
	r.e.Reset(0, fit.T).Append(r.ls.Residuals())
	var err error
	r.root, err = regress.NewRoot(r.ls.Covariance(1))
	if err == nil {
		r.z.Reset(0, fit.T).Append(r.root.Whiten(r.e.T()).T())
	}
	return err
}

// Residuals returns the T x n residuals.
func (r *Regression) Residuals() mat.Matrix { return &r.e }

// F is the F distribution of a test.
type F struct{ Numerator, Denominator float64 }

// rao returns the distribution of Rao's (1951) F for m added regressors that leave v
// degrees of freedom, and the root w that it takes of the ratio of determinants.
func (s Shape) rao(added, left int) (f F, w float64) {
	n, m, v := float64(s.Equations), float64(added), float64(left)
	w = 1
	if n*n+m*m > 5 {
		w = math.Sqrt((n*n*m*m - 4) / (n*n + m*m - 5))
	}
	return F{Numerator: n * m, Denominator: (v-(n-m+1)/2)*w - n*m/2 + 1}, w
}

// raoStatistic takes the moments of z that the added regressors leave.
func (s Shape) raoStatistic(after mat.Matrix, added, left int) (float64, error) {
	root, err := regress.NewRoot(after)
	if err != nil {
		return 0, err
	}
	f, w := s.rao(added, left)
	return math.Expm1(-root.LogDet()/w) * f.Denominator / f.Numerator, nil
}

// inverseTrace returns tr(A^-1).
func inverseTrace(a mat.Symmetric) (float64, error) {
	root, err := regress.NewRoot(a)
	if err != nil {
		return 0, err
	}
	return sumOfSquares(root.Whiten(estimators.Identity(a.SymmetricDim()))), nil
}

func sumOfSquares(a *mat.Dense) float64 { return regress.Dot(a.RawMatrix().Data, a.RawMatrix().Data) }

// symmetricPower returns A^power for a positive definite A.
func symmetricPower(a mat.Symmetric, power float64) (*mat.SymDense, error) {
	result := mat.NewSymDense(a.SymmetricDim(), nil)
	if result.PowPSD(a, power) != nil {
		return nil, regress.ErrSingular
	}
	return result, nil
}
